/* The plugins of a generated rollup.config.mjs that apply the result of `listKeys`. */

export const RECORD_KEY_ORDER = String.raw`
/** Records at which index the first assignment to a variable creates its key while the bundle loads. */
function recordKeyOrder(table) {
  const names = Object.values(table).flatMap(({ keys = [] }) => keys);
  const anchored = Object.values(table).flatMap(({ keyAnchors = {} }) => Object.keys(keyAnchors));
  const unanchored = names.filter((name) => !anchored.includes(name));
  const firstIndexes = new Map();
  let keyCount = 0;
  for (const { keys = [], keyAnchors } of Object.values(table)) {
    firstIndexes.set(keyAnchors, keyCount);
    keyCount += keys.length;
  }
  const transform = createTransform(table, "keyAnchors", ({ keyAnchors, program, edit }) => {
    const printMarker = (index) => "__keyOrder.setIndex(" + index + ")";
    const getDeclarators = (statement) => (statement.declaration ?? statement).declarations ?? [statement.declaration ?? statement];
    const isDeclarationOf = (name, { id }) => getBoundNames(id).includes(name);
    const isCounted = ({ type, expression }) => !/Declaration$|^Empty/.test(type) && !/^addMembers/.test(expression?.callee?.name);
    const statementIndexes = new Map([[0, firstIndexes.get(keyAnchors)]]);
    for (const [key, [name, statementCount]] of Object.entries(keyAnchors)) {
      const nextIndex = names.indexOf(key) + 1;
      const found = program.body.findIndex((statement) => getDeclarators(statement).some((each) => isDeclarationOf(name, each)));
      const { init } = (found >= 0 && getDeclarators(program.body[found]).slice(1).find((each) => isDeclarationOf(name, each))) || {};
      const preceding = found < 0 ? program.body : program.body.slice(0, found);
      if (statementCount >= 0) {
        const next = statementCount > 0 ? preceding.filter(isCounted).at(-statementCount) : program.body[found];
        statementIndexes.set(next?.start ?? program.body.at(-1)?.end ?? 0, nextIndex);
      } else if (init && !/(Function|Class)Expression/.test(init.type)) {
        edit(init.start, init.start, "(" + printMarker(nextIndex) + ", ");
        edit(init.end, init.end, ")");
      }
    }
    for (const [position, index] of statementIndexes) edit(position, position, ";" + printMarker(index) + ";");
  });
  function createKeyOrder(temporaries, names, pending) {
    var currentIndex = 0;
    var indexes = Object.create(null);
    var assigned = [];
    function getKeyIndex(name) {
      var separator = name.lastIndexOf(".");
      return Object.keys(temporaries[name.slice(0, separator)] || {}).indexOf(name.slice(separator + 1));
    }
    function setIndex(index) {
      var added = pending.filter(function (name) { return !(name in indexes) && getKeyIndex(name) >= 0; });
      added.sort(function (a, b) { return getKeyIndex(a) - getKeyIndex(b); });
      added.forEach(function (name) { indexes[name] = currentIndex; assigned.push(name); });
      currentIndex = index;
    }
    function getNames() {
      setIndex(names.length);
      var result = [];
      for (var index = 0; index <= names.length; index++) {
        result.push.apply(result, assigned.filter(function (name) { return indexes[name] === index; }));
        if (index < names.length && !(names[index] in indexes)) result.push(names[index]);
      }
      return result;
    }
    return { setIndex: setIndex, getNames: getNames };
  }
  const values = ["__owners.temporaries", JSON.stringify(names), JSON.stringify(unanchored)];
  const intro = "var __keyOrder = (" + createKeyOrder + ")(" + values + ");";
  return hasKeyAnchors(table) && { name: "record-key-order", transform, intro: { order: "post", handler: () => intro } };
}`;

export const KEEP_KEY_ORDER = String.raw`
/** Restores the creation order of each namespace's keys, which Rollup sorts. */
function keepKeyOrder(table) {
  function redefineInOrder(findProperty, names) {
    names.forEach(function (name) {
      var property = findProperty(name);
      if (!property) return;
      var descriptor = Object.getOwnPropertyDescriptor(property.owner, property.key);
      delete property.owner[property.key];
      Object.defineProperty(property.owner, property.key, descriptor);
    });
  }
  const names = hasKeyAnchors(table) ? "__keyOrder.getNames()" : JSON.stringify(Object.values(table).flatMap(({ keys = [] }) => keys));
  return { name: "keep-key-order", outro: "(" + redefineInOrder + ")(" + findProperty + ", " + names + ");" };
}

function hasKeyAnchors(table) {
  return Object.values(table).some(({ keyAnchors }) => keyAnchors);
}`;
