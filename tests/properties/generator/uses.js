// Generates code that uses the names in scope. A context is { random, scope, order, rank, isDeferred, isLate, risk,
// flow }. In the text, `§` ends a statement, and `¶` starts one that needs a leading `;` in a file without semicolons.
import {
  createScope,
  LOWER_NAMES,
  listAccessPaths,
  resolveName,
  getPathTarget,
  TYPE,
  UPPER_NAMES,
  VALUE,
} from "./scopes.js";

export const generateUniqueString = ({ random }) => `"v${random.generateId()}"`;

function isReady(context, path) {
  const { kind, rank, isLate, keyword, form } = getPathTarget(path);
  if (kind === "pending" || kind === "factory" || rank >= context.rank) return false;
  if (context.isLate || (!isLate && path.every(({ order }) => order < context.order))) return true;
  // The compiler rejects all other reads before initialisation.
  const compiles = context.isDeferred || isLate || keyword === "var" || form === "declaration";
  return compiles && context.random.generateBoolean(context.risk);
}

export function selectPath(context, meaning, accepts = () => true) {
  const paths = listAccessPaths(context.scope, meaning).filter(
    (path) => getPathTarget(path).kind !== "pending" && accepts(path) && (meaning === TYPE || isReady(context, path)),
  );
  // Using a container as an object prevents a fix, and globals are always in scope, so both are selected rarely.
  const usual = paths.filter((path) => !getPathTarget(path).members && (path[0].order > 0 || path.length > 1));
  if (context.random.generateBoolean(0.04)) return context.random.selectItem(paths);
  return context.random.selectItem(usual);
}

export function useQualifiedName(path) {
  for (const entry of path) entry.isUsed = true;
  return path.map(({ name }) => name).join(".");
}

function generateReference(context, path) {
  const plain = useQualifiedName(path);
  const { name } = path.at(-1);
  const container = path.at(-2);
  if (!container || getPathTarget(path).isConst) return plain;
  if (container.entity === context.thisIs && context.random.generateBoolean(0.5)) return `this.${name}`;
  if (name.startsWith("#") || !context.random.generateBoolean(0.06)) return plain;
  const object = useQualifiedName(path.slice(0, -1));
  return context.random.selectItem([`${object}["${name}"]`, `${object}\n\t.${name}`, `${object}\n\t.${name}`]);
}

/** For each form of typed variable: its type, two values, and reads that narrowing would break. */
export const TYPED_FORMS = {
  literals: { type: '"x" | "y"', values: ['"x"', '"y"'], reads: ['@ === "y"', '@ !== "x"', "@", '[@].includes("y")'] },
  optional: {
    type: "string | undefined",
    values: ["undefined", '"x"'],
    reads: ["@?.length", '@ ?? "z"', "@ && @.length", "@"],
  },
  mixed: {
    type: "string | number",
    values: ["1", '"x"'],
    reads: ['typeof @ === "string" ? @.length : @.toFixed()', "@"],
  },
  flag: { values: ["false", "true"], reads: ["@ === true", "@ ? 1 : 2", "!@"] },
  tagged: {
    type: '{ k: "x" } | { k: "y"; y: 1 }',
    values: ['{ k: "x" }', '{ k: "y", y: 1 }'],
    reads: ['@.k === "y" ? @.y : 0', "@.k"],
  },
  record: {
    values: ['{ k: "x" as "x" | "y" }', '{ k: "y" as "x" | "y" }'],
    reads: ['@.k === "y"', '@.k !== "x"', "@.k"],
  },
  unassigned: { type: "string", values: [undefined, '"x"'], reads: ["@"] },
  evolving: { values: ["null", "null"], reads: ["@"] },
  list: { values: ["[]", "[]"], reads: ["@.length"] },
  named: { reads: ["@"] },
};

/** Records that the compiler narrows the variable in this control flow, where a comparison would be an error. */
export function recordNarrowing(context, entity, text) {
  (entity.narrowed ??= []).push({ flow: context.flow, text });
}

function readTyped(context, entity, text) {
  const plain = text.replace(/\s|"]/g, "").replace('["', ".");
  if (entity.form === "unassigned" && !text.includes(".") && !context.isDeferred) return `${text}!`;
  if (entity.narrowed?.some((known) => known.flow === context.flow && known.text === plain)) return text;
  const member = entity.enum && selectPath(context, VALUE, (path) => getPathTarget(path) === entity.enum);
  if (member) return `(${text} === ${useQualifiedName(member)}.Y)`;
  const read = context.random.selectItem(TYPED_FORMS[entity.form].reads);
  return read === "@" ? text : `(${read.replaceAll("@", text)})`;
}

function generateCall(context, path, text) {
  const { random, scope } = context;
  const { form } = getPathTarget(path);
  const tag = useQualifiedName(path);
  const canBeTag =
    scope.file.hasJsx && /^[A-Z]|\./.test(tag) && !/#/.test(tag) && !["async", "generator"].includes(form);
  if (canBeTag && resolveName(scope, "h", VALUE)[0].entity.kind === "factory" && random.generateBoolean(0.6)) {
    return random.selectItem([`«<${tag} />»`, `«<${tag}></${tag}>»`, `«<${tag}>↵    text↵  </${tag}>»`]);
  }
  if (form === "generator") return `${text}().next().value`;
  const forms = { "@()": 40, "@?.()": 1, "(@)()": 1, "@!()": 1, "@.name": 1, "@`t`": 1, "[@][0]!()": 1 };
  return random.selectWeighted(forms).replace("@", text);
}

export function generateRead(context, path) {
  const entity = getPathTarget(path);
  const text = generateReference(context, path);
  switch (entity.kind) {
    case "typed":
      return readTyped(context, entity, text);
    case "function":
      return generateCall(context, path, text);
    case "class":
      return context.random.generateBoolean(0.2) ? `${text}.name` : `new ${text}().p`;
    case "enum":
      return `${text}.${context.random.selectItem(["X", "Y"])}`;
    case "variable":
      return text;
    default:
      // The migration reorders a module's exports, so importers must not depend on their order.
      return entity.kind === "module" ? `typeof ${text}` : `Object.keys(${text})`;
  }
}

export function generateRandomRead(context) {
  const path = selectPath(context, VALUE);
  return path ? generateRead(context, path) : generateUniqueString(context);
}

/** Returns a string expression whose value identifies the declarations that were read. */
export function generateStringExpression(context) {
  return [generateUniqueString(context), ...context.random.generateArray(0, 2, () => generateRandomRead(context))].join(
    " + ",
  );
}

/** Returns an expression that compiles only if `path` resolves to the expected type. */
export function generateTypeCheck(path) {
  const { kind, id } = getPathTarget(path);
  const type = useQualifiedName(path);
  if (kind === "interface" || kind === "type") return `{ t${id}: 1 } satisfies ${type}`;
  return kind === "union" ? `"y" satisfies ${type}` : `null as ${type} | null`;
}

const isAssignable = (path) =>
  ["let", "var"].includes(getPathTarget(path).keyword) &&
  !path.at(-1).isImport &&
  !path.at(-1).isAlias &&
  path.at(-2)?.entity.kind !== "module";

function generateAssignment(context) {
  const path = selectPath(context, VALUE, isAssignable);
  if (!path) return undefined;
  const { kind, form } = getPathTarget(path);
  const target = generateReference(context, path);
  recordNarrowing(context, getPathTarget(path), target.startsWith("this") ? target : useQualifiedName(path));
  if (form === "record") return `${target}.k = ${context.random.selectItem(['"x"', '"y"'])}§`;
  if (kind === "typed")
    return form === "named"
      ? undefined
      : `${target} = ${context.random.selectItem(TYPED_FORMS[form].values) ?? '"y"'}§`;
  const value = generateUniqueString(context);
  const key = path.at(-1).name.replace("#", "");
  const property = target === key ? key : `${key}: ${target}`;
  return context.random.selectItem([
    `${target} = ${generateStringExpression(context)}§`,
    `${target} += ${value}§`,
    `¶[${target}] = [${value}]§`,
    `¶({ ${property} } = { ${key}: ${value} })§`,
  ]);
}

/** Returns a context with a new scope that declares one of `names`, and that name. */
export function withLocal(
  context,
  kind = "variable",
  names = context.random.generateBoolean(0.85) ? LOWER_NAMES : UPPER_NAMES,
) {
  const scope = { ...createScope(context.scope), statics: context.scope.statics };
  const name = context.random.selectItem(names);
  scope.locals.push({ name, entity: { kind }, order: 1 });
  return [{ ...context, scope }, name];
}

function generateShadowing(context) {
  const [inner, name] = withLocal(context);
  const value = generateUniqueString(context);
  const body = `log(${name}, ${generateRandomRead(inner)})`;
  return context.random.selectItem([
    `{\n\tconst ${name} = ${value}§\n\t${body}§\n}`,
    `for (const ${name} of [${value}]) ${body}§`,
    `¶[${value}].forEach((${name}) => ${body})§`,
    `try { throw ${value} } catch (${name}) { ${body} }`,
  ]);
}

const STATEMENTS = {
  log: (context) => `log(${generateStringExpression(context)})§`,
  assignment: generateAssignment,
  shadowing: generateShadowing,
  shorthand(context) {
    const path = selectPath(
      context,
      VALUE,
      (path) => getPathTarget(path).kind === "variable" && !path.at(-1).name.startsWith("#"),
    );
    return path && `log({ ${path.length > 1 ? `${path.at(-1).name}: ` : ""}${useQualifiedName(path)} })§`;
  },
  type(context) {
    const path = selectPath(context, TYPE);
    return path && `log(${generateTypeCheck(path)})§`;
  },
  typeParameter(context) {
    const [inner, name] = withLocal(context, "type", UPPER_NAMES);
    const path = selectPath(inner, TYPE, (path) => path[0].name !== name || path.length > 1);
    return path && `log(<${name},>(_: ${name}) => (${generateTypeCheck(path)}))§`;
  },
  typeQuery(context) {
    const isPlain = (path) =>
      ["variable", "typed"].includes(getPathTarget(path).kind) && !path.at(-1).name.startsWith("#");
    const path = selectPath(context, VALUE, isPlain);
    const value =
      path && ((path.length > 1 && TYPED_FORMS[getPathTarget(path).form]?.values?.[1]) || useQualifiedName(path));
    return path && `log(${value} satisfies typeof ${useQualifiedName(path)})§`;
  },
  guarded(context) {
    const path = selectPath(context, VALUE, (path) => getPathTarget(path).form === "optional");
    if (!path) return undefined;
    const text = useQualifiedName(path);
    if (getPathTarget(path).narrowed?.some(({ flow }) => flow === context.flow)) return undefined;
    const forms = [
      `if (${text}) log(${text}.length)§`,
      `${text} ??= "z"§`,
      `if (${text}) later(() => ${text}?.length)§`,
    ];
    return context.random.selectItem(forms.filter((form) => isAssignable(path) || !form.includes("??=")));
  },
  tested(context) {
    const path = selectPath(context, VALUE, (path) => getPathTarget(path).form === "literals");
    if (!path || getPathTarget(path).narrowed?.some(({ flow }) => flow === context.flow)) return undefined;
    const text = useQualifiedName(path);
    return context.random.selectItem([
      `if (${text} === "x") later(() => log(${text}${path.length > 1 ? ' === "y"' : ""}))§`,
      `{ const held = { k: ${text} }; held.k = "y"; log(held) }`,
      `if (${text} !== "x" && ${text} !== "y") throw 1§`,
      `switch (${text}) { case "y": log(1) }`,
    ]);
  },
  converted: (context) => `void ("" + { toString: () => (log(${generateUniqueString(context)}), "") })§`,
  template: (context) => `log(«\`one↵    two \${${generateRandomRead(context).replace(/[«»]/g, "")}}↵\`»)§`,
  called: (context) => `¶(() => log(${generateRandomRead({ ...context, isDeferred: true })}))()§`,
  later: (context) =>
    `later(() => log(${generateRandomRead({ ...context, isDeferred: true, isLate: true, rank: context.rank })}))§`,
};
const WEIGHTS = {
  log: 8,
  assignment: 8,
  shadowing: 4,
  shorthand: 3,
  type: 3,
  typeParameter: 1,
  typeQuery: 2,
  guarded: 2,
  tested: 2,
  converted: 1,
  template: 1,
  called: 4,
  later: 1,
};

export function generateRandomStatement(context) {
  return STATEMENTS[context.random.selectWeighted(WEIGHTS)](context) ?? STATEMENTS.log(context);
}
