import type { TSESLint } from "@typescript-eslint/utils";
import { warnOnce } from "../file-system/warnings.ts";
import { isStackOverflow } from "../compiler/stack-overflow.ts";

type Listener = (...parameters: unknown[]) => void;

/** Turns a stack overflow in a rule's listeners into a warning that names `file`, so that ESLint lints the other files. */
export function wrapWithOverflowGuard(listeners: TSESLint.RuleListener, file: string): TSESLint.RuleListener {
  const guarded: Record<string, Listener> = {};
  for (const [selector, listener] of Object.entries(listeners as Record<string, Listener>)) {
    guarded[selector] = (...parameters) => {
      try {
        listener(...parameters);
      } catch (error) {
        if (!isStackOverflow(error)) throw error;
        warnOnce(file, `${file} is not fully checked: its code, or a chain of its imports, is nested too deep.`);
      }
    };
  }
  return guarded;
}
