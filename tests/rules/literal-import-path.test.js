import { testRule, generateLines, toWindowsText } from "../support/rule-tester.js";

const files = {
  "lib/b.ts": `
    export const x = 1;
    export function start(quietly?: boolean) { console.log("started"); }
    export const twice = (n: number) => n * 2;
    export interface Shape {}
    export const enum Flag { On }
    export { stop as halt } from "./c";
    export * from "./c";
    export default class B {}`,
  "lib/c.ts": "export const stop = () => 0;",
  "node.d.ts": `
    declare function require(path: string): any;
    declare module "node:module" { export function createRequire(url: string): (path: string) => unknown; }`,
};
const PIECES = '«"./lib/" + "b"»';
const insertPath = (code, path) => `${code.replaceAll("PATH", path)}\nexport {};`;
const createJoinCase = (code) => ({ code: insertPath(code, PIECES), output: insertPath(code, '"./lib/b"') });
const createSuggestionCase = (code, breaks) => ({
  code: insertPath(code, PIECES),
  errors: { messageId: "getsTypes", suggestions: { useLiteral: { output: insertPath(code, '"./lib/b"'), breaks } } },
});
const createSplitCase = (code, output) => ({
  code,
  errors: { messageId: "computed", suggestions: { splitConditional: output } },
});

const createBundlerCase = (manifest, code, file = "main.ts") => ({
  options: { allowBundledGlobs: true },
  compilerOptions: { module: "esnext", moduleResolution: "bundler", noEmit: true },
  files: { "package.json": JSON.stringify({ type: "module", ...manifest }) },
  file,
  code,
});
const VITE = { devDependencies: { vite: "*" } };
const VITEST = { devDependencies: { vitest: "*" } };
const GLOB = "import(`./locales/${name}.json`);";
const REPORTED_GLOB = "import(«`./locales/${name}.json`»);";
const createJavaScriptCase = (code, checkJs) => ({
  options: { allowUncheckedJavaScript: true },
  compilerOptions: { allowJs: true, checkJs },
  file: "load.js",
  code,
});

testRule("literal-import-path", {
  defaults: { files, errors: "computed" },
  valid: {
    literals: 'import("a"); import(`a`); require("a" as const); import("a" satisfies string, { with: options });',
    "locals called require": `
      function f(require) { require(name); }
      { const require = pick(); require(name); }
      define((require) => require(name));`,
    "other functions":
      'require.resolve(name); loader.require(name); require(); require(["a"], run); require(list, run);',
    "another library's createRequire": 'import { createRequire } from "kit";\ncreateRequire(url)(name);',
    "a bundler's opt-out":
      "import(/* webpackIgnore: true */ a); import(/* @vite-ignore */ a); require(a /* webpackIgnore:true */);",
    "globs with allowGlobs": {
      options: { allowGlobs: true },
      code: "import(`./i18n/${a}.json`); import(`../${a}/${b}.ts`);",
    },
    "templates that Vite expands": createBundlerCase(VITE, `${GLOB} import(\`@/pages/\${name}.vue\`);`),
    "a template in a test that Vitest loads": createBundlerCase(VITEST, GLOB, "main.test.ts"),
    "a concatenation that webpack expands": createBundlerCase(
      { scripts: { build: "webpack" } },
      'require("dayjs/locale/" + name);',
    ),
    "paths from the file system": {
      options: { allowFileSystemPaths: true },
      code: `
        import path, { join as joinPaths } from "node:path";
        import * as url from "url";
        const { resolve } = require("path");
        import(url.pathToFileURL(name).href); import(url.pathToFileURL(name).toString());
        require(path.posix.join(a, b)); require(joinPaths(a, b)); require(resolve(a)); require(require.resolve(a));
        import(import.meta.resolve(a)); import(new URL(a, base).href); require(__dirname + "/" + a);
        const { href } = url.pathToFileURL(name);
        import(\`\${href}?t=\${Date.now()}\`); import(\`file://\${name}\`);
        import(\`./\${path.relative(import.meta.dirname, name)}\`);
        let target = name;
        if (isRelative) target = path.resolve(name);
        import(target);
        function toUrl(file) { return url.pathToFileURL(file).href; }
        import(toUrl(name));`,
    },
    "JavaScript without checkJs": createJavaScriptCase("import(name);", false),
    "JavaScript with @ts-nocheck": createJavaScriptCase("// @ts-nocheck\nimport(name);", true),
    "a second argument that may be a callback":
      "require(list, () => {}); const run = function () {}; require(list, run);",
    "allowed prefixes": {
      options: { allow: ["^@app/", "^\\./plugins/"] },
      code: 'const directory = "./plugins";\nimport(`@app/${a}`); require(directory + "/" + a);',
    },
  },
  invalid: {
    "computed paths":
      'import(«a»); require(«"./x/" + a»); import(«`./${a}.json`»); require?.(«join(a)»); import(«a as "b"»);',
    "a second argument that is no callback":
      'const options = {}; require(«a», "utf8"); require(«a», options); require(«a», undefined);',
    "paths that Vite does not expand": createBundlerCase(
      VITE,
      'import(«`./a/${b}`»); import(«`${a}.js`»); import(«"./a/" + b + ".js"»);',
    ),
    "a template without a bundler": createBundlerCase({}, REPORTED_GLOB),
    "a template outside the tests that Vitest loads": createBundlerCase(VITEST, REPORTED_GLOB),
    "a template in a test that Jest loads": createBundlerCase(
      { devDependencies: { jest: "*", webpack: "*" } },
      REPORTED_GLOB,
      "main.test.ts",
    ),
    "a template in a program that a loader starts": createBundlerCase(
      { ...VITE, scripts: { start: "tsx server.ts" } },
      REPORTED_GLOB,
    ),
    "a template in a script that a loader runs": createBundlerCase(
      { scripts: { build: "vite build", seed: "tsx main.ts" } },
      REPORTED_GLOB,
    ),
    "a template in a file that Node runs": createBundlerCase(
      { scripts: { build: "vite build", seed: "node main.ts" } },
      REPORTED_GLOB,
    ),
    "specifiers that are no file system paths": {
      options: { allowFileSystemPaths: true },
      code: `
        import path from "node:path";
        import { resolve } from "./lib/b";
        import(«\`./commands/\${path.join(a, b)}.js\`»); import(«resolve(a)»); import(«parts.join("/")»);
        function load(path) { import(«path.join("/")»); }
        let first = second, second = first;
        import(«first»);`,
    },
    "JavaScript with checkJs": createJavaScriptCase("import(«name»);", true),
    "JavaScript with @ts-check": createJavaScriptCase("// @ts-check\nimport(«name»);", false),
    "import.defer": "import.defer(«a»);",
    "an opt-out that is off or elsewhere": "import(/* webpackIgnore: false */ «a»); /* @vite-ignore */ import(«a»);",
    "a declared require is the real one": "declare const require: any;\nrequire(«a»);",
    "every form of creating a require function": `
      import Module, { createRequire as make } from "node:module";
      const one = make(url), two = Module.createRequire(url);
      const { createRequire } = await import("module");
      const require = createRequire(url);
      one(«a»); two(«a»); require(«a»); make(url)(«a»);`,
    "paths that are not globs": {
      options: { allowGlobs: true },
      code: 'import(«`${a}.json`»); import(«`./a/${b}`»); import(«`kit/${a}.js`»); import(«"./a/" + b + ".js"»);',
    },
    "patterns match only the static prefix": { options: { allow: ["plugins"] }, code: 'import(«a + "/plugins"»);' },
    "variables and cycles are no constants": 'let a = "./a"; const b = c, c = b; import(«a»); import(«b»);',

    "joins when the module is not used": createJoinCase("void import(PATH).catch(() => {});"),
    "joins when exports are only printed": createJoinCase(
      "import(PATH).then((b) => console.log(b.x, b.default, typeof b));",
    ),
    "joins when a function is called without arguments": createJoinCase(
      "import(PATH).then((b) => b.start()).catch(() => {});",
    ),
    "joins through await, constants and export *": createJoinCase(
      "(async () => { const b = await import(PATH); const { stop, x: y } = b; console.log(stop(), y); })();",
    ),
    "joins through a re-export": createJoinCase("import(PATH).then(function (b) { return b.halt(); });"),
    "joins when the module stays any": createJoinCase("import(PATH).then((b: any) => b.gone?.(1));"),
    "joins a require, which stays any in TypeScript": createJoinCase("console.log(require(PATH).gone);"),
    "joins in unchecked JavaScript": { ...createJoinCase("export const b = import(PATH);"), file: "a.js" },
    "keeps comments and quotes, and drops parentheses": {
      code: toWindowsText("import(/* chunk */ («'./lib/' /* here */ + `${'b'}`»))\nexport {}\n"),
      output: toWindowsText("import(/* chunk */ /* here */ './lib/b')\nexport {}\n"),
    },
    "many, one of them suppressed": {
      code: `import("./lib/" + "b"); // eslint-disable-line\n${generateLines(15, () => `import(${PIECES});`)}`,
      output: `import("./lib/" + "b"); // eslint-disable-line\n${generateLines(15, () => 'import("./lib/b");')}`,
    },

    "a member that is not exported": createSuggestionCase("import(PATH).then((b) => console.log(b.gone));", "TS2339"),
    "a member that is a type": createSuggestionCase("import(PATH).then(({ Shape }) => {});", "TS2339"),
    "a const enum": createSuggestionCase("import(PATH).then((b) => console.log(b.Flag));", "TS2475"),
    "a callback that declares this": createSuggestionCase(
      "import(PATH).then(function (this: any, b) { b.gone; });",
      "TS2339",
    ),
    "a value that only some paths return": {
      ...createSuggestionCase("import(PATH).then((b) => { if (Date.now()) return b.x; });", "TS7030"),
      compilerOptions: { noImplicitReturns: true },
    },
    "a call that lacks an argument": createSuggestionCase("import(PATH).then((b) => b.twice());", "TS2554"),
    "a call with an argument": createSuggestionCase('import(PATH).then((b) => b.twice("2"));', "TS2345"),
    "a value that is checked against a type": createSuggestionCase(
      "import(PATH).then((b) => { const s: string = b.x; });",
      "TS2322",
    ),
    "a value that is passed down the chain": createSuggestionCase(
      "import(PATH).then((b) => b.x).then((x) => x.length);",
      "TS2339",
    ),
    "an assignment to an export": createSuggestionCase("async () => { (await import(PATH)).x = 2; };", "TS2540"),
    "a module that is exposed to other files": createSuggestionCase("export const load = () => import(PATH);"),
    "a file that is new to the compilation": {
      ...createSuggestionCase("import(PATH).catch(() => {});", "TS2322"),
      files: {
        "lib/b.ts": "export const x: string = 1;",
        "tsconfig.json": '{ "compilerOptions": { "module": "commonjs", "lib": ["es2022"] }, "include": ["*.ts"] }',
      },
    },
    ...Object.fromEntries(
      Object.entries({
        "a package that may be optional": ['"opt" + "ional"', '"optional"', "TS2307"],
        "a path that does not resolve": ['"./lib/" + "gone"', '"./lib/gone"', "TS2307"],
        "a script": ['"./no" + "de"', '"./node"', "TS2306"],
        "an extension that the compiler rejects": ['"./lib/b" + ".ts"', '"./lib/b.ts"', "TS5097"],
        "a constant": ["`${directory}/b`", '"./lib/b"'],
      }).map(([name, [path, literal, breaks]]) => {
        const createSource = (argument) => `const directory = "./lib";\nexport const load = () => import(${argument});`;
        const useLiteral = { output: createSource(literal), breaks };
        return [
          name,
          { code: createSource(`«${path}»`), errors: { messageId: "computed", suggestions: { useLiteral } } },
        ];
      }),
    ),

    "a condition is split": createSplitCase(
      'export const load = (c: number) => import(/* lazy */ «c ? "./lib/b" : c > 1 ? `./lib/c` : "./lib/b"»);',
      'export const load = (c: number) => c ? import(/* lazy */ "./lib/b") : c > 1 ? import(/* lazy */ `./lib/c`) : import(/* lazy */ "./lib/b");',
    ),
    "a split condition keeps its precedence": createSplitCase(
      'export const f = async (c: boolean) => await import(«c ? "./lib/b" : "./lib/c"»);',
      'export const f = async (c: boolean) => await (c ? import("./lib/b") : import("./lib/c"));',
    ),
    "a split condition does not continue the line above": createSplitCase(
      'export const c = Date.now()\nimport(«c ? "./lib/b" : "./lib/c"»)',
      'export const c = Date.now()\n;(c ? import("./lib/b") : import("./lib/c"))',
    ),
    "a split condition drops parentheses, which the compiler would not follow": createSplitCase(
      'export const f = (c: boolean) => import((«c ? ("./lib/b") : "./lib/c"»));',
      'export const f = (c: boolean) => c ? import("./lib/b") : import("./lib/c");',
    ),
    "a split condition stays inside an else branch": createSplitCase(
      'export function f(c: boolean) { if (c) {} else import(«c ? "./lib/b" : "./lib/c"»); }',
      'export function f(c: boolean) { if (c) {} else (c ? import("./lib/b") : import("./lib/c")); }',
    ),
    "a branch that is computed": 'import(«c ? "./a" : b»);',
  },
});
