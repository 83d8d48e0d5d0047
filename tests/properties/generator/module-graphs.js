// Distributes declarations over modules. Each uses only earlier ones, so only an import cycle can cause a crash.
import * as fc from "fast-check";
import { RandomGenerator } from "./random.js";

/** For each kind: the declaration of the name `n` that contains the expression `x`, and the possible uses of `n`. */
const KINDS = {
  constant: { declare: (n, x) => `const ${n} = ${x};`, uses: [(n) => n, (n) => `typeof ${n}`] },
  variable: { declare: (n, x) => `var ${n} = { x: ${x} };`, uses: [(n) => n, (n) => `${n}.x`, (n) => `${n}?.x`] },
  enum: { declare: (n) => `enum ${n} { A }`, uses: [(n) => `${n}.A`] },
  function: { declare: (n, x) => `function ${n}() { return ${x}; }`, uses: [(n) => n, (n) => `${n}()`] },
  arrow: { declare: (n, x) => `const ${n} = () => ${x};`, uses: [(n) => n, (n) => `${n}()`, (n) => `${n}.call(null)`] },
  guarded: {
    declare: (n, x) => `function ${n}(skip?: boolean) { if (skip) return; return ${x}; }`,
    uses: [(n) => `${n}(true)`, (n) => `${n}()`],
  },
  generator: { declare: (n, x) => `function* ${n}() { yield ${x}; }`, uses: [(n) => `${n}()`] },
  object: { declare: (n, x) => `const ${n} = { run() { return ${x}; } };`, uses: [(n) => n, (n) => `${n}.run()`] },
  namespace: {
    declare: (n, x) => `namespace ${n} { export function run() { return ${x}; } }`,
    uses: [(n) => `${n}.run()`],
  },
  static: {
    declare: (n, x) => `class ${n} { static field = ${x}; }`,
    uses: [(n) => `${n}.field`, (n) => `class extends ${n} {}`],
  },
  class: {
    declare: (n, x) => `class ${n} { field = ${x}; }`,
    uses: [(n) => `new ${n}()`, (n) => `class extends ${n} {}`, (n) => `new (class extends ${n} {})()`],
  },
  methods: {
    declare: (n, x) => `class ${n} { static make() { return ${x}; } run() { return ${x}; } }`,
    uses: [(n) => `${n}.make()`, (n) => `new ${n}().run()`, (n) => `new ${n}()`],
  },
  instance: {
    declare: (n, x) =>
      `class ${n}Class { run() { return this.read(); } read() { return ${x}; } }\nexport const ${n} = new ${n}Class();`,
    uses: [(n) => n, (n) => `${n}.run()`, (n) => `${n}.run`],
  },
  template: {
    declare: (n, x) => `class ${n} { constructor() { this.run(); } run() { return ${x}; } }`,
    uses: [(n) => `new ${n}()`, (n) => `new (class extends ${n} { run() {} })()`],
  },
  decorator: { declare: (n, x) => `function ${n}(..._: unknown[]) { ${x}; }`, uses: [(n) => `@(${n}) class {}`] },
};

/** Wrappers that evaluate the expression `x` immediately, later, conditionally or never. */
const CONTEXTS = [
  ...Array(8).fill((x) => x),
  (x) => `() => ${x}`,
  (x) => `(() => ${x})()`,
  (x) => `[1].map(() => ${x})`,
  (x) => `[].map(() => ${x})`,
  (x) => `(Math.PI > 3 ? ${x} : 0)`,
  (x) => `(Math.PI > 4 && ${x})`,
  (x) => `(() => { try { return ${x}; } catch {} })()`,
  (x) => `((value = ${x}) => value)(1)`,
  (x) => `(async () => [await 0, () => ${x}])()`,
];

function generateModuleGraph(random) {
  const modules = random.generateArray(2, 6, (index) => ({ path: `m${index}`, imports: [], body: [] }));
  const declared = [];

  function importDeclaredName(module, { name, declaringModule }) {
    if (declaringModule === module) return name;
    const from = `"./${random.generateBoolean(0.3) ? "barrel" : declaringModule.path}.js"`;
    const local = `i${random.generateId()}`;
    const isWhole = random.generateBoolean(0.2);
    module.imports.push(`import ${isWhole ? `* as ${local}` : `{ ${name} as ${local} }`} from ${from};`);
    return isWhole ? `${local}.${name}` : local;
  }

  function generateExpression(module) {
    const other = random.selectItem(declared);
    if (!other || random.generateBoolean(0.15)) return "1";
    const name = importDeclaredName(module, other);
    const use = `(${random.selectItem(other.kind.uses)(name)})`;
    return random.generateBoolean(0.05)
      ? `((${name.split(".")[0]}) => ${name.split(".")[0]})(1)`
      : random.selectItem(CONTEXTS)(use);
  }

  random.generateArray(3, 12, () => {
    const declaringModule = random.selectItem(modules);
    const kind = random.selectItem(Object.values(KINDS));
    const name = `D${random.generateId()}`;
    if (random.generateBoolean(0.03)) declaringModule.body.push("await 0;");
    declaringModule.body.push(`export ${kind.declare(name, generateExpression(declaringModule))}`);
    declared.push({ declaringModule, kind, name });
    const user = random.selectItem(modules);
    if (random.generateBoolean(0.5)) user.body.push(`(${generateExpression(user)});`);
    if (random.generateBoolean(0.15) && user !== declaringModule)
      user.imports.push(
        `import ${random.selectItem(["{ type", "type {"])} ${name} as T${random.generateId()} } from "./${declaringModule.path}.js";`,
      );
  });

  const sortRandomly = (items) =>
    items
      .map((item) => [random.generateInteger(0, 999), item])
      .sort(([a], [b]) => a - b)
      .map(([, item]) => item);
  const joinModuleLines = (lines) => `${lines.join("\n")}\nexport {};\n`;
  const paths = ["barrel", ...modules.map(({ path }) => path)];
  return {
    ...Object.fromEntries(
      modules.map(({ path, imports, body }) => [`${path}.ts`, joinModuleLines([...sortRandomly(imports), ...body])]),
    ),
    "barrel.ts": joinModuleLines(sortRandomly(modules).map(({ path }) => `export * from "./${path}.js";`)),
    // `main.ts` imports every module, so it is the only entry point.
    "main.ts": joinModuleLines(sortRandomly(paths).map((path) => `import "./${path}.js";`)),
  };
}

class ModuleGraphs extends fc.Arbitrary {
  generate(randomSource) {
    return new fc.Value(generateModuleGraph(new RandomGenerator(randomSource)), undefined);
  }

  canShrinkWithoutContext() {
    return false;
  }

  shrink() {
    return [].values();
  }
}

export const moduleGraphs = new ModuleGraphs();
