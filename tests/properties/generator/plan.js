// Plans the declarations of each file. All names exist before code is generated, which allows forward references.
import { ANY, createScope, getEntries, LOWER_NAMES, getMeaning, UPPER_NAMES, VALUE } from "./scopes.js";

const DECLARATIONS = { variable: 26, typed: 12, function: 20, class: 4, enum: 4, interface: 4, type: 2, union: 2 };
const UPPER_CASE_KINDS = ["class", "statics", "enum", "interface", "type", "union", "namespace"];
const TYPED = {
  literals: 3,
  optional: 3,
  mixed: 2,
  flag: 2,
  tagged: 2,
  record: 2,
  named: 4,
  unassigned: 1,
  evolving: 1,
  list: 1,
};
const FUNCTIONS = { declaration: 12, overloaded: 1, async: 1, generator: 1, arrow: 4, expression: 2 };

function createEntity(random, kind) {
  const entity = { kind, id: random.generateId() };
  if (kind === "variable" || kind === "typed") entity.keyword = random.selectWeighted({ const: 5, let: 3, var: 1 });
  if (kind === "typed") entity.form = random.selectWeighted(TYPED);
  if (["unassigned", "evolving"].includes(entity.form)) entity.keyword = "let";
  if (kind === "enum") entity.isConst = random.generateBoolean(0.2);
  if (kind === "class") entity.rank = -1;
  if (kind === "namespace" || kind === "statics") entity.members = [];
  if (kind === "function") {
    entity.form = random.selectWeighted(FUNCTIONS);
    // A function only calls functions of lower rank, so every program terminates.
    entity.rank = random.generateInteger(0, 1000);
    // A late function may read later declarations, so it is only safe to call at the end.
    entity.isLate = random.generateBoolean(0.3);
  }
  return entity;
}

function generateName(random, kind) {
  const isUpper = random.generateBoolean(UPPER_CASE_KINDS.includes(kind) ? 0.95 : kind === "function" ? 0.2 : 0.08);
  return random.selectItem(isUpper ? UPPER_NAMES : LOWER_NAMES);
}

const canMergeWithNamespace = ({ kind, form, isConst }) =>
  ["class", "statics", "interface"].includes(kind) || form === "declaration" || (kind === "enum" && !isConst);

/** With probability `mergeShare`, returns an earlier declaration for a namespace to merge with. */
function selectMergeTarget(random, scope, { kind }) {
  const { mergeShare } = scope.file;
  if (kind !== "namespace" || !mergeShare || !random.generateBoolean(mergeShare)) return undefined;
  return random.selectItem(
    getEntries(scope).filter((entry) => entry.scope === scope && canMergeWithNamespace(entry.entity)),
  );
}

function declareEntity(random, scope, entity, shouldExport) {
  for (let attempt = 0; attempt < 4; attempt++) {
    const name = selectMergeTarget(random, scope, entity)?.name ?? generateName(random, entity.kind);
    const others = getEntries(scope).filter((entry) => entry.name === name);
    const isNamespace = entity.kind === "namespace";
    const repeated = isNamespace && others.find((other) => other.entity.kind === "namespace");
    if (repeated) return repeated;
    const meaning = isNamespace ? ANY : getMeaning(entity);
    const canShareName = (other) =>
      isNamespace
        ? canMergeWithNamespace(other.entity) && other.scope === scope
        : other.entity.kind !== "namespace" && !(getMeaning(other.entity) & meaning);
    if (!others.every(canShareName)) continue;
    const isExported = others[0]?.isExported ?? shouldExport;
    const entry = { name, entity, scope, isExported, order: random.generateId() };
    (isExported && scope.owner ? scope.owner.members : scope.locals).push(entry);
    return entry;
  }
  return undefined;
}

function markCode(scope) {
  for (let outer = scope; outer.owner; outer = outer.upper) outer.owner.holdsCode = true;
}

function planStatics(random, entity) {
  const items = random.generateArray(1, 4, () => {
    if (random.generateBoolean(0.08)) return { kind: "statement", order: random.generateId() };
    const member = createEntity(random, random.selectWeighted({ variable: 4, typed: 2, function: 6 }));
    const access = random.selectWeighted({ "": 12, "public ": 2, "private ": 2, "#": 1 });
    const name =
      (access === "#" ? "#" : "") + (random.generateBoolean(0.02) ? "delete" : generateName(random, member.kind));
    if (name === "name" || entity.members.some((other) => other.name === name)) return [];
    const entry = { name, entity: member, isPrivate: /private|#/.test(access), order: random.generateId() };
    entity.members.push(entry);
    return { kind: member.kind, entry, order: entry.order, access: access.replace("#", "") };
  });
  return items.flat();
}

function planNamespace(random, scope, entry, depth) {
  const segments = [entry];
  let inner = createScope(scope, entry.entity);
  while (segments.length < 3 && random.generateBoolean(0.15)) {
    const segment = declareEntity(random, inner, createEntity(random, "namespace"), true);
    if (!segment) break;
    segments.push(segment);
    inner = createScope(inner, segment.entity);
  }
  return {
    segments,
    inner,
    items: planItems(random, inner, random.generateInteger(random.generateBoolean(0.03) ? 0 : 1, 4), depth + 1),
  };
}

function planItem(random, scope, depth) {
  const containerWeights = [{ namespace: 70, statics: 20 }, { namespace: 12, statics: 3 }, { namespace: 4 }][depth];
  const mergeTargetWeights = scope.file.mergeShare && depth === 0 ? { class: 20, enum: 12, interface: 30 } : {};
  const kind = random.selectWeighted({
    ...DECLARATIONS,
    ...mergeTargetWeights,
    ...containerWeights,
    statement: 20,
    alias: 7,
  });
  if (kind === "statement") {
    markCode(scope);
    return { kind, order: random.generateId() };
  }
  const entity = createEntity(random, kind === "alias" ? "pending" : kind);
  const exportShare = kind === "alias" ? 0.15 : depth > 0 ? 0.75 : scope.file.exportShare;
  const entry = declareEntity(random, scope, entity, random.generateBoolean(exportShare));
  if (!entry) return [];
  const item = { kind, entry, order: random.generateId() };
  if (kind === "namespace") return { ...item, ...planNamespace(random, scope, entry, depth) };
  if (kind !== "alias" && getMeaning(entity) & VALUE) markCode(scope);
  if (kind === "statics") item.items = planStatics(random, entity);
  return item;
}

export function planItems(random, scope, count, depth = 0) {
  return random.generateArray(count, count, () => planItem(random, scope, depth)).flat();
}
