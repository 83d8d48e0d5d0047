import type ts from "typescript";
import { getCompiler } from "../../compiler/compiler.ts";
import { Cache } from "../../file-system/cache.ts";
import { readText } from "../../file-system/disk.ts";
import { getRepositoryListing } from "../../project/file-listing.ts";
import { parseQuickly } from "../summary/summary.ts";
import { isJavaScriptFile, isTypeScriptFile, removeExtension } from "../../file-system/paths.ts";
import { isModuleMockCallee, containsModuleMockText } from "../../tools/module-mocks.ts";

/** A factory, or a file in `__mocks__`, that replaces a module in tests. */
export interface PackageMock {
  readonly specifier: string;
  /** A compiled default import then reads its `default` property instead of the whole object. */
  readonly hasEsModuleMark: boolean;
}

function findMocksInFile(file: string): PackageMock[] {
  const text = readText(file) ?? "";
  const [, mockedPath] = removeExtension(file).split("/__mocks__/");
  if (mockedPath === undefined && !containsModuleMockText(text)) return [];
  const ts = getCompiler();
  const tree = parseQuickly(file, text);
  if (mockedPath !== undefined) {
    const hasEsExports = ts.isExternalModule(tree) && !tree.statements.some(isExportEquals);
    return [{ specifier: mockedPath, hasEsModuleMark: hasEsExports || text.includes("__esModule") }];
  }
  const mocks: PackageMock[] = [];
  const pending: ts.Node[] = [tree];
  for (const node of pending) {
    ts.forEachChild(node, (child) => void pending.push(child));
    if (!ts.isCallExpression(node)) continue;
    const [path, factory] = node.arguments;
    // Some test runners also accept `import("…")` as the path.
    const literal = path && ts.isCallExpression(path) ? path.arguments[0] : path;
    if (factory && literal && ts.isStringLiteralLike(literal) && isModuleMockCallee(node.expression.getText(tree)))
      mocks.push({ specifier: literal.text, hasEsModuleMark: factory.getText(tree).includes("__esModule") });
  }
  return mocks;
}

const isExportEquals = (node: ts.Node): boolean =>
  getCompiler().isExportAssignment(node) && node.isExportEquals === true;

const mocksByRepository = new Cache<PackageMock[]>(20);

/** The mocks of `specifier` in the repository that contains `fromFile`. */
export function findPackageMocks(fromFile: string, specifier: string): PackageMock[] {
  const mocks = mocksByRepository.get(getRepositoryListing(fromFile).root, () =>
    getRepositoryListing(fromFile)
      .files.filter((file) => isJavaScriptFile(file) || isTypeScriptFile(file))
      .flatMap(findMocksInFile),
  );
  return mocks.filter((mock) => mock.specifier === specifier);
}
