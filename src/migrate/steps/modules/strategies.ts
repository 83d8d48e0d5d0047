import { isRequire } from "../../../estree/edits/equals/replace-require.ts";
import type { Unwrapper } from "../../../estree/edits/unwrap/unwrap.ts";
import { isEsModuleOnly } from "../../../analysis/runtime/es-only.ts";
import { isJavaScriptFile } from "../../../file-system/paths.ts";
import { findSharedGlobal } from "../../../analysis/scripts/shared-globals.ts";
import { hasModuleSyntax, isExported, isStrictBySyntax } from "../../../estree/syntax/modules/exports.ts";
import { type Binding, getBindings } from "../../../estree/syntax/names/bindings.ts";
import { isRuleDisabled, isSuppressed } from "../../../estree/syntax/text/suppression.ts";
import { Kind, type Node, memoizePerFile, getDeclarationStatement, walkTree } from "../../../estree/syntax/tree.ts";
import type { Finding } from "../../engine/findings/findings.ts";
import type { MigratedRule } from "../../engine/migrated-rules.ts";
import ts from "../../../compiler/typescript.cjs";
import { listExportedStrategies } from "./exported-strategies.ts";
import { listPrivateStrategies } from "./private-strategies.ts";
import type { ModuleAnalysis } from "./read/module-analysis.ts";
import { repairDefaultExport } from "./repairs/default-export.ts";
import { listExportAssignmentStrategies } from "./repairs/export-assignment.ts";
import { repairAlias, repairRequire } from "./repairs/import-equals.ts";
import { createBlockedStrategies, type Strategies } from "./write/draft.ts";
import { BLOCKERS } from "./messages.ts";

const getBindingsByPosition = memoizePerFile(
  (tree) => new Map([...getBindings(tree).declared].map(([id, binding]) => [id.range[0], binding])),
);

export function getFindingBinding({ tree }: ModuleAnalysis, { rule, position }: Finding): Binding | undefined {
  return rule === "no-default-export" ? undefined : getBindingsByPosition(tree).get(position);
}

const getStatementsByPosition = memoizePerFile((tree) => {
  const found = new Map<number, Node>();
  walkTree(tree, tree.ast, (node) => {
    if (node.type === Kind.TSImportEqualsDeclaration || node.type === Kind.TSExportAssignment)
      found.set(getDeclarationStatement(node).range[0], node);
    return /^(Program|ExportNamedDeclaration|TSModule)/.test(node.type);
  });
  return found;
});

/** Returns the name under which `finding` is reported. */
export function getFindingName(module: ModuleAnalysis, finding: Finding): string {
  const node = getStatementsByPosition(module.tree).get(finding.position);
  if (node) return node.type === Kind.TSImportEqualsDeclaration ? node.id.name : "export =";
  return getFindingBinding(module, finding)?.name ?? "default";
}

const canRunInSloppyMode = ({ file, tree, options }: ModuleAnalysis): boolean =>
  isJavaScriptFile(file) && !isStrictBySyntax(tree) && !isEsModuleOnly(file, options);

function listContainerStrategies(module: ModuleAnalysis, finding: Finding, unwrapper: Unwrapper): Strategies {
  const binding = getFindingBinding(module, finding);
  if (!binding) return createBlockedStrategies(BLOCKERS.anonymousClass());
  const isExempt = finding.isRequired ? isRuleDisabled : isSuppressed;
  if (binding.declarations.some(({ id }) => isExempt(module.tree, finding.ruleId, id.loc.start)))
    return createBlockedStrategies(BLOCKERS.suppressedBlock());
  if (canRunInSloppyMode(module)) return createBlockedStrategies(BLOCKERS.sloppyMode());
  if (!isExported(binding)) return listPrivateStrategies(module, binding, unwrapper);
  if (binding.scope.upper) return createBlockedStrategies(BLOCKERS.outerNamespace());
  return listExportedStrategies(module, binding, unwrapper);
}

function listEqualsStrategies(module: ModuleAnalysis, { position }: Finding): Strategies {
  const node = getStatementsByPosition(module.tree).get(position);
  if (node?.type === Kind.TSExportAssignment) return listExportAssignmentStrategies(module, node);
  if (node?.type !== Kind.TSImportEqualsDeclaration) return [];
  return [["replace", () => (isRequire(node) ? repairRequire : repairAlias)(module, node)]];
}

const STRATEGIES: Record<MigratedRule, (module: ModuleAnalysis, finding: Finding, unwrapper: Unwrapper) => Strategies> =
  {
    "no-namespace-in-module": listContainerStrategies,
    "no-global-namespace": listContainerStrategies,
    "no-static-only-class": listContainerStrategies,
    "no-default-export": (module) => [["name", () => repairDefaultExport(module)]],
    "no-import-require": listEqualsStrategies,
    "no-import-alias": listEqualsStrategies,
    "no-export-assignment": listEqualsStrategies,
  };

export function listStrategies(module: ModuleAnalysis, finding: Finding, unwrapper: Unwrapper): Strategies {
  if (module.source.isDeclarationFile) return createBlockedStrategies(BLOCKERS.declarationFile());
  if (!ts.isExternalModule(module.source)) return createBlockedStrategies(BLOCKERS.global());
  const sharedGlobal = hasModuleSyntax(module.tree) ? undefined : findSharedGlobal(module.file, module.source.text);
  if (sharedGlobal) return createBlockedStrategies(BLOCKERS.sharedGlobal(undefined, sharedGlobal));
  return STRATEGIES[finding.rule](module, finding, unwrapper);
}
