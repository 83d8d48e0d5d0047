import ts from "../../../compiler/typescript.cjs";
import { resolvePath, getDirectory, isRelative, removeExtension } from "../../../file-system/paths.ts";

/** A file that Node cannot run as an ES module, in a subdirectory of a test directory. */
const INPUT_PATH = /\/(tests?|specs?|__tests__|_*fixtures?_*)\/.*(?<!\.(test|spec|d))\.(cts|tsx)$/;

function containsTests({ statements }: ts.SourceFile): boolean {
  return statements.some(
    (statement) =>
      ts.isExpressionStatement(statement) &&
      ts.isCallExpression(statement.expression) &&
      /^(describe|suite|test|it)\b/.test(statement.expression.getText()),
  );
}

/** Returns the `.cts` and `.tsx` files among `sources` that tests read as data: no other source imports them. */
export function findTestInputs(directory: string, sources: ReadonlyMap<string, { tree: ts.SourceFile }>): string[] {
  const inputs = new Set<string>();
  for (const [file, { tree }] of sources) {
    if (INPUT_PATH.test(file.slice(directory.length)) && !containsTests(tree)) inputs.add(file);
  }
  if (inputs.size === 0) return [];

  const importers = new Set(sources.keys()).difference(inputs);
  for (const importer of importers) {
    const { importedFiles } = ts.preProcessFile(sources.get(importer)?.tree.text ?? "", true, true);
    for (const { fileName } of importedFiles) {
      // The part of an alias after its first segment ends the path of its target.
      const stem = removeExtension(
        isRelative(fileName) ? resolvePath(getDirectory(importer), fileName) : fileName.replace(/^[^/]*/, ""),
      );
      const imported = [...inputs].filter(
        (input) => stem !== "" && [stem, `${stem}/index`].some((suffix) => removeExtension(input).endsWith(suffix)),
      );
      for (const input of imported) {
        inputs.delete(input);
        importers.add(input);
      }
    }
  }
  return [...inputs];
}
