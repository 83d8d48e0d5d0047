import { testRule, generateLines, toWindowsText } from "../support/rule-tester.js";

const AGE = "export default function getAge() { return 30; }";
const createRenameCase = (target, name) => ({
  files: { "b.ts": target },
  code: 'import type «Other» from "./b";\nexport type { Other as Mine };',
  output: `import type ${name} from "./b";\nexport type { ${name} as Mine };`,
});

testRule("consistent-default-import", {
  defaults: { files: { "age.ts": AGE }, errors: "otherName" },
  valid: {
    "the declared name": 'import getAge from "./age";',
    "a name that several defaults share": {
      files: {
        "users.ts": "const router = 1;\nexport default router;",
        "posts.ts": "const router = 2;\nexport default router;",
      },
      code: 'import userRoutes from "./users";',
    },
    ...Object.fromEntries(
      [
        ["runMigrations", "run", "migrations/run"],
        ["applyChanges", "main", "b"],
        ["migrate", "run", "migrations/index"],
        ["resolvers", "items", "resolvers"],
        ["FinanceImage", "SvgUndrawFinanceTqcd", "b"],
      ].map(([localName, declaredName, path]) => [
        `${declaredName} is a worse name than ${localName}`,
        {
          files: { [`${path}.ts`]: `export default function ${declaredName}() {}` },
          code: `import ${localName} from "./${path}";`,
        },
      ]),
    ),
    "anonymous defaults": {
      files: {
        "a.ts": "export default () => 1;",
        "b.ts": "export default class {}",
        "c.ts": "const c = 1;\nexport default wrap(c);",
        "d.d.ts": "declare const _default: 1;\nexport default _default;",
      },
      code: generateLines(4, (n) => `import x${n} from "./${"abcd"[n]}";`),
    },
    "packages and missing files": {
      files: { "node_modules/kit/index.d.ts": "export default function kit(): void;" },
      code: 'import a from "kit";\nimport b from "./gone";',
    },
    "the name is declared here": 'import years from "./age";\ninterface getAge {}',
    "the name is a global that is used here": 'import years from "./age";\ngetAge();',
    "the name would be captured": 'import years from "./age";\n(getAge: 1) => years();',
    "the name would be an HTML tag": { file: "a.tsx", code: 'import Age from "./age";\n<Age />;' },
    "the compiler needs the prefix": 'import _age from "./age";',
    "the default is the whole of a CommonJS module": {
      kind: "esm",
      files: { "b.cts": AGE },
      code: 'import b from "./b.cjs";\nb.default();',
    },
    "Jest needs the prefix": 'import mockAge from "./age";\njest.mock("./b", () => ({ age: mockAge }));',
  },
  invalid: {
    "keys and exports keep their names": {
      code: toWindowsText(
        'import «years» from "./age";\nconsole.log({ years }, years() as ReturnType<typeof years>);\nexport { years };',
      ),
      errors: { messageId: "otherName", data: { local: "years", name: "getAge" } },
      output: toWindowsText(
        'import getAge from "./age";\nconsole.log({ years: getAge }, getAge() as ReturnType<typeof getAge>);\nexport { getAge as years };',
      ),
    },
    "an export that has the new name already": {
      code: 'import «years» from "./age";\nexport { years as getAge };',
      output: 'import getAge from "./age";\nexport { getAge };',
    },
    "a global type that shares the name of an imported function": {
      code: 'import «Date» from "./age";\nexport let day: Date;\nconsole.log(Date());',
      output: 'import getAge from "./age";\nexport let day: Date;\nconsole.log(getAge());',
    },
    "a name that is less specific, or outdated": {
      files: { "user.ts": "export default function fetchUser() {}" },
      code: 'import «age» from "./age";\nimport «getUser» from "./user";',
      output: 'import getAge from "./age";\nimport fetchUser from "./user";',
    },
    "default as": {
      code: 'import { default as «years» } from "./age";\nconsole.log(years());',
      output: 'import { default as getAge } from "./age";\nconsole.log(getAge());',
    },
    "an interface": createRenameCase("export default interface Shape {}", "Shape"),
    "a name that is exported afterwards": createRenameCase("class Cart {}\nexport default Cart;", "Cart"),
    "as default": createRenameCase("enum Size {}\nexport { Size as default };", "Size"),
    "both tags of an element": {
      file: "a.tsx",
      compilerOptions: { jsx: "preserve", noImplicitAny: false },
      files: { "card.ts": "export default function Card() { return null; }" },
      code: 'import «Tile» from "./card";\n<Tile><Tile /></Tile>;',
      output: 'import Card from "./card";\n<Card><Card /></Card>;',
    },

    "many, after many that are suppressed": {
      files: Object.fromEntries(Array.from({ length: 12 }, (_, n) => [`f${n}.ts`, `export default class C${n} {}`])),
      code: `/* eslint-disable */\n${generateLines(55, (n) => `import a${n} from "./age";`)}\n/* eslint-enable */\n${generateLines(12, (n) => `import «x${n}» from "./f${n}";`)}`,
      output: `/* eslint-disable */\n${generateLines(55, (n) => `import a${n} from "./age";`)}\n/* eslint-enable */\n${generateLines(12, (n) => `import C${n} from "./f${n}";`)}`,
    },
    "a use in JSDoc": {
      file: "a.js",
      code: 'import «years» from "./age";\n/** @type {typeof years} */\nlet f;',
      errors: "hiddenUse",
    },
    "the JSX factory": {
      file: "a.tsx",
      code: '/** @jsx make */\nimport «make» from "./age";\n<p />;',
      errors: "hiddenUse",
    },
  },
});
