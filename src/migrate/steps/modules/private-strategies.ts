import { isHost } from "../../../estree/edits/erase/contents.ts";
import { isEditBlocker } from "../../../estree/edits/blockers.ts";
import { shouldKeepContainerName } from "../../../estree/edits/unwrap/member-names.ts";
import { createContainer, type Unwrapper } from "../../../estree/edits/unwrap/unwrap.ts";
import type { Binding } from "../../../estree/syntax/names/bindings.ts";
import { isNamespace } from "../../../estree/syntax/names/namespaces.ts";
import { isMerged } from "../../../estree/syntax/names/top-level-namespaces.ts";
import { type StrategyBlocker, toStrategyBlocker } from "./read/blockers.ts";
import type { ModuleAnalysis } from "./read/module-analysis.ts";
import { listEraseStrategies } from "./repairs/erase.ts";
import { Draft, type Strategies } from "./write/draft.ts";
import { BLOCKERS, getUnwrapMessages } from "./messages.ts";

function unwrapPrivateContainer(
  module: ModuleAnalysis,
  binding: Binding,
  unwrapper: Unwrapper,
): Draft | StrategyBlocker | undefined {
  const container = binding.declarations.every(({ node }) => isNamespace(node))
    ? undefined
    : createContainer(module.tree, binding, false);
  const unwrapped = container
    ? isEditBlocker(container)
      ? container
      : unwrapper.unwrap(container)
    : unwrapper.unwrapNamespace(binding);
  if (unwrapped === "later") return undefined;
  // Conversion to an object resolves this blocker. Omit its remedy and location, so that the conversion's blocker is
  // reported.
  if (isEditBlocker(unwrapped) && unwrapped.reason === "objectUse" && !container) {
    const { id, cause, args } = toStrategyBlocker(unwrapped, module.file);
    return {
      id,
      cause,
      args: { ...args, location: module.formatLocation({ file: module.file, line: unwrapped.line }) },
    };
  }
  return isEditBlocker(unwrapped)
    ? toStrategyBlocker(unwrapped, module.file)
    : new Draft(getUnwrapMessages(binding).unwrapped()).addEdits(module.file, unwrapped.edits);
}

/** Yields the repair strategies for a namespace or class that is not exported, in order of preference. */
export function* listPrivateStrategies(module: ModuleAnalysis, binding: Binding, unwrapper: Unwrapper): Strategies {
  const container = createContainer(module.tree, binding, false);
  const [objectUse] = isEditBlocker(container) ? [] : container.objectUses;
  // A use as an object requires conversion to an object, so the report must name what blocks that conversion.
  const constraint =
    objectUse &&
    module.describeCause(BLOCKERS.usedAsObject({ file: module.file, line: objectUse.node.loc.start.line }));
  const erasesFirst =
    !!constraint ||
    shouldKeepContainerName(binding) ||
    (isMerged(binding) && binding.declarations.some(({ node }) => isHost(node)));
  if (erasesFirst) yield* listEraseStrategies(module, binding, unwrapper, constraint);
  yield ["unwrap", () => unwrapPrivateContainer(module, binding, unwrapper)];
  if (!erasesFirst) yield* listEraseStrategies(module, binding, unwrapper);
}
