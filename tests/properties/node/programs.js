// Generates programs of enums, classes and imports that compile and log the values that a migration could change.
import * as fc from "fast-check";
import { RandomGenerator } from "../generator/random.js";
import { listShrinkCandidates } from "../generator/shrink.js";

const LIBRARY_ADDITIONS = `type Extract<T, U> = T extends U ? T : never;
type Record<K extends keyof any, T> = { [P in K]: T };
`;

function writeEnum(random, name) {
  const kind = random.selectWeighted({ counted: 4, numbered: 2, strings: 3, flags: 2, mixed: 1, derived: 1 });
  const members = ["A", "B", "C", "D"].slice(0, random.generateInteger(2, 4));
  const values = {
    counted: () => "",
    numbered: (index) => (random.generateBoolean(0.6) ? ` = ${random.generateInteger(-1, 1) + index * 4}` : ""),
    strings: (index) => ` = "${name}${index}"`,
    flags: (index) => (index === 2 ? " = A | B" : ` = 1 << ${index}`),
    mixed: (index) => (index % 2 ? ` = "text${index}"` : ` = ${index}`),
    derived: (index) =>
      index === 0 ? " = 2 * 3" : ` = ${random.selectItem(["", `${name}.`])}${members[index - 1]} + ${index}`,
  };
  const isConst = random.generateBoolean(0.3);
  const isLong = random.generateBoolean(0.6);
  const entries = members.map((member, index) => {
    const comma = index < members.length - 1 || random.generateBoolean(0.5) ? "," : "";
    return (
      member +
      values[kind](index) +
      comma +
      (isLong && random.generateBoolean(0.3) ? ` // note${random.generateId()}` : "")
    );
  });
  const body = isLong ? `\n  ${entries.join("\n  ")}\n` : ` ${entries.join(" ")} `;
  const hasHelper = !isConst && random.generateBoolean(0.15);
  const helper = `\nexport namespace ${name} {\n  export const first = (): ${name} => ${name}.A;\n}`;
  const text = `export ${isConst ? "const " : ""}enum ${name} {${body}}${hasHelper ? helper : ""}`;
  return { name, kind, members, isConst, hasHelper, text, use: useEnum };
}

function useEnum(random, { kind, members, isConst, hasHelper }, name) {
  const generateMemberAccess = () => `${name}.${random.selectItem(members)}`;
  const id = `v${random.generateId()}`;
  const isNumeric = kind !== "strings" && kind !== "mixed";
  const uses = [
    `log(${generateMemberAccess()});`,
    `let ${id} = ${generateMemberAccess()};\n${id} = ${generateMemberAccess()};\nlog(${id});`,
    `const ${id} = [${generateMemberAccess()}];\n${id}.push(${generateMemberAccess()});\nlog(${id});`,
    `const ${id} = { kind: ${generateMemberAccess()} };\n${id}.kind = ${generateMemberAccess()};\nlog(${id});`,
    `function ${id}(kind = ${generateMemberAccess()}) { return kind; }\nlog(${id}(), ${id}(${generateMemberAccess()}));`,
    `const ${id} = () => ${generateMemberAccess()};\nlet ${id}b = ${id}();\n${id}b = ${generateMemberAccess()};\nlog(${id}b);`,
    `const ${id}: { kind: ${name}.A; size: 1 } | { kind: ${name}.B } = { kind: ${name}.B };\nlog(${id});`,
    `let ${id}: ${name} | undefined;\nlog(${id});`,
    `const ${id}: keyof typeof ${name} = "B";\nlog(${isConst ? id : `${name}[${id}]`});`,
    ...(isNumeric
      ? [`const ${id}: ${name} = ${generateMemberAccess()} + ${random.generateInteger(0, 1)};\nlog(${id});`]
      : []),
    ...(isNumeric
      ? [
          `let ${id} = ${name}.A;\n${id} |= ${name}.B;\nlog(${id} & ${generateMemberAccess()}, -<number>${generateMemberAccess()});`,
        ]
      : []),
    ...(isConst ? [] : [`log(Object.keys(${name}));`, `log(${name}["A"], (<any>${name})[0]);`]),
    ...(isNumeric && !isConst
      ? [`log(${name}[${generateMemberAccess()}]);`, `const ${id}: number = 1;\nlog(${name}[${id}]);`]
      : []),
    ...(hasHelper ? [`log(${name}.first());`] : []),
  ];
  return random.selectItem(uses);
}

function writeClass(random, name, base, options) {
  const generateName = (letter) => `${letter}${random.generateId()}`;
  const parameters = random.generateArray(0, 2, () => generateName("p"));
  const known = [...(base?.item.known ?? [])];
  // With standard class field semantics, the compiler rejects an initialiser that reads a parameter property.
  const isStandard = (options.useDefineForClassFields ?? true) && options.target === "es2022";
  if (!isStandard) known.push(...parameters);
  const empty = [];
  const fields = random.generateArray(0, 4, () => {
    const field = generateName("f");
    const read = known.length > 0 ? `this.${random.selectItem(known)}` : "0";
    const values = [
      `${random.generateId()}`,
      `${read} + 1`,
      "this.describe()",
      `<number>(log("${field}"), 1)`,
      `[${read}].length`,
    ];
    const value = random.generateBoolean(0.3) ? undefined : random.selectItem(values);
    (value ? known : empty).push(field);
    return value
      ? `${random.selectItem(["", "readonly "])}${field} = ${value};`
      : `${field}${random.selectItem(["!", "?"])}: number;`;
  });
  const inherited = base && random.generateBoolean(0.2) ? base.item.parameters.slice(0, 1) : [];
  const list = [...parameters, ...inherited].map((parameter, index) => {
    const modifier = inherited.includes(parameter)
      ? "public"
      : random.selectItem(["public", "readonly", "public readonly"]);
    return `${random.generateBoolean(0.2) ? `/** note${random.generateId()} */ ` : ""}${modifier} ${parameter}${random.selectItem([": number", ""])} = ${index + 7}`;
  });
  const body = [...(base ? ["super();"] : []), ...random.generateArray(0, 1, () => "this.fill();")];
  const members = [
    ...fields,
    `constructor(${list.join(", ")}) {${body.join(random.selectItem([" ", "\n    "]))}}`,
    `fill(): void { ${base ? "super.fill(); " : ""}${empty.map((field) => `this.${field} = 5;`).join(" ")} }`,
    // Does not log the keys: Node defines the fields of parameter properties before it assigns them.
    `describe(): number { log(${parameters.map((parameter) => `this.${parameter}`)}); return 1; }`,
  ];
  const text = `export class ${name}${base ? ` extends ${base.name}` : ""} {\n  ${members.join("\n  ")}\n}`;
  const generateClassUse = (_, __, local) =>
    random.selectItem([`log(new ${local}(), Object.keys(new ${local}()));`, `let ${generateName("v")}: ${local};`]);
  return {
    name,
    isClass: true,
    known: [...new Set([...known, ...parameters])],
    parameters,
    text,
    use: generateClassUse,
  };
}

function writeType(random, name) {
  const generateTypeUse = (_, __, local) => `log((() => <${local}>{ size: ${random.generateId()} })().size);`;
  return { name, isType: true, text: `export interface ${name} { size: number }`, use: generateTypeUse };
}

function writeFile(random, name, earlier, { format, options }) {
  const lines = [];
  const visible = [];
  const items = [];
  for (const file of earlier.filter(() => random.generateBoolean(0.75))) {
    const from = `"./${file.name}${format === "esm" ? ".js" : ""}";`;
    const taken = file.items.filter(
      (item) => random.generateBoolean(0.7) && ![...visible.map((each) => each.item), ...items].includes(item),
    );
    if (random.generateBoolean(0.15)) lines.push(`log("set-up ${random.generateId()}");`);
    const form = random.selectWeighted({ named: 6, namespace: 2, reExport: 2, star: 1 });
    const whole = `ns${random.generateId()}`;
    const locals = taken.map((item) =>
      form === "namespace"
        ? `${whole}.${item.name}`
        : random.generateBoolean(0.2)
          ? `R${random.generateId()}`
          : item.name,
    );
    const list = taken.map(({ name: each }, index) => (locals[index] === each ? each : `${each} as ${locals[index]}`));
    if (form === "star") lines.push(`export * from ${from}`);
    else if (form === "reExport") lines.push(`export { ${taken.map((item) => item.name).join(", ")} } from ${from}`);
    else lines.push(`import ${form === "named" ? `{ ${list.join(", ")} }` : `* as ${whole}`} from ${from}`);
    if (form === "reExport") items.push(...taken);
    else if (form !== "star") visible.push(...taken.map((item, index) => ({ item, name: locals[index] })));
  }
  if (random.generateBoolean(0.5)) lines.push(`log("${name} loads");`);
  for (let count = random.generateInteger(1, 3); count > 0; count--) {
    const id = `N${random.generateId()}`;
    const base = random.selectItem(visible.filter(({ item }) => item.isClass && random.generateBoolean(0.7)));
    const write = {
      enum: () => writeEnum(random, id),
      class: () => writeClass(random, id, base, options),
      type: () => writeType(random, id),
    };
    const item = write[random.selectWeighted({ enum: 4, class: 3, type: 1 })]();
    // The compiler inlines the values of a `const enum`, so it may be declared after its use.
    if (item.isConst && random.generateBoolean(0.3))
      lines.push(`function early${id}() { return ${id}.B; }\nlog(early${id}());`);
    lines.push(item.text);
    items.push(item);
    visible.push({ item, name: id });
  }
  const uses = name === "main" || random.generateBoolean(0.5) ? visible.filter(() => random.generateBoolean(0.7)) : [];
  lines.push(
    ...uses.flatMap(({ item, name: local }) => random.generateArray(1, 2, () => item.use(random, item, local))),
  );
  return { name, items, text: `${lines.join("\n")}\n` };
}

class NodePrograms extends fc.Arbitrary {
  generate(randomSource) {
    const random = new RandomGenerator(randomSource);
    const options = {
      target: random.selectItem(["es2017", "es2022"]),
      useDefineForClassFields: random.selectItem([undefined, undefined, true, false]),
      preserveConstEnums: random.generateBoolean(0.2),
      strict: random.generateBoolean(0.8),
    };
    const settings = { format: random.selectItem(["commonjs", "commonjs", "esm"]), options };
    const files = [];
    for (const name of [...random.generateArray(1, 3, (index) => `part${index}`), "main"])
      files.push(writeFile(random, name, files, settings));
    const lineBreak = random.generateBoolean(0.15) ? "\r\n" : "\n";
    const sources = files.map(({ name, text }) => [`${name}.ts`, text.replaceAll("\n", lineBreak)]);
    return new fc.Value({ ...settings, entry: "main.ts", files: Object.fromEntries(sources) }, 0);
  }

  canShrinkWithoutContext() {
    return false;
  }

  shrink(program) {
    return listShrinkCandidates(program)
      .values()
      .map((smaller) => new fc.Value(smaller(), 0));
  }
}

export const createNodeProgramArbitrary = () => new NodePrograms();

export const withLibrary = (program) => ({
  ...program,
  files: { ...program.files, "additions.d.ts": LIBRARY_ADDITIONS },
});
