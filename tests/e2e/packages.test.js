import { expect, test } from "vitest";
import { installPackages, ONE_LINE_CONFIG } from "./support/install.js";
import { HIGHEST, POPULAR } from "./support/versions.js";

/** Prints, for each package, the names that `require` returns and those that Node does not expose to `import`. */
const LIST_EXPORTS_SCRIPT = `import { createRequire } from "node:module";
const answers = {};
for (const name of process.argv.slice(2)) {
  const [imported, required] = [await import(name), createRequire(import.meta.url)(name)];
  const isCommonJs = imported.default === required && "module.exports" in imported && !import.meta.resolve(name).endsWith(".mjs");
  const all = [...Object.keys(imported), ...(isCommonJs ? Object.keys(required) : [])];
  const names = [...new Set(all)].filter((key) => /^[\\w$]+$/.test(key) && key !== "default");
  answers[name] = { names, unseen: names.filter((key) => !(key in imported)) };
}
console.log(JSON.stringify(answers));
`;

test("valid-commonjs-import reports the names that Node cannot detect, and the fixed imports load", async () => {
  const project = (await installPackages("popular", { eslint: HIGHEST.eslint, ...POPULAR }))({
    "package.json": '{ "type": "module" }',
    "eslint.config.mjs": ONE_LINE_CONFIG.replace("recommended", "node"),
    "ask.js": LIST_EXPORTS_SCRIPT,
  });
  const exportsByPackage = Object.entries(
    JSON.parse((await project.run("node", ["ask.js", ...Object.keys(POPULAR)])).stdout),
  );
  const expected = exportsByPackage.flatMap(([name, { names, unseen }], index) => {
    const specifiers = names.map((key, at) => `${key} as name${at},\n`).join("");
    const uses = names.map((_, at) => `name${at}`).join(", ");
    project.write({ [`src/${index}.js`]: `import {\n${specifiers}} from "${name}";\nexport const all = [${uses}];\n` });
    return unseen.map((key) => `src/${index}.js:${names.indexOf(key) + 2} valid-commonjs-import`);
  });
  expect(expected.length).toBeGreaterThan(500);
  expect(await project.lint(["src"])).toEqual(expected.sort());

  expect(await project.lint(["--fix", "src"])).toEqual([]);
  project.write({ "main.js": exportsByPackage.map((_, index) => `import "./src/${index}.js";\n`).join("") });
  expect(await project.run("node", ["--no-warnings", "main.js"])).toMatchObject({ status: 0 });
});
