import { getInstantiatedBlocks } from "../estree/edits/erase/contents.ts";
import { rewriteNamespaceAsErasable, hasOverlappingEdits } from "../estree/edits/erase/erase-namespace.ts";
import type { EraseSettings } from "../estree/edits/erase/settings.ts";
import { type EditBlocker, createEditBlocker, isEditBlocker } from "../estree/edits/blockers.ts";
import type { TextEdit } from "../text/text-edits.ts";
import { shouldKeepContainerName } from "../estree/edits/unwrap/member-names.ts";
import { Unwrapper, type UnwrapSettings } from "../estree/edits/unwrap/unwrap.ts";
import { getErasureOptions } from "../project/compiler-options.ts";
import { isExported } from "../estree/syntax/modules/exports.ts";
import type { Binding } from "../estree/syntax/names/bindings.ts";
import { isMerged } from "../estree/syntax/names/top-level-namespaces.ts";
import { getExportedNamespaceFix } from "./exported-namespaces.ts";
import { MAX_SUGGESTIONS } from "./fixes.ts";
import type { LintedFile } from "./linted-file.ts";

/** Settings for suggestions, whose result the user must type-check. */
const UNCHECKED: Partial<UnwrapSettings> = { isTypeChecked: true, isUnionType: () => false, mayRenameFunctions: true };

export const createUncheckedUnwrapper = ({ file, editSettings }: LintedFile): Unwrapper =>
  new Unwrapper(file, { ...editSettings, ...UNCHECKED });

interface SuggestedRewrite {
  readonly messageId: "erase" | "unwrapAndCheck";
  readonly edits: readonly TextEdit[];
}

export interface NamespaceRepairs {
  /** The edits of this fix pass, one list per namespace. */
  readonly edits: readonly (readonly TextEdit[])[];
  readonly outcomes: ReadonlyMap<Binding, EditBlocker | "fixed">;
  /** Rewrites that are offered as suggestions, because the user must verify them. */
  readonly suggested: ReadonlyMap<Binding, SuggestedRewrite>;
}

interface RepairOptions {
  readonly fixExported: boolean;
  /** Whether to convert a non-exported namespace that cannot be unwrapped to an object. */
  readonly erasable: boolean;
  /** Names that are reserved for the functions and classes of the namespaces. */
  readonly reservedNames: ReadonlySet<string>;
}

/**
 * Unwraps the namespaces of `bindings` where possible, then erases the remaining merged namespaces that do not overlap
 * those edits.
 */
export function repairNamespaces(
  linted: LintedFile,
  bindings: readonly Binding[],
  options: RepairOptions,
): NamespaceRepairs {
  const { file, disk } = linted;
  const unwrapper = new Unwrapper(file, linted.editSettings, options.reservedNames);
  const edits: (readonly TextEdit[])[] = [];
  const outcomes = new Map<Binding, EditBlocker | "fixed">();
  const suggested = new Map<Binding, SuggestedRewrite>();
  const settings: EraseSettings = {
    ...linted.editSettings,
    ...getErasureOptions(disk.tsconfig?.options),
    getUsage: linted.getUsage,
  };
  const shouldRemainObject = (binding: Binding): boolean =>
    options.erasable &&
    shouldKeepContainerName(binding) &&
    !isEditBlocker(rewriteNamespaceAsErasable(file, binding, settings, new Unwrapper(file, settings)));
  for (const binding of bindings) {
    if (!isExported(binding)) {
      if (shouldRemainObject(binding)) continue;
      const unwrapped = disk.isDeclaration
        ? createEditBlocker("ambient", binding.name, file.ast)
        : unwrapper.unwrapNamespace(binding);
      outcomes.set(binding, unwrapped !== "later" && isEditBlocker(unwrapped) ? unwrapped : "fixed");
      if (unwrapped === "later") continue;
      if (!isEditBlocker(unwrapped)) edits.push(unwrapped.edits);
      else if (unwrapped.reason === "typeChange" && suggested.size < MAX_SUGGESTIONS) {
        const unchecked = createUncheckedUnwrapper(linted).unwrapNamespace(binding);
        if (unchecked !== "later" && !isEditBlocker(unchecked))
          suggested.set(binding, { messageId: "unwrapAndCheck", edits: unchecked.edits });
      }
    } else if (options.fixExported) {
      const exportEdits = getExportedNamespaceFix(linted, unwrapper, binding);
      if (exportEdits) outcomes.set(binding, "fixed");
      if (exportEdits) edits.push(exportEdits);
    }
  }

  const isErased = (binding: Binding): boolean =>
    outcomes.get(binding) !== "fixed" &&
    (isMerged(binding) || (options.erasable && !isExported(binding))) &&
    getInstantiatedBlocks(binding).length > 0;
  const remaining = disk.isDeclaration ? [] : bindings.filter(isErased);
  if (remaining.length === 0) return { edits, outcomes, suggested };

  const acceptedEdits = edits.flat();
  for (const binding of remaining) {
    const erased = rewriteNamespaceAsErasable(file, binding, settings, unwrapper);
    outcomes.set(binding, isEditBlocker(erased) ? erased : "fixed");
    if (isEditBlocker(erased)) {
      const uncheckedResult = rewriteNamespaceAsErasable(
        file,
        binding,
        { ...settings, ...UNCHECKED },
        createUncheckedUnwrapper(linted),
      );
      if (!isEditBlocker(uncheckedResult) && !suggested.has(binding))
        suggested.set(binding, { messageId: "erase", edits: uncheckedResult.edits });
    } else if (!hasOverlappingEdits(acceptedEdits, erased.edits)) {
      edits.push(erased.edits);
      acceptedEdits.push(...erased.edits);
    }
  }
  return { edits, outcomes, suggested };
}
