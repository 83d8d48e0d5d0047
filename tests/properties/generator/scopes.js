// The subset of the compiler's name resolution that is needed to generate programs that compile. An entity is a
// declaration; an entry binds a name to it in one symbol table. Imports and aliases are additional entries.

export const VALUE = 1;
export const TYPE = 2;
export const NAMESPACE = 4;
export const ANY = 7;

// `name` and `Event` are globals too, `h` is the JSX factory, and `nA` is what a fix would rename `N.a` to.
export const LOWER_NAMES = ["a", "a", "b", "b", "c", "c", "d", "d", "e", "f", "name", "nA", "h"];
export const UPPER_NAMES = ["A", "B", "C", "D", "N", "N", "M", "Event"];

const MEANINGS = { interface: TYPE, type: TYPE, union: TYPE, class: VALUE | TYPE, statics: VALUE | TYPE, enum: ANY };

export function getMeaning(entity) {
  if (entity.kind === "module") return VALUE | NAMESPACE;
  if (entity.kind === "namespace") return NAMESPACE | (entity.holdsCode ? VALUE : 0);
  return entity.kind === "pending" ? ANY : (MEANINGS[entity.kind] ?? VALUE);
}

export function createScope(upper, owner) {
  return { upper, owner, locals: [], file: upper?.file };
}

export function createGlobalScope() {
  const scope = createScope();
  const addGlobal = (name, entity) => scope.locals.push({ name, entity, order: 0 });
  addGlobal("name", { kind: "variable" });
  addGlobal("Event", { kind: "variable" });
  addGlobal("Event", { kind: "interface", id: 0 });
  addGlobal("h", { kind: "factory" });
  return scope;
}

/** Returns the scope's local entries, and those that any block of its namespace exports. */
export const getEntries = ({ locals, owner }) => [...locals, ...(owner?.members ?? [])];

export function resolveName(from, name, meaning) {
  for (let scope = from; scope; scope = scope.upper) {
    for (const table of [scope.locals, scope.owner?.members ?? []]) {
      const found = table.filter((entry) => entry.name === name && getMeaning(entry.entity) & meaning);
      if (found.length > 0) return found;
    }
  }
  return [];
}

const MAX_PATH_LENGTH = 5;

/** Returns every access path with `meaning` that is valid in `scope`, as lists of entries: `a`, `N.a`, `m.N.a`. */
export function listAccessPaths(scope, meaning) {
  const paths = [];
  function extendPath(path, isCandidate, isContainer) {
    const { entity } = path.at(-1);
    if (isCandidate && getMeaning(entity) & meaning) paths.push(path);
    if (!isContainer || path.length === MAX_PATH_LENGTH) return;
    for (const member of entity.members ?? []) {
      if (!member.isPrivate || scope.statics === entity) extendPath([...path, member], true, true);
    }
  }
  for (let outer = scope; outer; outer = outer.upper) {
    for (const entry of getEntries(outer)) {
      if (entry.isTypeOnly && meaning === VALUE) continue;
      const isResolvedAs = (requiredMeaning) => resolveName(scope, entry.name, requiredMeaning).includes(entry);
      extendPath(
        [entry],
        isResolvedAs(meaning),
        entry.entity.members && isResolvedAs(meaning === VALUE ? VALUE : NAMESPACE),
      );
    }
  }
  return paths;
}

export const getPathTarget = (path) => path.at(-1).entity;
