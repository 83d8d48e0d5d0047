import { REQUIRE_MOCKS } from "../../../../tools/catalog/require-mocks.ts";
import { removeWithLines } from "../../../../text/text-edits.ts";
import { getInnerExpression } from "../../../../compiler/nodes.ts";
import ts from "../../../../compiler/typescript.cjs";
import { getAssignedKey } from "../../../../tools/support/config-editor.ts";
import type { FileRewrite, IndexedSource } from "../source.ts";
import { getCalleeText } from "./interop.ts";
import type { SpecifierResolution, SpecifierResolver } from "./specifier-resolver.ts";
import type { ModuleStatement } from "./statements.ts";
import type { ModuleRunner } from "../../../../tools/declaration.ts";
import { findModuleRunner, usesMockApi } from "../../../../tools/module-runners.ts";
import { MODULE_BLOCKERS, MODULE_REPAIRS } from "./messages.ts";

/* Handles tests that mock a module or one of its members. */

export interface FactoryMock {
  readonly call: ts.CallExpression;
  readonly resolution: SpecifierResolution;
  readonly factory: ts.Expression;
  readonly runner: ModuleRunner;
}

/** Returns the module mocks in `source` that have a factory. */
export function findFactoryMocks(source: IndexedSource, resolver: SpecifierResolver): FactoryMock[] {
  if (!usesMockApi(source.identifiers)) return [];
  return source.getNodes<ts.CallExpression>(ts.SyntaxKind.CallExpression).flatMap((call) => {
    const [path, factory] = call.arguments;
    const isMock = path && factory && ts.isStringLiteralLike(path) && ts.isFunctionLike(factory);
    const runner = isMock && findModuleRunner(getCalleeText(call), "factoryMethods");
    return runner ? { call, factory, runner, resolution: resolver.resolveSpecifier(source, path.text) } : [];
  });
}

function getFactoryResult(factory: ts.Expression): ts.Node | undefined {
  const { body } = factory as ts.ArrowFunction | ts.FunctionExpression;
  const last = ts.isBlock(body) ? body.statements.at(-1) : undefined;
  const value = last && ts.isReturnStatement(last) ? last.expression : body;
  return value && getInnerExpression(value);
}

/** Makes `factory` supply the default export, for a package that is now read through its default import. */
export function wrapMockInDefault(rewrite: FileRewrite, { call, resolution, factory, runner }: FactoryMock): void {
  const result = getFactoryResult(factory);
  const properties = result && ts.isObjectLiteralExpression(result) ? result.properties : undefined;
  const mark = properties?.find((property) => getAssignedKey(property) === "__esModule");
  // Without `__esModule`, `module.exports` is the default export already.
  if (runner.factoryReturnsExports && !mark) return;
  if (!result || !properties || properties.some(({ name }) => name?.getText() === "default")) {
    const isDone = properties?.every(({ name }) => /^(default|__esModule)$/.test(name?.getText() ?? ""));
    if (!isDone) rewrite.addBlocker(call, resolution.specifier, MODULE_BLOCKERS.mockWithoutDefault());
    return;
  }
  if (runner.factoryReturnsExports && mark) {
    const end = properties[properties.indexOf(mark) + 1]?.pos ?? properties.end;
    rewrite.add(removeWithLines(rewrite.source.tree.text, [mark.getStart(), end]));
  } else rewrite.wrap(result, "{ default: ", " }");
  rewrite.addRepair(resolution.specifier, MODULE_REPAIRS.mockFactory());
}

/** Reports a blocker for each mock that depends on the cache of `require`. */
export function reportRequireMocks(rewrite: FileRewrite, statements: readonly ModuleStatement[]): void {
  for (const { literal } of statements)
    if (literal && REQUIRE_MOCKS.has(literal.text))
      rewrite.addBlocker(literal, literal.text, MODULE_BLOCKERS.requireMock());
  for (const node of rewrite.source.getNodes<ts.DeleteExpression>(ts.SyntaxKind.DeleteExpression))
    if (/^require\.cache\[[^]*\.ts["']/.test(node.expression.getText()))
      rewrite.addBlocker(node, "require.cache", MODULE_BLOCKERS.requireCache());
}
