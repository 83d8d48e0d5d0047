import path from "node:path";
import type { Message } from "../../../../text/messages.ts";
import { applyEdits, type TextEdit } from "../../../../text/text-edits.ts";
import { isDeclarationFile, isTypeScriptFile } from "../../../../file-system/paths.ts";
import type { ParsedFile } from "../../../../estree/syntax/tree.ts";
import type { Findings } from "../../../engine/findings/findings.ts";
import type { Snapshot } from "../../../engine/workspace/snapshot.ts";
import type { MigrationLog } from "../../../engine/log.ts";
import type { PackageScope } from "../scope.ts";
import {
  foldTypeofChecks,
  declareExports,
  rewriteMainModulePaths,
  importLeadingRequires,
  hasCommonJsVariables,
  needsRequire,
  removeDeclaredRequire,
  replaceCommonJsVariables,
  rewriteModuleParentChecks,
} from "./commonjs.ts";
import { requirePackages } from "./dual-packages.ts";
import { getOriginalLoader } from "./interop.ts";
import { importPreloadModules } from "./preload-imports.ts";
import { SpecifierResolver } from "./specifier-resolver.ts";
import { hasCodeBeforeImport, moveSetupCode } from "./setup-code.ts";
import { MODULE_REPAIRS } from "./messages.ts";

export interface PreparedModules {
  readonly snapshot: Snapshot;
  /** The files in which a `require` became an import, and so gained a type. */
  readonly typedRequires: ReadonlySet<string>;
}

export interface PreparationOptions {
  readonly renamed: ReadonlyMap<string, string>;
  /** The files in which converting a `require` to an import caused a compiler error. */
  readonly keepsRequires: ReadonlySet<string>;
  /** The packages that expose different APIs to `import` and `require`. */
  readonly dualPackages: ReadonlySet<string>;
  /** Only `import.meta.url` is available, because a CommonJS bundle emulates no other property of `import.meta`. */
  readonly hasOnlyUrl: boolean;
  /** Whether a test runner still runs `file` as CommonJS. */
  readonly staysCommonJs: (file: string) => boolean;
}

/**
 * Applies the ESTree rewrites, which need no checker. They run first, so that later rewrites process their output too.
 */
export function prepareModules(
  scope: PackageScope,
  { renamed, keepsRequires, dualPackages, hasOnlyUrl, staysCommonJs }: PreparationOptions,
  findings: Findings,
  log: MigrationLog,
): PreparedModules {
  const resolver = new SpecifierResolver(scope, renamed);
  const typedRequires = new Set<string>();
  let { snapshot } = scope;
  for (const compiled of scope.sources.values()) {
    const { file, tree, project } = compiled;
    if (isDeclarationFile(file) || renamed.has(file) || /\.c[jt]s$/.test(file)) continue;
    const wasRequired = getOriginalLoader({ file, options: project.config.options }) === "require";
    const applyStep = (step: (tree: ParsedFile) => TextEdit[], message: Message): boolean => {
      const parsed = findings.getTree(snapshot, file);
      const edits = step(parsed);
      if (edits.length > 0)
        snapshot = snapshot.withChanges(new Map([[file, { text: applyEdits(parsed.text, edits) }]]));
      for (const { range } of edits)
        log.addRepair({ rule: "node", file, name: parsed.text.slice(...range), how: message });
      return edits.length > 0;
    };
    const requiresPackage =
      wasRequired &&
      isTypeScriptFile(file) &&
      [...dualPackages].some((name) => tree.text.includes(name)) &&
      applyStep((parsed) => requirePackages(snapshot, parsed, file, dualPackages), MODULE_REPAIRS.dualPackage());
    if (staysCommonJs(file)) continue;
    const mayUse = requiresPackage || hasCommonJsVariables(compiled);
    if (mayUse && (wasRequired || needsRequire(findings.getTree(snapshot, file)))) {
      applyStep(removeDeclaredRequire, MODULE_REPAIRS.declaredRequire());
      const only = wasRequired ? undefined : "require";
      applyStep((parsed) => foldTypeofChecks(parsed, only), MODULE_REPAIRS.typeofCheck());
    }
    if (wasRequired && mayUse) {
      applyStep(rewriteModuleParentChecks, MODULE_REPAIRS.moduleParent());
      applyStep(rewriteMainModulePaths, MODULE_REPAIRS.mainModulePath());
      applyStep(declareExports, MODULE_REPAIRS.namedExport());
      if (
        isTypeScriptFile(file) &&
        !keepsRequires.has(file) &&
        applyStep((parsed) => importLeadingRequires(parsed, file), MODULE_REPAIRS.requireToImport())
      )
        typedRequires.add(file);
    }
    if (wasRequired && hasCodeBeforeImport(tree))
      applyStep((parsed) => importPreloadModules(parsed, file), MODULE_REPAIRS.preloadImport());
    const before = new Set(mayUse || hasCodeBeforeImport(tree) ? snapshot.changes.keys() : []);
    const moved =
      wasRequired && hasCodeBeforeImport(tree)
        ? moveSetupCode(snapshot, file, (at, name) => findings.getTree(at, name))
        : snapshot;
    const created =
      "reason" in moved || moved === snapshot
        ? []
        : [...moved.changes.keys()].filter((other) => other !== file && !before.has(other));
    if ("reason" in moved) log.addBlockers(snapshot, moved);
    else snapshot = moved;
    for (const other of created)
      log.addRepair({ rule: "node", file, name: path.basename(other), how: MODULE_REPAIRS.setupModule() });

    for (const each of mayUse ? [file, ...created] : []) {
      const parsed = findings.getTree(snapshot, each);
      const resolveSpecifier = (originalSpecifier: string): string => {
        const { file: target, specifier } = resolver.resolveSpecifier(compiled, originalSpecifier);
        return target === undefined ? originalSpecifier : specifier;
      };
      const { text, names, blockers } = replaceCommonJsVariables(parsed, each, resolveSpecifier, hasOnlyUrl);
      log.addBlockers(snapshot, ...blockers);
      for (const name of names)
        log.addRepair({ rule: "node", file: each, name, how: MODULE_REPAIRS.commonJsVariable() });
      if (text !== parsed.text) snapshot = snapshot.withChanges(new Map([[each, { text }]]));
    }
    findings.releaseTrees();
  }
  return { snapshot, typedRequires };
}
