/* The functions of a generated rollup.config.mjs that analyze and rewrite the variables of a compiled module. */

export const REWRITE_BINDINGS = String.raw`
/** Returns the identifiers and member expressions that an assignment to "pattern" writes. */
function getPatternTargets(pattern) {
  if (!pattern) return [];
  if (!/Pattern$|^RestElement$|^Property$/.test(pattern.type)) return [pattern];
  const children = pattern.properties ?? pattern.elements ?? [pattern.value ?? pattern.left ?? pattern.argument];
  return children.flatMap(getPatternTargets);
}

function getBoundNames(pattern) {
  return getPatternTargets(pattern).map(({ name }) => name);
}

/** Returns the names that "scope" declares for its descendants. */
function getScopeNames(scope) {
  const patterns = [scope.param, ...(scope.params ?? []), /FunctionExpression|^Class/.test(scope.type) && scope.id];
  const statements = scope.cases?.flatMap(({ consequent }) => consequent) ?? [scope.body, scope.init, scope.left].flat();
  for (const node of /Block|^For|^Switch/.test(scope.type) ? statements : [])
    if (/Declaration$/.test(node?.type) && node.kind !== "var") patterns.push(...(node.declarations ?? [node]).map(({ id }) => id));
  if (/Function|StaticBlock/.test(scope.type))
    walkTree(scope, (node) => {
      if (node.kind === "var") patterns.push(...node.declarations.map(({ id }) => id));
      return !/Function|Class/.test(node.type);
    });
  return patterns.flatMap(getBoundNames);
}

/** Replaces each reference to a top-level variable in the Map "replacements" with the expression that it maps to. */
function replaceReferences(parent, replacements, edit, shorthandStart) {
  if (replacements.size === 0 || /^(Import|Export)Specifier$|^MetaProperty$/.test(parent.type)) return;
  const visible = new Map(replacements);
  for (const name of getScopeNames(parent)) visible.delete(name);
  for (const [field, children] of Object.entries(parent)) {
    const isName = field === "id" ? parent.type !== "VariableDeclarator" : /^(key|property|label)$/.test(field) && !parent.computed;
    const keyStart = parent.shorthand ? parent.start : shorthandStart;
    for (const node of isName ? [] : [children].flat()) {
      if (node?.type !== "Identifier") {
        if (node?.type) replaceReferences(node, visible, edit, keyStart);
      } else if (visible.has(node.name)) {
        const text = visible.get(node.name);
        // A call of a variable has no receiver.
        const expression = /^(callee|tag)$/.test(field) && text.includes(".") ? "(0, " + text + ")" : text;
        edit(node.start, node.end, (node.start === keyStart ? node.name + ": " : "") + expression);
      }
    }
  }
}

/** Converts the declarations of the top-level variables in "names" to assignments, and returns the names that it found. */
function convertToAssignments(program, names, edit, append) {
  const found = new Set();
  walkTree(program, (node, parent) => {
    const isExport = parent.type === "ExportNamedDeclaration";
    if (node.type === "VariableDeclaration" && (isExport || parent === program || node.kind === "var")) {
      const declared = node.declarations.flatMap(({ id }) => getBoundNames(id));
      if (!declared.some((name) => names.includes(name))) return false;
      const end = node.declarations.at(-1).end;
      edit((isExport ? parent : node).start, node.declarations[0].start, parent.left === node ? "" : "void (");
      if (parent.left !== node) edit(end, end, ")");
      for (const name of declared)
        if (names.includes(name)) found.add(name);
        else append((isExport ? "export var " : "var ") + name + ";");
    }
    return !/Function|Class/.test(node.type);
  });
  return [...found];
}

/** Removes "names" from the module's export lists. */
function removeExports(program, names, edit) {
  for (const { specifiers = [], source, type, start, end } of program.body) {
    const remaining = specifiers.filter(({ local }) => !names.includes(local.name));
    if (type !== "ExportNamedDeclaration" || source || remaining.length === specifiers.length) continue;
    edit(start, end, "export { " + remaining.map(({ local, exported }) => local.name + " as " + exported.name) + " };");
  }
}`;
