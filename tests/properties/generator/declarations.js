// Renders the planned items as text, indented with tabs and with the markers that uses.js describes.
import { getMeaning, listAccessPaths, getPathTarget, TYPE, VALUE } from "./scopes.js";
import {
  generateRandomRead,
  generateRandomStatement,
  generateStringExpression,
  selectPath,
  useQualifiedName,
  generateUniqueString,
  recordNarrowing,
  generateRead,
  generateTypeCheck,
  TYPED_FORMS,
  withLocal,
} from "./uses.js";

/** Randomly adds a comment that the oracle expects to remain attached to `statement`. */
function addRandomComment({ random, commentShare }, statement) {
  if (
    !random.generateBoolean(commentShare) ||
    !/^(import|export|const|let|static)\b.*"(v\d|\.\/)[^\n]*§$/.test(statement)
  )
    return statement;
  const id = random.generateId();
  return random.selectItem([
    `«// above${id}»\n${statement}`,
    `«/** above${id} */»\n${statement}`,
    `${statement} «// beside${id}»`,
  ]);
}

export function joinStatements(context, statements) {
  const lines = statements.map((statement, index) => {
    const needsNoGuard = index === 0 || statements[index - 1].endsWith("}");
    const text = addRandomComment(context, needsNoGuard ? statement.replace(/^¶/, "") : statement);
    return (index > 0 && context.random.generateBoolean(0.2) ? "\n" : "") + text;
  });
  return lines.join("\n");
}

function generateBlock(context, statements) {
  if (statements.length === 0) return "{}";
  if (context.random.generateBoolean(0.15) && !statements.some((statement) => statement.includes("\n"))) {
    return `{ ${statements
      .join(" ")
      .replaceAll("¶", "")
      .replace(/§(?!$)/g, ";")} }`;
  }
  return `{\n${joinStatements(context, statements).replace(/^(?=.)/gm, "\t")}\n}`;
}

function generateFunctionParts(outer, entity, hasOwnThis) {
  const { random } = outer;
  let context = { ...outer, isDeferred: true, isLate: entity.isLate, rank: entity.rank };
  if (!isHeldByVariable(entity)) context.flow = entity;
  let parameters = "_?: unknown";
  const reads = [];
  if (random.generateBoolean(0.4)) {
    const [inner, name] = withLocal(context);
    parameters += `, ${name} = ${generateUniqueString(context)}`;
    context = inner;
    reads.push(name);
  }
  if (hasOwnThis && random.generateBoolean(0.04)) {
    parameters = `this: unknown, ${parameters}`;
    reads.push("typeof this");
  }
  const statements = random.generateBoolean(0.3) ? [generateRandomStatement(context)] : [];
  const result = [generateStringExpression(context), ...reads].join(" + ");
  const lastStatement = { async: `log(${result})§`, generator: `yield ${result}§` }[entity.form] ?? `return ${result}§`;
  const type = { async: "Promise<void>", generator: "Generator<string>" }[entity.form] ?? "string";
  return {
    head: `(${parameters}): ${type}`,
    body: generateBlock(context, [...statements, lastStatement]),
    result,
    statements,
  };
}

function generateFunctionValue(context, entity) {
  const isArrow = entity.form === "arrow";
  const isOther = (path) => getPathTarget(path).form === "declaration" && !getPathTarget(path).isLate;
  const other = context.random.generateBoolean(0.15) && selectPath({ ...context, rank: entity.rank }, VALUE, isOther);
  if (other) return useQualifiedName(other);
  const { head, body, result, statements } = generateFunctionParts(
    isArrow ? context : { ...context, thisIs: undefined },
    entity,
    !isArrow,
  );
  return isArrow ? `${head} => ${statements.length > 0 ? body : result}` : `function ${head} ${body}`;
}

function generateTypeAndValue(context, entity) {
  if (entity.form !== "named") return [TYPED_FORMS[entity.form].type, TYPED_FORMS[entity.form].values[0]];
  const member = selectPath(context, VALUE, (path) => getPathTarget(path).kind === "enum");
  const type = selectPath(context, TYPE, (path) =>
    member ? getPathTarget(path) === getPathTarget(member) : getPathTarget(path).kind === "union",
  );
  if (member) {
    const isAnnotated = type && (entity.keyword === "const" || context.random.generateBoolean(0.5));
    if (isAnnotated || entity.keyword !== "const") entity.enum = getPathTarget(member);
    return [isAnnotated && useQualifiedName(type), `${useQualifiedName(member)}.X`];
  }
  entity.form = "literals";
  return [type ? useQualifiedName(type) : TYPED_FORMS.literals.type, '"x"'];
}

/** Returns the type annotation and initialiser of a variable or a static property. */
function generateTypeAndInitializer(context, entity) {
  if (entity.kind === "function") return ` = ${generateFunctionValue(context, entity)}`;
  if (entity.kind === "variable")
    return context.random.generateBoolean(0.4)
      ? ` = ${generateUniqueString(context)}`
      : `: string = ${generateStringExpression(context)}`;
  const [type, value] = generateTypeAndValue(context, entity);
  return (type ? `: ${type}` : "") + (value ? ` = ${value}` : "");
}

function generateVariable(context, { name, entity, isExported }, prefix) {
  const { keyword = "const" } = entity;
  const value = generateUniqueString(context);
  if (entity.form !== "unassigned") recordNarrowing(context, entity, name);
  if (entity.kind !== "variable" || !context.random.generateBoolean(0.2))
    return `${prefix}${keyword} ${name}${generateTypeAndInitializer(context, entity)}§`;
  if (keyword === "var" && !isExported) return `{ var ${name} = ${value} }`;
  const pattern = context.random.selectItem([
    `{ ${name} } = { ${name}: ${value} }`,
    `{ ${name} = ${value} } = {} as { ${name}?: string }`,
    `{ k: ${name} } = { k: ${value} }`,
    `[${name}] = [${value}]`,
    ...(isExported ? [`${name} = ${value},\n\tu${entity.id} = 1`] : []),
  ]);
  return `${prefix}${keyword} ${pattern}§`;
}

const isHeldByVariable = ({ kind, form }) => kind !== "function" || form === "arrow" || form === "expression";

function generateStaticMember(context, { kind, entry, access }) {
  if (kind === "statement") return [`static ${generateBlock(context, [generateRandomStatement(context)])}`];
  const { name, entity } = entry;
  if (entity.form === "optional" && entity.keyword !== "const" && context.random.generateBoolean(0.5))
    return [`${access}static ${name}?: string§`];
  if (isHeldByVariable(entity)) {
    return [
      `${access}static ${entity.keyword === "const" ? "readonly " : ""}${name}${generateTypeAndInitializer(context, entity)}§`,
    ];
  }
  const start = `${access}static ${{ async: "async ", generator: "*" }[entity.form] ?? ""}${name}`;
  const { head, body } = generateFunctionParts(context, entity, false);
  return [...(entity.form === "overloaded" ? [`${start}(_?: unknown): string§`] : []), `${start}${head} ${body}`];
}

function generateStaticClass(context, { entry, items }, prefix) {
  const inner = { ...context, scope: { ...context.scope, statics: entry.entity }, thisIs: entry.entity };
  const members = items.flatMap((item) => generateStaticMember({ ...inner, order: item.order }, item));
  const unread = entry.entity.members.filter(({ isPrivate, isUsed }) => isPrivate && !isUsed);
  const reads = unread.map((member) => generateRead({ ...inner, order: Infinity }, [entry, member]));
  if (reads.length > 0) members.push(`static { later(() => log(${reads.join(", ")})) }`);
  return `${prefix}class ${entry.name} ${generateBlock(context, members)}`;
}

function generateDeclaration(context, item) {
  const { name, entity, isExported, isDefault } = item.entry;
  const prefix = isDefault ? "export default " : isExported ? "export " : "";
  switch (item.kind) {
    case "namespace": {
      const keyword = context.random.generateBoolean(0.003) ? "module" : "namespace";
      const body = generateBlock(
        context,
        generateStatements({ ...context, scope: item.inner, flow: item }, item.items),
      );
      const gap = context.random.generateBoolean(0.05) ? "\n" : " ";
      return `${prefix}${keyword} ${item.segments.map((segment) => segment.name).join(".")}${gap}${body}${context.random.generateBoolean(0.03) ? ";" : ""}`;
    }
    case "statics":
      return generateStaticClass(context, item, prefix);
    case "alias":
      return item.path ? `${prefix}import ${name} = ${useQualifiedName(item.path)}§` : [];
    case "class":
      return `${prefix}class ${name} ${generateBlock(context, [`p: string = ${generateStringExpression({ ...context, isDeferred: true, rank: -1 })}§`])}`;
    case "enum": {
      const values = context.random.selectItem([
        ["", ""],
        [` = ${entity.id}`, " = X + 1"],
        [` = ${generateUniqueString(context)}`, ` = ${generateUniqueString(context)}`],
      ]);
      return `${prefix}${entity.isConst ? "const " : ""}enum ${name} { X${values[0]}, Y${values[1]} }`;
    }
    case "interface":
      return `${prefix}interface ${name} { t${entity.id}: 1 }`;
    case "type":
      return `${prefix}type ${name} = { t${entity.id}: 1 }§`;
    case "union":
      return `${prefix}type ${name} = "x" | "y"§`;
  }
  if (isHeldByVariable(entity)) return generateVariable(context, item.entry, prefix);
  const start = `${prefix}${entity.form === "async" ? "async " : ""}function${entity.form === "generator" ? "*" : ""} ${name}`;
  const { head, body } = generateFunctionParts(context, entity, entity.form !== "overloaded");
  return [...(entity.form === "overloaded" ? [`${start}(_?: unknown): string§`] : []), `${start}${head} ${body}`];
}

function generateItem(context, item) {
  if (item.kind === "statement") return generateRandomStatement(context);
  if (item.kind === "text") return `${item.text}§`;
  if (item.kind !== "anonymousDefault") return generateDeclaration(context, item);
  const value = generateUniqueString(context);
  const forms = {
    value: `${value} + ${generateRandomRead(context)}§`,
    function: `function (_?: unknown) { return ${value} }`,
    arrow: `(_?: unknown) => ${value}§`,
    class: `class { p = ${value} }`,
  };
  return `export default ${forms[item.form]}`;
}

/** Generates uses of unused declarations, so that they affect the output and satisfy `noUnusedLocals`. */
function generateRemainingUses(outer) {
  const { random, scope } = outer;
  const context = { ...outer, order: Infinity, isLate: true };
  const isOwn = ([first]) => scope.locals.includes(first);
  const shouldUse = (path) => {
    const { kind, members } = getPathTarget(path);
    if (!isOwn(path) || kind === "pending") return false;
    if (members) return false;
    return !path[0].isUsed || (!path.at(-1).isUsed && random.generateBoolean(0.9)) || random.generateBoolean(0.25);
  };
  const now = [];
  const later = [];
  for (const path of listAccessPaths(scope, VALUE)) {
    const mustWait =
      getPathTarget(path).isLate || getPathTarget(path).form === "unassigned" || path[0].order > outer.order;
    if (shouldUse(path)) (mustWait ? later : now).push(generateRead(mustWait ? context : { ...outer, risk: 0 }, path));
  }
  for (const path of scope.owner && !scope.owner.holdsCode ? [] : listAccessPaths(scope, TYPE)) {
    const isUnseen = !(getMeaning(getPathTarget(path)) & VALUE) || path[0].isTypeOnly;
    if (isUnseen && shouldUse(path)) now.push(generateTypeCheck(path));
  }
  if (scope.owner && !scope.owner.holdsCode) return [];
  if (!scope.owner && random.generateBoolean(0.3)) {
    const isGlobal = ([first]) => first.order === 0 && first.entity.kind !== "factory";
    now.push(...listAccessPaths(scope, VALUE).filter(isGlobal).map(useQualifiedName));
    now.push(...listAccessPaths(scope, TYPE).filter(isGlobal).map(generateTypeCheck));
  }
  for (const entry of scope.locals) {
    const isUnusedImport = (entry.isImport || entry.isAlias) && !entry.isUsed && !entry.isTypeOnly;
    if (isUnusedImport && getMeaning(entry.entity) & VALUE) later.push(`typeof ${useQualifiedName([entry])}`);
  }
  return [
    ...(now.length > 0 ? [`log(${now.join(", ")})§`] : []),
    ...(later.length > 0 ? [`later(() => log(${later.join(", ")}))§`] : []),
  ];
}

const getMaxOrder = (item) => Math.max(item.order, ...(item.items ?? []).map(getMaxOrder));

export function generateStatements(context, items) {
  const statements = items.flatMap((item) =>
    generateItem({ ...context, order: item.entry?.entity.members ? item.order : item.order - 1 }, item),
  );
  return [...statements, ...generateRemainingUses({ ...context, order: Math.max(0, ...items.map(getMaxOrder)) + 1 })];
}
