/* The plugins of a generated rollup.config.mjs that apply the result of `listBundleMembers`. */

export const EDIT_MODULES = String.raw`
/** Creates a transform hook that calls editModule for each module with a "section" entry in the member table. */
function createTransform(table, section, editModule) {
  return function (code, id) {
    const [entry] = this.getModuleIds();
    const members = table[path.relative(path.dirname(entry), id).replaceAll("\\", "/").replace(/\.jsx?$/, "")];
    if (!members?.[section]) return null;
    // No edit adds a line above existing code, so the source map keeps its lines.
    const edits = [];
    const edit = (start, end, text) => edits.push({ start, end, text });
    const program = this.parse(code);
    const meta = editModule({ ...members, file: path.basename(id), code, program, edit, append: (text) => (code += "\n" + text) });
    for (const { start, end, text } of edits.sort((a, b) => b.start - a.start || b.end - a.end))
      code = code.slice(0, start) + text + code.slice(end);
    return { code, map: null, meta };
  };
}

/** Calls visit for each descendant of an ESTree node. A result of false skips that descendant's children. */
function walkTree(parent, visit) {
  for (const node of Object.values(parent).flat()) if (node?.type && visit(node, parent) !== false) walkTree(node, visit);
}`;

export const KEEP_NAMES = String.raw`
/** Restores the "name" of functions that were renamed, or that had none as properties of a namespace. */
function keepFunctionNames(table) {
  const transform = createTransform(table, "names", ({ names, program, edit }) => {
    const isAnonymous = (node) => /(Function|Class)Expression/.test(node?.type) && !node.id;
    walkTree(program, (node) => {
      const value = node.init ?? node.right;
      if (names[(node.id ?? node.left)?.name] !== "" || !isAnonymous(value)) return;
      edit(value.start, value.start, "(0, ");
      edit(value.end, value.end, ")");
    });
    for (const statement of program.body) {
      const declaration = statement.declaration ?? statement;
      for (const { id, init } of declaration.declarations ?? [declaration]) {
        const isHoisted = declaration.type === "FunctionDeclaration";
        if (!Object.hasOwn(names, id?.name) || !names[id.name] || !(isHoisted || isAnonymous(init))) continue;
        const position = isHoisted ? program.body[0].start : statement.end;
        edit(position, position, ";Object.defineProperty(" + id.name + ', "name", { value: "' + names[id.name] + '" });');
      }
    }
  });
  return { name: "keep-function-names", transform };
}`;

export const KEEP_GLOBALS = String.raw`
/** Stores global variables and functions on the global object, where other scripts can assign or redeclare them. */
function keepGlobals(table) {
  const transform = createTransform(table, "globals", ({ globals, globalNames = {}, program, edit, append }) => {
    // Another declaration has the name of each of these globals, so the module accesses them as properties.
    const renamed = new Map(Object.entries(globalNames));
    const properties = new Map([...renamed].map(([local, name]) => [local, "globalThis." + name]));
    const declared = new Map(convertToAssignments(program, globals, edit, append).map((name) => [name, undefined]));
    for (const statement of program.body) {
      const { type, id, start, end } = statement.declaration ?? statement;
      if (!globals.includes(id?.name)) continue;
      const isFunction = type === "FunctionDeclaration";
      edit(statement.start, start, isFunction ? "" : (properties.get(id.name) ?? id.name) + " = ");
      if (isFunction) edit(id.end, id.end, "$global");
      else edit(end, end, ";");
      declared.set(id.name, isFunction ? id.name + "$global" : undefined);
    }
    const names = [...declared.keys()];
    replaceReferences(program, properties, edit);
    removeExports(program, names, edit);
    append("export { " + names.map((name) => (renamed.get(name) ?? name) + " as " + name) + ' } from "globalThis";');
    // The free references stop Rollup from giving these names to the members of other modules.
    append("void [" + names.filter((name) => !renamed.has(name)) + "];");
    return { globals: [...declared].map(([name, definition]) => [renamed.get(name) ?? name, definition]) };
  });
  function declareGlobal(name, definition) {
    var descriptor = Object.getOwnPropertyDescriptor(globalThis, name);
    if (!descriptor || definition) descriptor = { value: definition, writable: true, enumerable: true };
    descriptor.configurable = false;
    Object.defineProperty(globalThis, name, descriptor);
    var nameDescriptor = definition && Object.getOwnPropertyDescriptor(definition, "name");
    if (nameDescriptor && nameDescriptor.configurable) Object.defineProperty(definition, "name", { value: name });
  }
  return {
    name: "keep-globals",
    transform,
    resolveId: { order: "pre", handler: (id) => (id === "globalThis" ? false : null) },
    outputOptions: (options) => ({ ...options, globals: { globalThis: "globalThis" }, externalLiveBindings: false }),
    intro() {
      const globals = [...this.getModuleIds()].flatMap((id) => this.getModuleInfo(id).meta.globals ?? []);
      const calls = globals.map(([name, definition]) => '__declareGlobal("' + name + '", ' + definition + ");");
      return ["var __declareGlobal = " + declareGlobal + ";", ...calls].join("\n");
    },
  };
}`;

export const KEEP_VARIABLES = String.raw`
/** Stores exported variables as properties of their namespaces, where other scripts can assign them. */
function keepVariables(table) {
  const paths = Object.values(table).flatMap(({ variables = {} }) => Object.values(variables));
  const transform = createTransform(table, "variables", ({ variables, program, edit, append }) => {
    const names = convertToAssignments(program, Object.keys(variables), edit, append);
    // Rollup links these placeholders across modules, and renderChunk replaces them with property accesses.
    const placeholders = new Map(names.map((name) => [name, "__variable$" + paths.indexOf(variables[name])]));
    replaceReferences(program, placeholders, edit);
    removeExports(program, names, edit);
    // The assignment makes Rollup treat the export as a live binding.
    for (const [name, placeholder] of placeholders)
      append("var " + placeholder + "; " + placeholder + " = __placeholder; export { " + placeholder + " as " + name + " };");
    return { variables: names.map((name) => variables[name]) };
  });
  // Until the namespaces exist, the variables of each are properties of a temporary object.
  function createOwners(findOwner, paths) {
    var temporaries = Object.create(null);
    var current = paths.map(function (name) {
      var namespace = name.slice(0, name.lastIndexOf("."));
      var key = name.slice(namespace.length + 1);
      var temporary = temporaries[namespace] || (temporaries[namespace] = {});
      var earlier = findOwner(name);
      if (earlier && Object.prototype.hasOwnProperty.call(earlier, key)) temporary[key] = earlier[key];
      return temporary;
    });
    return { temporaries: temporaries, current: current, earlier: paths.map(findOwner) };
  }
  function bindVariables(findProperty, owners, paths) {
    paths.forEach(function (name, index) {
      var property = name && findProperty(name);
      if (!property) return;
      var temporary = owners.current[index];
      var value = property.owner[property.key];
      if (Object.keys(temporary).indexOf(property.key) < 0 && value === temporary[property.key]) delete property.owner[property.key];
      else Object.defineProperty(property.owner, property.key, { value: value, writable: true, enumerable: true });
      owners.current[index] = owners.earlier[index] || property.owner;
    });
  }
  const printProperty = (_, index) => "__owners.current[" + index + "]." + paths[index].split(".").pop();
  const replacePlaceholders = (code) =>
    code.replace(/var (__variable\$\d+); \1 = __placeholder;/g, "").replace(/__variable\$(\d+)/g, printProperty);
  return {
    name: "keep-variables",
    transform,
    intro: "var __owners = (" + createOwners + ")(" + findEarlierOwner + ", " + JSON.stringify(paths) + ");",
    outro() {
      const stored = new Set([...this.getModuleIds()].flatMap((id) => this.getModuleInfo(id).meta.variables ?? []));
      const names = paths.map((name, index) => (stored.has(name) && paths.indexOf(name) === index ? name : null));
      return "(" + bindVariables + ")(" + findProperty + ", __owners, " + JSON.stringify(names) + ");";
    },
    renderChunk: { order: "pre", handler: (code) => ({ code: replacePlaceholders(code), map: null }) },
  };
}`;

export const KEEP_FUNCTIONS = String.raw`
/** Reads functions and classes from their namespaces, so that other scripts can replace them or spy on them. */
function keepFunctions(table) {
  const transform = createTransform(table, "functions", ({ functions, localReaders = {}, file, program, edit, append }) => {
    for (const [index, statement] of program.body.entries()) {
      const [name, ...others] = getExportedNames(statement);
      if (others.length > 0 || !Object.hasOwn(functions, name)) continue;
      const key = functions[name].split(".").pop();
      const owner = key + "$owner" + index;
      const position = statement.declaration?.type === "FunctionDeclaration" ? program.body[0].start : statement.end;
      edit(statement.start, statement.declaration?.start ?? statement.end, "");
      edit(position, position, ";var " + owner + " = { " + key + ": " + name + " };");
      append("export { " + owner + " as " + name + " };");
      append('__functions.add("' + functions[name] + '", function (__value) { ' + owner + " = __value; });");
      const excluded = Object.hasOwn(localReaders, name) ? localReaders[name] : [];
      if (excluded === "all") continue;
      append("import { " + name + " as " + name + "$imported } from " + JSON.stringify("./" + file) + ";");
      for (const reader of program.body.map((each) => each.declaration ?? each)) {
        const { id, init } = reader.declarations?.[0] ?? reader;
        if (excluded.includes(id?.name)) continue;
        // In ES5, a class is a function expression that is called at once.
        const classBody = id?.name === name && (reader.type === "ClassDeclaration" ? reader.body : init?.callee?.body);
        if (!classBody) {
          replaceDeferredReferences(reader, name, name + "$imported", edit);
          continue;
        }
        // While static initializers run, the namespace does not have the class yet.
        const text = "(" + name + "$isDefined ? " + name + "$imported : " + name + ")";
        // The constructor in an ES5 class body is the class itself, so that block is not treated as a scope.
        const members = classBody.type === "ClassBody" ? classBody : { type: "Program", body: classBody.body };
        if (replaceDeferredReferences(members, name, text, edit)) edit(position, position, ";var " + name + "$isDefined = true;");
      }
    }
  });
  /** Replaces the references to "name" that are inside a function or a class body. Returns whether there were any. */
  function replaceDeferredReferences(root, name, text, edit) {
    const scopes = [];
    walkTree({ root }, (node) => !(/Function|ClassBody/.test(node.type) && scopes.push(node)));
    let hasEdits = false;
    replaceReferences(root, new Map([[name, text]]), (start, end, replacement) => {
      if (!scopes.some((scope) => scope.start <= start && end <= scope.end)) return;
      edit(start, end, replacement);
      hasEdits = true;
    });
    return hasEdits;
  }
  function createFunctions(findProperty, findEarlierOwner) {
    var bindings = [];
    function addBinding(name, setOwner) {
      var earlierOwner = findEarlierOwner(name);
      bindings.push(function () {
        var property = findProperty(name);
        if (!property) return;
        Object.defineProperty(property.owner, property.key, { value: property.owner[property.key], writable: true });
        setOwner(earlierOwner || property.owner);
      });
    }
    return { add: addBinding, bindAll: function () { bindings.forEach(function (bind) { bind(); }); } };
  }
  const OWNER_READ = /(?<![\p{IDC}$])([\p{IDC}$]+)\$owner[\d$]+(?![\p{IDC}$]| = )/gu;
  return {
    name: "keep-functions",
    transform,
    intro: "var __functions = (" + createFunctions + ")(" + findProperty + ", " + findEarlierOwner + ");",
    outro: "__functions.bindAll();",
    renderChunk: { order: "pre", handler: (code) => ({ code: code.replace(OWNER_READ, "$&.$1"), map: null }) },
  };
}`;

export const FIND_MEMBERS = String.raw`
function getExportedNames({ type, source, declaration, specifiers }) {
  if (type !== "ExportNamedDeclaration" || source) return [];
  const names = specifiers.map(({ local }) => local.name);
  for (const { id } of declaration?.declarations ?? (declaration ? [declaration] : []))
    walkTree({ id }, (node) => void (node.type === "Identifier" && names.push(node.name)));
  return names;
}

/** Runs in the bundle. Finds the namespace of a dotted name, if an earlier script created it: it gets this bundle's members. */
function findEarlierOwner(name) {
  return name.split(".").slice(0, -1).reduce(function (object, key) {
    return object && Object.prototype.hasOwnProperty.call(object, key) && object[key];
  }, globalThis);
}

/** Runs in the bundle. Finds the configurable property that a dotted name refers to. */
function findProperty(name) {
  var keys = name.split(".");
  var key = keys.pop();
  var owner = keys.reduce(function (object, each) { return object && object[each]; }, globalThis);
  var descriptor = owner && Object.getOwnPropertyDescriptor(owner, key);
  return descriptor && descriptor.configurable && { owner: owner, key: key };
}`;
