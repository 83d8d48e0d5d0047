import path from "node:path";
import { isBuiltBefore } from "../../../compiler/older-compilers.ts";
import { getDirectory, withSlashes } from "../../../file-system/paths.ts";
import { detectLineBreak } from "../../../text/lines.ts";
import { getRepository } from "../../engine/repository/repository.ts";
import { CONFIG_HEADER } from "../scripts/build/config-templates.ts";
import { PackageEditor } from "../../engine/workspace/package-editor.ts";
import type { Project } from "../../engine/workspace/project.ts";
import type { Snapshot } from "../../engine/workspace/snapshot.ts";

/** Returns the Rollup config that a script migration generated for `tsconfig`, in this run or an earlier one. */
export function findRollupConfig(snapshot: Snapshot, tsconfig: string): string | undefined {
  const manifest = new PackageEditor(snapshot, tsconfig);
  const compileCommand = new RegExp(`tsc -p \\W*${RegExp.escape(manifest.getRelativePath(tsconfig))}`);
  return [...snapshot.changes.keys(), ...getRepository(snapshot.workspace).files].find((file) => {
    const text = (file.endsWith(".config.mjs") && snapshot.getText(file)) || "";
    const packagePath = withSlashes(path.relative(getDirectory(file), manifest.directory));
    return (
      text.startsWith(CONFIG_HEADER) &&
      (packagePath === "" || text.includes(`package: "${packagePath}"`)) &&
      compileCommand.test(text)
    );
  });
}

/**
 * Adds an ES5 plugin to the generated Rollup `config`. It uses TypeScript 6, from the package named `compiler`, because
 * no other tool emits classes as the old compiler did, or calls the project's own helpers.
 */
export function addEs5Plugin(config: string, compiler: string, projects: readonly Project[]): string {
  const includeIf = (condition: boolean, text: string): string => (condition ? text : "");
  const flags = ["downlevelIteration", "noEmitHelpers"].map((key) =>
    includeIf(
      projects.some(({ config: { options } }) => options[key] === true),
      `, ${key}: true`,
    ),
  );
  const hasOwnHelper = projects.some(({ sources }) =>
    [...sources.values()].some(({ text }) => /^export var __[a-z]/m.test(text)),
  );
  const isShared = config.includes("bundle.package");
  const enumeratesAccessors = isBuiltBefore(3, 9);
  const plugin = `
/** Transpiles the bundle to ES5 with TypeScript 6, since 7 cannot. Old scripts may call and enumerate its classes. */
function toEs5() {
  const ts = createRequire(${isShared ? 'path.resolve("package.json")' : "import.meta.url"})(${JSON.stringify(compiler)});
  const compilerOptions = { target: "es5", alwaysStrict: false, sourceMap: true${flags.join("")} };${includeIf(
    enumeratesAccessors,
    `
  // Before TypeScript 3.9, a class's accessors were enumerable too.
  const enumerable = (context) =>
    function visit(node) {
      const isOurs = node.pos < 0 && ts.isPropertyAssignment(node) && node.name.text === "enumerable";
      if (isOurs) return ts.factory.createPropertyAssignment(node.name, ts.factory.createTrue());
      return ts.visitEachChild(node, visit, context);
    };`,
  )}
  function renderChunk(code) {
    const output = ts.transpileModule(code, { fileName: "bundle.js", compilerOptions${includeIf(enumeratesAccessors, ", transformers: { after: [enumerable] }")} });
    ${hasOwnHelper ? "let" : "const"} text = output.outputText.replace(/\\/\\/# sourceMappingURL=.*$/, "");${includeIf(
      hasOwnHelper,
      `
    // A helper that a source file defines overrides the compiler's, from that line on.
    for (const [, name] of text.matchAll(/^var (__\\w+) = /gm)) text = text.replace(\` var \${name} = \`, \`     \${name} = \`);`,
    )}
    return { code: text, map: output.sourceMapText };
  }
  return { name: "es5", renderChunk };
}
`;
  const lineBreak = detectLineBreak(config);
  const call = `${includeIf(config.includes("es5: true"), "bundle.es5 && ")}toEs5(),`;
  const edited = config
    .replace(/^import fs .*/m, `$&${lineBreak}import { createRequire } from "node:module";`)
    .replace(/plugins: \[(\s*)/, `$&${call}$1`);
  return edited + plugin.replaceAll("\n", lineBreak);
}
