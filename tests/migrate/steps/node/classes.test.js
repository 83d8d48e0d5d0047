import { expect, test } from "vitest";
import { expectRunsFromSource, createCommonJsPackage, migrateToNode } from "./support.js";

const OLD_TARGET = { compilerOptions: { target: "es2019" } };

test("parameter properties become fields and assignments", async () => {
  const result = await expectRunsFromSource({
    "main.ts": `class Box {
  constructor(
    /** In pixels. */
    private readonly width: number,
    public label = "box",
  ) {}
}
console.log(new Box(2));
`,
  });
  expect(result["main.ts"]).toContain(`class Box {
  /** In pixels. */
  private readonly width: number;
  public label: string;

  constructor(
    width: number,
    label = "box",
  ) {
    this.width = width;
    this.label = label;
  }
}`);
});

test("under an old target, initializers run after parameter properties and uninitialized fields overwrite nothing", async () => {
  const result = await expectRunsFromSource(
    {
      "main.ts": `class View {
  constructor(protected width: number) { this.init(); }
  init() {}
}
class Panel extends View {
  colour!: string;
  static shared?: Panel;
  kind = "panel";
  onClick = () => this.height;
  area = this.width * this.height;
  sizes = [1].map(() => this.area);
  constructor(private height: number, public note?: string) {
    super(3);
  }
  override init() { this.colour = "red"; }
}
class Failure extends Error {
  constructor(public override message: string) { super(message); }
}
console.log(JSON.stringify([new Panel(2), new Failure("no")]), Object.keys(new Panel(2)), Object.keys(Panel));
`,
    },
    OLD_TARGET,
  );
  expect(result["main.ts"]).toContain('  kind = "panel";\n  onClick = () => this.height;\n  area: number;');
  expect(result["main.ts"]).toContain("declare colour: string;");
});

test("code without semicolons gets one only where it is required", async () => {
  const result = await expectRunsFromSource({
    "main.ts":
      "class List {\n\tconstructor(public size: number) {\n\t\t[size].forEach((n) => console.log(n))\n\t}\n}\nconst list = new List(1)\nconsole.log(list)\n",
  });
  expect(result["main.ts"]).toContain(
    "\tpublic size: number\n\n\tconstructor(size: number) {\n\t\tthis.size = size;\n",
  );
});

test("an assertion gets the parentheses that `as` needs, and no others", async () => {
  const result = await expectRunsFromSource({
    "main.ts": `const value: unknown = 2;
const make = () => <{ n: number }>{ n: 1 };
function get() {
  return <number> // Checked above.
    value;
}
console.log(<number>value * 2, -<number>value, <string><unknown>value, (<number>value).toFixed(), <const>[1], make(), get());
`,
  });
  expect(result["main.ts"]).toContain("() => ({ n: 1 }) as { n: number };");
  expect(result["main.ts"]).toContain(
    "((value as number) * 2, -(value as number), value as unknown as string, (value as number).toFixed(), [1] as const,",
  );
});

test("a parameter property that the base class has too is only declared", async () => {
  const result = await expectRunsFromSource({
    "main.ts": `class Base { constructor(public size?: number) {} }
class Sub extends Base { constructor(public size?: number) { super(1); } }
console.log(new Sub(2), new Sub());
`,
  });
  expect(result["main.ts"]).toContain("declare public size?: number;");
});

const SETTER = `class Base {
  list = [1];
  set size(value: number) { console.log("set", value); }
}
const Untyped = class extends (Base as any) {};
`;

test("under an old target, a base class keeps its setters and its values", async () => {
  await expectRunsFromSource(
    {
      "main.ts": `${SETTER}class ByParameter extends (Base as new () => object) { constructor(public size: number) { super(); } }
class ByField extends Untyped { size = 2; last = console.log("last"); constructor() { super(); } }
class Longer extends Base { list: number[] = this.withItem(); constructor(private item: number) { super(); }
  withItem() { return [...this.list, this.item]; } }
console.log(new ByParameter(1), new ByField(), new Longer(3));
`,
    },
    OLD_TARGET,
  );
});

test("a class gets a constructor for a field that would shadow a setter", async () => {
  const result = await expectRunsFromSource(
    {
      ...createCommonJsPackage(
        "meter",
        `function Meter(unit) { this.unit = unit; }
Object.defineProperty(Meter.prototype, "limit", { set(value) { console.log("limit", value); } });
exports.Meter = Meter;`,
        "export class Meter { constructor(unit: string); limit: number; unit: string }",
      ),
      "main.ts": `import { Meter } from "meter";
${SETTER}class Sub extends Untyped { size = 2; }
class Gauge extends Meter {
  unit = "bar";
  limit = 3; // At most.
}
class Plain extends Meter { unit = "m"; }
console.log(new Sub(), new Gauge("psi"), new Plain("ft"));
`,
    },
    OLD_TARGET,
  );
  expect(result["main.ts"]).toContain(`class Gauge extends Meter {
  unit = "bar";
  declare limit: number; // At most.

  constructor(...args: ConstructorParameters<typeof Meter>) {
    super(...args);
    this.limit = 3;
  }
}
class Plain extends Meter { unit = "m"; }`);
});

test("a field that would shadow a setter is a blocker where no constructor can assign it", async () => {
  const { declined } = await migrateToNode(
    { "main.ts": `${SETTER}export class Sub extends (Base as any) { size = 2; }` },
    OLD_TARGET,
  );
  expect(declined).toEqual([expect.stringMatching(/main.ts:6.*shadow the inherited setter/)]);
});

test("an unused parameter property remains an existing error as a field, and a type with `any` follows its value", async () => {
  const result = await migrateToNode(
    {
      "main.ts": `export class Store {
  static read = (): any => 1;
  constructor(private readonly unused: string, public read = Store.read) {}
}
`,
    },
    { compilerOptions: { noUnusedLocals: true } },
  );
  expect(result.declined).toEqual([]);
  expect(result["main.ts"]).toContain("public read: typeof Store.read;");
});
