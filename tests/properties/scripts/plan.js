// Plans the declarations of a script project and their scopes, before code is generated.

/** The pool is tiny so that names collide. `name` and `Event` are also the library's globals. */
const NAMES = {
  constant: ["x", "y", "name"],
  variable: ["n", "x"],
  function: ["f", "g"],
  class: ["K", "L", "Event"],
  enum: ["E"],
  constEnum: ["F"],
  interface: ["I"],
  alias: ["P", "Q"],
};
const MERGING = new Set(["enum", "constEnum", "interface"]);
const KINDS = { constant: 4, variable: 3, function: 5, class: 4, enum: 2, constEnum: 1, interface: 2, alias: 1 };

const createNamespace = (name, parent) => ({ kind: "space", name, parent, members: new Map(), isExported: true });

function ensureNamespace(parent, name) {
  if (!parent.members.has(name)) parent.members.set(name, createNamespace(name, parent));
  return parent.members.get(name);
}

/** A block is one `namespace` body or a file. An item's `position` is its index in the bundle. */
export function planProject(random) {
  const root = createNamespace("");
  const declarations = [];
  const spaces = new Set();
  let position = 0;

  function planDeclaration(block) {
    const kind = random.selectWeighted(KINDS);
    const name = random.selectItem(NAMES[kind]);
    const isGlobal = block.space === root;
    const merged = block.space.members.get(name);
    const isTaken = block.locals.has(name) || (merged && !(MERGING.has(kind) && merged.kind === kind));
    if (isTaken || (isGlobal && /^(name|Event)$/.test(name))) return [];
    const isExported = isGlobal || !!merged || random.generateBoolean(kind === "alias" ? 0.3 : 0.85);
    const declaration = { kind, name, block, parent: block.space, isExported, merged, position: position++ };
    if (!merged) (isExported ? block.space.members : block.locals).set(name, declaration);
    declarations.push(declaration);
    return [declaration];
  }

  function openBlock(outer, depth, statementProbability) {
    const names = random.selectItem(
      depth === 0 ? [["A"], ["A"], ["A"], ["B"], ["A", "B"], ["A", "C"]] : [["B"], ["C"]],
    );
    let block = outer;
    for (const name of names) {
      block = { kind: "block", names, outer: block, space: ensureNamespace(block.space, name), locals: new Map() };
      block.space.position ??= position++;
      spaces.add(block.space);
    }
    return planBlockItems(block, depth + 1, statementProbability);
  }

  function planBlockItems(block, depth, statementProbability) {
    block.items = random
      .generateArray(1, depth === 0 ? 2 : 4, () => {
        if (random.generateBoolean([0.75, 0.1, 0][depth])) return openBlock(block, depth, statementProbability);
        return random.generateBoolean(statementProbability)
          ? { kind: "statement", block, position: position++ }
          : planDeclaration(block);
      })
      .flat();
    return block;
  }

  // Some files get no statements, because only files without side effects may load in a different order.
  const files = random.generateArray(2, 5, () =>
    planBlockItems({ space: root, locals: new Map() }, 0, random.selectItem([0, 0.2, 0.5])),
  );
  return { files, declarations, spaces: [...spaces] };
}

function resolveName(name, block) {
  return block && (block.locals.get(name) ?? block.space.members.get(name) ?? resolveName(name, block.outer));
}

/**
 * Returns every qualified name that resolves to `target` in `block`. `aliases` are those that are already initialised.
 */
export function listQualifiedNames(target, block, aliases) {
  if (!target.name) return [];
  const own = resolveName(target.name, block) === target ? [target.name] : [];
  const owners = target.isExported ? listQualifiedNames(target.parent, block, aliases) : [];
  const others = aliases
    .filter((alias) => alias.target === target)
    .flatMap((alias) => listQualifiedNames(alias, block, []));
  return [...own, ...own, ...owners.map((owner) => `${owner}.${target.name}`), ...others, ...others];
}
