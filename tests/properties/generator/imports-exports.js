// Plans the exports, imports, barrels and aliases of files and namespaces.
import {
  ANY,
  LOWER_NAMES,
  getMeaning,
  listAccessPaths,
  resolveName,
  getPathTarget,
  UPPER_NAMES,
  NAMESPACE,
  VALUE,
} from "./scopes.js";

const getUniqueNames = (entries) => [...new Set(entries.map(({ name }) => name))];
const filterByName = (entries, name) => entries.filter((entry) => entry.name === name);
const isType = (entries) => entries.every(({ entity }) => !(getMeaning(entity) & VALUE));

function addExport(file, name, entries) {
  for (const { entity } of entries) file.exports.push({ name, entity, order: 0 });
}

/** Inserts `item` at `index`, and sets its `order` to precede the item that follows it. */
function insertItem(file, index, item) {
  item.order = (file.items[index]?.order ?? 1e6) - 1.5;
  file.items.splice(index, 0, item);
  return item;
}

function planDefault(random, file) {
  const candidates = file.items.filter(({ entry }) => entry && !entry.isExported && entry.entity.kind !== "pending");
  const item = random.generateBoolean(0.8) && random.selectItem(candidates);
  if (!item) {
    const form = random.selectItem(["value", "function", "arrow", "class"]);
    const entity = { kind: form === "value" ? "variable" : form === "class" ? "class" : "function", rank: -1 };
    insertItem(file, file.items.length, { kind: "anonymousDefault", form });
    return addExport(file, "default", [{ entity }]);
  }
  const entries = filterByName(file.scope.locals, item.entry.name);
  const canBeInline = ["class", "statics", "interface"].includes(item.kind) || item.entry.entity.form === "declaration";
  if (canBeInline && entries.length === 1 && random.generateBoolean(0.7)) item.entry.isDefault = true;
  else {
    const { name } = item.entry;
    const listed = `export ${isType(entries) ? "type " : ""}{ ${name} as default }`;
    const text = isType(entries) || random.generateBoolean(0.3) ? listed : `export default ${name}`;
    insertItem(file, file.items.length, { kind: "text", text });
  }
  // Importers get a copy of the value and cannot assign to it.
  addExport(file, "default", entries);
}

export function planExports(random, file) {
  const own = file.scope.locals.filter(({ entity }) => entity.kind !== "pending");
  for (const entry of own) if (entry.isExported) addExport(file, entry.name, [entry]);
  const listed = random.generateBoolean(0.15) && random.selectItem(own.filter(({ isExported }) => !isExported));
  const name = listed && (random.generateBoolean(0.5) ? listed.name : random.selectItem(LOWER_NAMES));
  if (listed && filterByName(file.exports, name).length === 0) {
    const entries = filterByName(own, listed.name);
    const specifier = name === listed.name ? name : `${listed.name} as ${name}`;
    const text = `export { ${isType(entries) ? "type " : ""}${specifier} }`;
    insertItem(file, file.items.length, { kind: "text", text });
    addExport(file, name, entries);
  }
  if (!file.isMain && random.generateBoolean(0.5)) planDefault(random, file);
}

export function planReExport(random, file, source) {
  const isFree = (name) => filterByName(file.exports, name).length === 0;
  const from = `from "${source.specifier}"`;
  const insertStatement = (text) =>
    insertItem(file, random.generateInteger(0, file.items.length), { kind: "text", text });
  const names = getUniqueNames(source.exports);
  const form = random.selectWeighted({ star: 3, named: 3, whole: 1 });
  const inherited = names.filter((name) => name !== "default");
  if (form === "star" && inherited.every(isFree)) {
    for (const name of inherited) addExport(file, name, filterByName(source.exports, name));
    return insertStatement(`export * ${from}`);
  }
  const original = form === "whole" ? undefined : random.selectItem(names);
  const name = original && random.generateBoolean(0.6) ? original : random.selectItem([...UPPER_NAMES, "default"]);
  if (!isFree(name)) return undefined;
  const entries = original ? filterByName(source.exports, original) : [{ entity: source.entity }];
  addExport(file, name, entries);
  if (!original) return insertStatement(`export * as ${name} ${from}`);
  return insertStatement(
    `export ${isType(entries) ? "type " : ""}{ ${name === original ? name : `${original} as ${name}`} } ${from}`,
  );
}

/** `closesCycle` marks an import of a file that is still loading. */
export function planImport(random, file, source, closesCycle) {
  const index = random.generateBoolean(0.65) ? 0 : random.generateInteger(0, file.items.length);
  const item = insertItem(file, index, { kind: "text" });
  const from = `from "${source.specifier}"`;
  function bindImport(preferredName, entries, isTypeOnly = isType(entries)) {
    const pool = /^[A-Z]/.test(preferredName ?? "") ? UPPER_NAMES : LOWER_NAMES;
    const isFree = (name) => name && name !== "default" && filterByName(file.scope.locals, name).length === 0;
    const name = [
      random.generateBoolean(0.7) && preferredName,
      random.selectItem(pool),
      `i${random.generateId()}`,
    ].find(isFree);
    const order = closesCycle ? Infinity : item.order;
    for (const { entity } of entries) file.scope.locals.push({ name, entity, order, isTypeOnly, isImport: true });
    return name;
  }
  function generateSpecifier(name, isTypeImport) {
    const entries = filterByName(source.exports, name);
    const local = bindImport(name, entries, isTypeImport || isType(entries));
    return (isType(entries) && !isTypeImport ? "type " : "") + (local === name ? name : `${name} as ${local}`);
  }
  const names = getUniqueNames(source.exports);
  const generateSpecifierList = (chosen, isTypeImport) => {
    const specifiers = chosen.map((name) => generateSpecifier(name, isTypeImport));
    return chosen.length > 3 && random.generateBoolean(0.5)
      ? `{\n\t${specifiers.join(",\n\t")},\n}`
      : `{ ${specifiers.join(", ")} }`;
  };
  const selectNames = () => names.filter(() => random.generateBoolean(0.7));
  const bindNamespaceImport = () => bindImport(undefined, [{ entity: source.entity }]);
  const defaults = filterByName(source.exports, "default");
  const forms = {
    effect: () => `import "${source.specifier}"`,
    named: () => `import ${generateSpecifierList(selectNames())} ${from}`,
    many: () => `import ${generateSpecifierList(random.generateArray(11, 11, () => random.selectItem(names)))} ${from}`,
    types: () => `import type ${generateSpecifierList(selectNames(), true)} ${from}`,
    whole: () => `import * as ${bindNamespaceImport()} ${from}`,
    required: () => `import ${bindNamespaceImport()} = require("${source.specifier}")`,
    default: () => `import ${isType(defaults) ? "type " : ""}${bindImport(undefined, defaults)} ${from}`,
    both: () =>
      `import ${bindImport(undefined, defaults)}, ${random.generateBoolean(0.3) ? `* as ${bindNamespaceImport()}` : generateSpecifierList(selectNames())} ${from}`,
  };
  const form = random.selectWeighted({
    effect: 2,
    whole: 3,
    ...(names.length > 0 && { named: 8, many: 1, types: 1 }),
    ...(file.format === "commonjs" && { required: 1 }),
    ...(defaults.length > 0 && { default: 6, both: isType(defaults) ? 0 : 2 }),
  });
  item.text = forms[form]();
}

/** Assigns each `import x = …` an earlier declaration as its target, or omits the alias if there is none. */
export function planAliases(random, scope, items) {
  for (const item of items) {
    if (item.kind === "namespace") planAliases(random, item.inner, item.items);
    if (item.kind !== "alias") continue;
    const canAlias = (path) =>
      path.every(({ order, isTypeOnly, entity }) => order < item.order && !isTypeOnly && entity.kind !== "pending") &&
      path.slice(0, -1).every(({ entity }) => entity.kind !== "statics") &&
      path.every(({ name }) => name !== "default") &&
      (path.length > 1 || getPathTarget(path).kind === "namespace") &&
      resolveName(scope, path[0].name, ANY).includes(path[0]) &&
      resolveName(scope, path[0].name, NAMESPACE).includes(path[0]);
    item.path = random.selectItem(listAccessPaths(scope, ANY).filter(canAlias));
    if (item.path) Object.assign(item.entry, { entity: getPathTarget(item.path), isAlias: true });
    else item.entry.name = `unused${item.order}`;
  }
}
