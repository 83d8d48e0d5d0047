// Generates projects of global scripts with cycles and side effects, as `{ options, files }`.
import * as fc from "fast-check";
import { RandomGenerator } from "../generator/random.js";
import { listShrinkCandidates } from "../generator/shrink.js";
import { planProject, listQualifiedNames } from "./plan.js";

const HOOKS = `var hooks: (() => unknown)[] = [];
function fire() { var due = hooks; hooks = []; due.forEach((hook) => log(hook())); }`;

/** Legacy idioms that span files. Each snippet is appended to a file, in this order. */
const IDIOMS = {
  sharedVariable: (n) => [
    `var prefs: any = prefs || { n: ${n} };`,
    `var prefs: any = prefs || { n: 0 };\nlog(prefs.n++);`,
    "log(prefs.n);",
  ],
  declaredTwice: (n) => [`var twice: number;\nvar twice = ${n};`, "log(twice++);"],
  helperOnThis: (n) => [`var helper: () => number = (this && (this as any).helper) || (() => ${n});`, "log(helper());"],
  startsAsNull: (n) => ["var slot = null;", `slot = ${n};\nlog(slot);`],
  declaredMember: (n) => [
    "namespace Port { export declare function send(): number; }",
    `namespace Port { Port.send = () => ${n}; log(send()); }`,
  ],
  ambientEnum: (n) => [
    `declare namespace Codes.kinds { const enum Kind { One = ${n} } }`,
    "namespace Codes { export const one = 1; log(kinds.Kind.One); }",
  ],
  computedGlobal: (n) => [`namespace Found { export const n = ${n}; }`, `log((globalThis as any)[["Found"][0]].n);`],
  storedObject: (n) => [
    "namespace Reg { export const all: {}[] = []; all.push(Reg); }",
    `namespace Reg { export const n = ${n}; }`,
    "later(() => log(Object.keys(Reg.all[0])));",
  ],
  counter: (n) => [
    `class Ticket { static next = ${n}; n = Ticket.next++; static last(): number { return second.n; } }`,
    "const first = new Ticket();",
    "const second = new Ticket();\nlater(() => log(first.n, Ticket.last()));",
  ],
};

class ScriptGenerator {
  constructor(random, { declarations, spaces }) {
    this.random = random;
    this.targets = [...declarations.filter(({ merged }) => !merged), ...spaces];
    this.aliases = [];
    this.hasHooks = random.generateBoolean(0.3);
    this.usesObjects = random.generateBoolean(0.3);
    for (const alias of declarations.filter(({ kind }) => kind === "alias")) {
      const use = this.selectReference(
        ["space", "class", "constant", "function", "enum"],
        { ...alias, isAtLoad: true },
        0,
      );
      alias.text = use ? `import ${alias.name} = ${use.text};` : `const ${alias.name} = 0;`;
      alias.target = use?.target;
      this.aliases.push(alias);
    }
    // A function only calls those that were generated before it, so every program terminates.
    const callables = declarations.filter(({ kind }) => kind === "function" || kind === "class");
    while (callables.length > 0)
      this.writeCallable(callables.splice(random.generateInteger(0, callables.length - 1), 1)[0]);
  }

  /**
   * Selects a declaration to reference. Load-time code selects an uninitialised one only with probability `risk`.
   * `horizon` is the highest position that the code depends on.
   */
  selectReference(kinds, context, risk = 0.15, isCalled = false) {
    const { random } = this;
    const limit = context.isAtLoad && !random.generateBoolean(risk) ? context.position : Infinity;
    const getRequiredPosition = (target) => Math.max(target.position, isCalled ? (target.horizon ?? Infinity) : 0);
    const aliases = this.aliases.filter(({ position }) => position < context.position);
    const options = this.targets
      .filter((target) => kinds.includes(target.kind) && getRequiredPosition(target) < limit)
      .map((target) => ({ target, text: random.selectItem(listQualifiedNames(target, context.block, aliases)) }))
      .filter(({ text }) => text);
    const use = random.selectItem(options);
    if (use) context.horizon = Math.max(context.horizon ?? 0, getRequiredPosition(use.target));
    return use;
  }

  /** Returns a numeric expression. */
  generateValue(context) {
    const { random } = this;
    const generateReference = (kinds, write, isCalled) => {
      const use = this.selectReference(kinds, context, undefined, isCalled);
      return use && write(use.text);
    };
    const forms = {
      read: () =>
        generateReference(["constant", "variable"], (name) =>
          random.generateBoolean(0.2) ? `({ v: ${name} }).v` : name,
        ),
      call: () => generateReference(["function"], (name) => `${name}()`, true),
      method: () =>
        generateReference(["class"], (name) => `new ${name}().${random.selectItem(["m()", "m()", "p", "q"])}`, true),
      static: () => generateReference(["class"], (name) => `${name}.s`),
      member: () => generateReference(["enum", "constEnum"], (name) => `${name}.First`),
      update: () =>
        generateReference(["variable"], (name) => random.selectItem([`${name}++`, `--${name}`, `(${name} += 2)`])),
      test: () => generateReference(["function", "class"], (name) => `(typeof ${name} === "function" ? 1 : 0)`),
      typed: () => generateReference(["interface"], (name) => `(({ first: 1 }) as ${name}).first`),
      object: () =>
        this.usesObjects &&
        generateReference(["space"], (name) =>
          random.selectItem([
            `Object.keys(${name}).length`,
            `("f" in ${name} ? 1 : 0)`,
            `((${name} as any)["x" + ""] || 0)`,
          ]),
        ),
    };
    const weights = { read: 6, call: 4, method: 3, static: 1, member: 2, update: 1, test: 1, typed: 1, object: 1 };
    const generateOperand = () =>
      forms[random.selectWeighted(weights)]() || forms.read() || String(random.generateId());
    return random.generateArray(1, 2, generateOperand).join(" + ");
  }

  generateStatement(context) {
    const { random } = this;
    const generateCallback = () => `() => ${this.generateValue({ ...context, isAtLoad: false })}`;
    const generateAssignment = (write) => {
      const use = this.selectReference(["variable"], context);
      return use && write(use.text, this.generateValue(context));
    };
    const forms = {
      log: () => `log(${random.generateId()}, ${this.generateValue(context)});`,
      assign: () => generateAssignment((name, value) => `${name} ${random.selectItem(["=", "+=", "*="])} ${value};`),
      pattern: () => generateAssignment((name, value) => `[${name}] = [${value}];`),
      later: () => context.isAtLoad && `later(() => log((${generateCallback()})()));`,
      hook: () => this.hasHooks && context.isAtLoad && `hooks.push(${generateCallback()});`,
      fire: () => this.hasHooks && context.isAtLoad && "fire();",
      keys: () => {
        const use = this.usesObjects && this.selectReference(["space", "enum"], context);
        return use && `log(Object.keys(${use.text}));`;
      },
    };
    return (
      forms[random.selectWeighted({ log: 5, assign: 3, pattern: 1, later: 2, hook: 4, fire: 3, keys: 2 })]() ||
      forms.log()
    );
  }

  writeCallable(declaration) {
    const { random } = this;
    const { kind, name, block, position } = declaration;
    const inside = { block, position, horizon: position };
    const generateBody = () =>
      `{ ${random.generateBoolean(0.3) ? `${this.generateStatement(inside)} ` : ""}return ${this.generateValue(inside)}; }`;
    if (kind === "function") {
      // A parameter that the body does not use can still capture the name of an import.
      const code = generateBody();
      const parameter = random.selectItem(
        ["x", "n", "f", "K"].filter((other) => !new RegExp(`[^.]\\b${other}\\b`).test(code)),
      );
      declaration.text = `function ${name}(${parameter && random.generateBoolean(0.3) ? `${parameter}?: 0` : ""}): number ${code}`;
    } else {
      const outside = { block, position, isAtLoad: true };
      const base = random.generateBoolean(0.6) ? this.selectReference(["class"], outside, 0) : undefined;
      // A base class that is not generated yet could later call this class.
      const isDerived = base?.target.horizon !== undefined;
      if (isDerived) inside.horizon = Math.max(position, base.target.horizon);
      const members = [
        `static s: number = ${random.generateBoolean(0.3) ? this.generateValue(outside) : random.generateId()};`,
        `p: number = ${random.generateBoolean(0.3) ? this.generateValue(inside) : random.generateId()};`,
        `m(): number ${generateBody()}`,
        ...(isDerived ? [] : ["get q(): number { return this.m(); }"]),
      ];
      declaration.text = `class ${name}${isDerived ? ` extends ${base.text}` : ""} {\n  ${members.join("\n  ")}\n}`;
    }
    declaration.horizon = inside.horizon;
  }

  generateDeclaration(item) {
    const { random } = this;
    const { kind, name, merged } = item;
    const generateInitializer = () =>
      random.generateBoolean(0.5) ? this.generateValue({ ...item, isAtLoad: true }) : random.generateId();
    const member = merged ? `More${random.generateId()}` : "First";
    if (kind === "constant") return `const ${name}: number = ${generateInitializer()};`;
    if (kind === "variable") return `${random.selectItem(["let", "var"])} ${name}: number = ${generateInitializer()};`;
    if (kind === "enum") return `enum ${name} { ${member} = ${random.generateId()} }`;
    if (kind === "constEnum") return `const enum ${name} { ${member} = ${random.generateId()} }`;
    if (kind !== "interface") return item.text;
    const type = this.selectReference(["class", "interface", "enum"], { ...item })?.text ?? "string";
    return `interface ${name} { ${merged ? "" : "first: number; "}${member}?: ${type} }`;
  }

  generateItem(generateItem, isInNamespace) {
    const { random } = this;
    const keyword = isInNamespace && (generateItem.isExported || generateItem.kind === "block") ? "export " : "";
    const code =
      generateItem.kind === "block"
        ? `namespace ${generateItem.names.join(".")} {\n${this.generateItems(generateItem, true).replace(/^(?=.)/gm, "  ")}}`
        : generateItem.kind === "statement"
          ? this.generateStatement({ ...generateItem, isAtLoad: true })
          : this.generateDeclaration(generateItem);
    const note = `note-${random.generateId()}`;
    const [above, beside] = random.selectItem([
      [`/** ${note} */\n`],
      [`// ${note}\n`],
      ["", ` // ${note}`],
      [],
      [],
      [],
      [],
    ]);
    return `${above ?? ""}${keyword}${code}${beside ?? ""}\n`;
  }

  generateItems({ items }, isInNamespace) {
    return items.map((item) => this.generateItem(item, isInNamespace)).join("");
  }
}

class ProjectArbitrary extends fc.Arbitrary {
  generate(randomSource) {
    const random = new RandomGenerator(randomSource);
    const plan = planProject(random);
    const generator = new ScriptGenerator(random, plan);
    const texts = plan.files.map((file) => generator.generateItems(file, false));
    for (const write of Object.values(IDIOMS).filter(() => random.generateBoolean(0.08))) {
      let index = 0;
      for (const text of write(random.generateId()))
        texts[(index = random.generateInteger(index, texts.length - 1))] += `${text}\n`;
    }
    if (generator.hasHooks) texts.unshift(`${HOOKS}\n`);
    const getFileName = (index) => `${"abcdef"[index]}.ts`;
    const files = texts.map((text, index) => {
      const reference =
        index > 0 && random.generateBoolean(0.3) ? `/// <reference path="${getFileName(index - 1)}" />\n` : "";
      return [getFileName(index), reference + text];
    });
    const options = {
      target: random.selectItem(["es2022", "es2022", "es2017", "es5"]),
      declaration: random.generateBoolean(0.2),
      preserveConstEnums: random.generateBoolean(0.2),
    };
    return new fc.Value({ options, files: Object.fromEntries(files) }, 0);
  }

  canShrinkWithoutContext() {
    return false;
  }

  shrink(project, resumeAt) {
    const candidates = listShrinkCandidates(project);
    const indexes = candidates.map((_, offset) => (resumeAt + offset) % candidates.length);
    return indexes.values().map((index) => new fc.Value(candidates[index](), index));
  }
}

export const createScriptProjectArbitrary = () => new ProjectArbitrary();
