import { insertDirectives, generateReferenceDirective } from "../estree/edits/text/directives.ts";
import { createRule } from "../plugin/create-rule.ts";
import { SharedFix } from "../plugin/fixes.ts";
import type { LintedFile } from "../plugin/linted-file.ts";
import type { Tsconfig } from "../project/tsconfig.ts";
import { getRelativePath } from "../file-system/paths.ts";
import { resolveReference } from "../project/resolution/references.ts";
import { LoadGuarantee } from "../analysis/scripts/load-guarantee.ts";
import { type Declarer, isProjectOfScripts, getScriptIndex } from "../analysis/scripts/script-index.ts";
import { getParentAccess, isWritten } from "../estree/syntax/names/access.ts";
import {
  getAssignedMember,
  resolveGlobalRead,
  type GlobalPathUse,
  isAssigned,
  getLoadTimeUses,
} from "../estree/syntax/names/global-paths.ts";
import { getOutermostNamespaces } from "../estree/syntax/names/top-level-namespaces.ts";
import { getPathDirectives } from "../estree/syntax/text/directives.ts";
import { getSections } from "../estree/syntax/text/sections.ts";
import { isSuppressed } from "../estree/syntax/text/suppression.ts";
import { Kind } from "../estree/syntax/tree.ts";

const FINDING =
  "`{{name}}` is read while this file loads, but `{{path}}` is not guaranteed to load first, so it may not exist yet.";

/** Avoids indexing a project of modules for an isolated script, such as a test without imports. */
function canReadOtherScripts({ file }: LintedFile, tsconfig: Tsconfig): boolean {
  return getOutermostNamespaces(file).length > 0 || isProjectOfScripts(tsconfig);
}

/** With `outFile`, top-level functions are hoisted to the start of the bundle, so their file's order is irrelevant. */
function needsOrder({ kind, path }: Declarer, { options }: Tsconfig): boolean {
  return kind !== "erased" && !(kind === "function" && !path.includes(".") && "outFile" in options);
}

/**
 * Whether `node` accesses a namespace member that no script declares: a type, or a host API such as `Intl.Collator`.
 */
function isUndeclaredMemberAccess({ node }: GlobalPathUse, declarers: readonly Declarer[]): boolean {
  const access = getParentAccess(node);
  if (!access || isWritten(access.node)) return false;
  return access.node.type === Kind.TSQualifiedName || declarers.every(({ kind }) => kind === "namespace");
}

export const noMissingReference = createRule<[], "missing" | "overwritten" | "cycle">({
  name: "no-missing-reference",
  meta: {
    type: "problem",
    docs: {
      description: "Require a script to load after the scripts whose values it reads while loading",
      presets: { scripts: true },
    },
    fixable: "code",
    schema: [],
    messages: {
      missing: `${FINDING} Add a reference to it.`,
      overwritten:
        "`{{name}}` is assigned while this file loads, but `{{path}}` is not guaranteed to load first, so its initialiser may overwrite the value. Add a reference to it.",
      cycle: `${FINDING} A reference would close the cycle {{cycle}}; move the value, or read it later.`,
    },
  },
  create: (context, linted) => ({
    Program() {
      const { file, disk } = linted;
      if (disk.isDeclaration || linted.isModule || !disk.tsconfig) return;
      const uses = getLoadTimeUses(file);
      const tsconfig = uses.length > 0 && canReadOtherScripts(linted, disk.tsconfig) ? disk.owner : undefined;
      if (!tsconfig) return;

      const index = getScriptIndex(tsconfig);
      const getOtherDeclarers = (path: string): Declarer[] =>
        (index.declarers.get(path) ?? []).filter((other) => other.file !== disk.path);
      const getValueDeclarers = ({ path, node, binding }: GlobalPathUse): Declarer[] =>
        binding
          ? []
          : getOtherDeclarers(path).filter(({ kind, isBlank }) => kind !== "erased" && !(isBlank && isAssigned(node)));
      const references = getPathDirectives(file);
      const referenced = references.flatMap(({ value }) => resolveReference(disk.path, value) ?? []);
      const order = new LoadGuarantee(disk.path, referenced, tsconfig, index);

      // One directive fixes all reads from a file, so only the first read is reported.
      const missing = new Map<string, GlobalPathUse>();
      for (const use of uses) {
        const found = resolveGlobalRead(file, use, (path) => getOtherDeclarers(path).length > 0);
        const member = found && getAssignedMember(found);
        const read = member && getValueDeclarers(member).length > 0 ? member : found;
        const sources = read ? getValueDeclarers(read) : [];
        const isOrderSatisfied = (source: Declarer): boolean =>
          !needsOrder(source, tsconfig) || missing.has(source.file) || order.isLoadedFirst(source.file);
        if (!read || sources.length === 0 || isUndeclaredMemberAccess(read, sources) || sources.some(isOrderSatisfied))
          continue;
        const [best] = sources.toSorted((a, b) => order.getLoadIndex(a.file) - order.getLoadIndex(b.file));
        if (best && !isSuppressed(file, context.id, read.node.loc.start)) missing.set(best.file, read);
        else if (best)
          context.report({
            node: read.node,
            messageId: "missing",
            data: { name: read.path, path: getRelativePath(disk.path, best.file) },
          });
      }

      const isBare =
        references.length > 0 &&
        !references.some(({ value }) => value.startsWith("./")) &&
        references.some(({ value }) => !value.startsWith("."));
      const formatReferencePath = (target: string): string =>
        getRelativePath(disk.path, target).replace(isBare ? /^\.\// : /^$/, "");
      const cycles = new Map([...missing.keys()].map((target) => [target, order.findCycle(target)]));
      const directives = order
        .getRequiredReferences([...missing.keys()].filter((target) => !cycles.get(target)))
        .flatMap((target) => generateReferenceDirective(file, formatReferencePath(target)) ?? []);
      const shared = new SharedFix(file, "edits");
      const [section] = getSections(file);
      if (section && directives.length > 0) shared.addEdits([insertDirectives(file, section, directives)]);

      for (const [target, { node, path: name }] of missing) {
        const chain = cycles.get(target);
        const cycle = chain && [disk.path, ...chain].map(formatReferencePath).join(" → ");
        context.report({
          node,
          messageId: cycle ? "cycle" : isAssigned(node) ? "overwritten" : "missing",
          data: { name, path: formatReferencePath(target), cycle },
          fix: cycle ? null : shared.getFix(),
        });
      }
    },
  }),
});
