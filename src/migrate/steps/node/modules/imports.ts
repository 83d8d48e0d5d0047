import ts from "../../../../compiler/typescript.cjs";
import { isFirstOnLine } from "../../../../text/lines.ts";
import { insertText, removeRange } from "../../../../text/text-edits.ts";
import type { RuntimeHelpers } from "../runtime-helpers.ts";
import type { FileRewrite } from "../source.ts";
import { BindingRewriter } from "./binding-rewriter.ts";
import { ImportBuilder } from "./import-builder.ts";
import { getInteropModule, type ImportPlan } from "./import-plan.ts";
import {
  getOriginalLoader,
  reportBypassedRequireExport,
  reportMissingPackage,
  rewriteDynamicImport,
} from "./interop.ts";
import { MODULE_BLOCKERS, MODULE_REPAIRS } from "./messages.ts";
import { rewriteImportSpecifier, rewriteInlineSpecifiers } from "./specifier-resolver.ts";
import { isRuntimeImport, type ModuleStatement } from "./statements.ts";

/** Adds `type` modifiers to `statement` without restructuring it. */
function markTypes(rewrite: FileRewrite, statement: ModuleStatement): void {
  const { node, names } = statement;
  const types = names.filter(({ needs, isMarked }) => needs === "type" && !isMarked);
  const isWhole = !isRuntimeImport(statement) || (!statement.literal && types.length === names.length);
  if (statement.isMarked || (types.length === 0 && isRuntimeImport(statement))) return;
  if (isWhole) rewrite.add(insertText(node.getStart() + "import".length, " type"));
  for (const name of names) {
    const { propertyName = name.local } = name.node as { propertyName?: ts.Node };
    if (isWhole && name.isMarked) rewrite.add(removeRange([name.node.getStart(), propertyName.getStart()]));
    else if (!isWhole && types.includes(name)) rewrite.add(insertText(name.node.getStart(), "type "));
  }
  for (const { local } of types) rewrite.addRepair(local.text, MODULE_REPAIRS.typeModifier());
}

function checkStarExport(rewrite: FileRewrite, { literal, resolution }: ModuleStatement, plan: ImportPlan): void {
  const { checker } = rewrite.source;
  const module = resolution && getInteropModule(rewrite.source, resolution, plan);
  const symbol = literal && module && checker.getSymbolAtLocation(literal);
  const values = symbol ? checker.getTypeOfSymbol(symbol).getProperties() : [];
  const lost = values.find(({ name }) => name !== "default" && !module?.hasExport(name));
  if (lost && literal && !module?.isEsModule)
    rewrite.addBlocker(literal, literal.text, MODULE_BLOCKERS.undetectedExport({ name: lost.name }));
}

export function rewriteImports(rewrite: FileRewrite, plan: ImportPlan, helpers: RuntimeHelpers): void {
  const { source } = rewrite;
  const { tree, style } = source;
  const reservedNames = new Set<string>();
  const statements = plan.statements.get(source) ?? [];
  const moduleStatements = new Set<ts.Node>(statements.flatMap(({ node, literal }) => (literal ? node : [])));
  for (const statement of statements) {
    const { node, literal, resolution, names } = statement;
    if (literal && resolution) rewriteImportSpecifier(rewrite, literal, resolution);
    if (tree.isDeclarationFile || node.parent !== tree) continue;
    if (!literal || !resolution) {
      markTypes(rewrite, statement);
      continue;
    }
    if (resolution.blocker && isRuntimeImport(statement)) rewrite.addBlocker(literal, literal.text, resolution.blocker);
    if (isRuntimeImport(statement) && !plan.staysCommonJs(source.file) && !source.file.endsWith(".cts")) {
      const isStarExport = ts.isExportDeclaration(node) && !node.exportClause;
      const valueNames = names.filter(({ needs }) => needs !== "type").map(({ imported }) => imported);
      reportBypassedRequireExport(rewrite, literal, isStarExport ? ["*"] : valueNames);
      if ((isStarExport || valueNames.length > 0) && resolution.file === undefined)
        reportMissingPackage(rewrite, literal);
    }
    if (resolution.specifier.endsWith(".wasm") && getOriginalLoader(source) !== "node" && isRuntimeImport(statement))
      for (const { local } of names.filter(({ imported }) => imported === "default"))
        rewrite.addBlocker(local, literal.text, MODULE_BLOCKERS.wasmDefault());
    if (ts.isExportDeclaration(node) && !node.exportClause && isRuntimeImport(statement))
      checkStarExport(rewrite, statement, plan);
    const originalAttributes = (node as { attributes?: ts.Node }).attributes?.getText().replace(/^assert/, "with");
    const attributes =
      originalAttributes ??
      (resolution.specifier.endsWith(".json") && isRuntimeImport(statement)
        ? `with { type: ${source.quoteString("json")} }`
        : undefined);
    const result = new ImportBuilder(rewrite, statement, reservedNames);
    const bindings = new BindingRewriter(rewrite, statement, result, plan, helpers);
    bindings.rewriteBindings();
    const { hasInteropChange } = bindings;
    // An inline `type` modifier is not allowed on a default or namespace binding.
    const isUnmarkable =
      names.length > 1 &&
      names.some(({ node: item, needs }) => needs === "type" && !ts.isImportOrExportSpecifier(item));
    if (hasInteropChange || isUnmarkable || ts.isImportEqualsDeclaration(node)) {
      result.writeStatement(literal, attributes === undefined ? "" : ` ${attributes}`);
      if (hasInteropChange) rewrite.addRepair(literal.text, MODULE_REPAIRS.defaultImport());
      else rewrite.addRepair(literal.text, MODULE_REPAIRS.importSyntax());
    } else {
      markTypes(rewrite, statement);
      const end = (node as { attributes?: ts.Node }).attributes?.end ?? literal.end;
      if (attributes !== undefined && attributes !== tree.text.slice(literal.end, end).trim())
        rewrite.add({ range: [literal.end, end], text: ` ${attributes}` });
    }
    if (result.constants.length === 0) continue;
    const following = tree.statements.slice(tree.statements.indexOf(node));
    const last = following.find((_, index) => !moduleStatements.has(following[index + 1] ?? tree)) ?? node;
    const end = ts.getTrailingCommentRanges(tree.text, last.end)?.at(-1)?.end ?? last.end;
    const isFirst = !reservedNames.has(String(end)) && isFirstOnLine(tree.text, last.getStart());
    reservedNames.add(String(end));
    rewrite.add(
      insertText(
        end,
        (isFirst ? style.lineBreak : "") +
          result.constants.map((line) => style.lineBreak + line + style.semicolon).join(""),
      ),
    );
  }
  for (const [call, resolution] of rewriteInlineSpecifiers(rewrite, plan.resolver)) {
    const module = getInteropModule(source, resolution, plan);
    if (module) rewriteDynamicImport(rewrite, call, module, plan.hasRunnerInterop ? helpers : undefined);
  }
}
