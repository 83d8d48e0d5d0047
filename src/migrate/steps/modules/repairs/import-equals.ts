import { type ImportEqualsNode, ALIAS_BLOCKER_TEMPLATES } from "../../../../estree/edits/equals/alias-checks.ts";
import { replaceAlias } from "../../../../estree/edits/equals/replace-alias.ts";
import {
  replaceRequire,
  REQUIRE_BLOCKER_TEMPLATES,
  getRequireUsage,
} from "../../../../estree/edits/equals/replace-require.ts";
import { isDeclarationEmitEnabled } from "../../../../project/compiler-options.ts";
import { findTsconfig } from "../../../../project/tsconfig.ts";
import { resolveAliasTarget } from "../../../../analysis/graph/alias-target.ts";
import type { Entity } from "../../../../analysis/graph/entities.ts";
import { getDeclarationFacts } from "../../../../analysis/summary/declaration-facts.ts";
import { analyzeRequiredModule } from "../../../../analysis/packages/required-module.ts";
import { getModuleSpecifier } from "../../../../estree/syntax/modules/imports.ts";
import { getDottedPath } from "../../../../estree/syntax/names/access.ts";
import { getNodesAtPosition } from "../../../engine/nodes.ts";
import ts from "../../../../compiler/typescript.cjs";
import { type StrategyBlocker, toStrategyBlocker } from "../read/blockers.ts";
import type { ModuleAnalysis } from "../read/module-analysis.ts";
import { Draft } from "../write/draft.ts";
import { BLOCKERS, REPAIRS } from "../messages.ts";

const getSymbolAtPosition = ({ source, project }: ModuleAnalysis, position: number): ts.Symbol | undefined =>
  project.program.getTypeChecker().getSymbolAtLocation(getNodesAtPosition(source, position).at(-1) ?? source);
function createEntity(checker: ts.TypeChecker, named: ts.Symbol | undefined): Entity | undefined {
  const symbol = named && named.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(named) : named;
  if (!symbol) return undefined;
  const declarations = symbol.declarations?.map(getDeclarationFacts) ?? [];
  const getMemberSymbols = (): ts.Symbol[] =>
    checker.getExportsOfModule(symbol).filter(({ flags }) => !(flags & ts.SymbolFlags.ClassMember));
  return {
    declarations,
    // Where a class has a static of that name too, an expression would find that one.
    getMember: (name) =>
      declarations.some(({ statics }) => statics.includes(name))
        ? undefined
        : createEntity(
            checker,
            getMemberSymbols().find((member) => member.name === name),
          ),
    getMemberNames: () => getMemberSymbols().map(({ name }) => name),
  };
}

export function repairAlias(module: ModuleAnalysis, node: ImportEqualsNode): Draft | StrategyBlocker {
  const { tree, file, options, project } = module;
  const { root, names } = getDottedPath(node.moduleReference);
  const target = resolveAliasTarget(
    createEntity(project.program.getTypeChecker(), getSymbolAtPosition(module, root.range[0])),
    names,
    file,
  );
  if (!target) return BLOCKERS.unresolvedAlias();
  const result = replaceAlias(tree, node, target, {
    jsxNames: module.getJsxNames(tree),
    annotatesExports: isDeclarationEmitEnabled(options),
    isTypeChecked: true,
    keepsImports: options.verbatimModuleSyntax ?? false,
    getUsage: module.getObjectUsage,
  });
  return Array.isArray(result)
    ? new Draft(REPAIRS.alias()).addEdits(file, result)
    : toStrategyBlocker(result, file, "import-alias", ALIAS_BLOCKER_TEMPLATES);
}

export function repairRequire(module: ModuleAnalysis, node: ImportEqualsNode): Draft | StrategyBlocker {
  const { tree, file } = module;
  const { moduleReference: reference } = node;
  const symbol = getSymbolAtPosition(module, ("expression" in reference ? reference.expression : reference).range[0]);
  const uses = getRequireUsage(tree, node);
  const isAssigned = uses?.isCallable === true || symbol?.exports?.has(ts.InternalSymbolName.ExportEquals);

  const required = analyzeRequiredModule(
    file,
    getModuleSpecifier(node) ?? "",
    findTsconfig(file).nearby[0],
    uses,
    isAssigned,
  );
  if (isAssigned === undefined && !required.isKnown) return BLOCKERS.untypedModule();
  const result = replaceRequire(tree, node, required);
  return Array.isArray(result)
    ? new Draft(REPAIRS.importRequire()).addEdits(file, result)
    : toStrategyBlocker(result, file, "import-require", REQUIRE_BLOCKER_TEMPLATES);
}
