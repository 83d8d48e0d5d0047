import { MOCK_CALLS } from "./queries.ts";

function toCalleePattern(name: string): string {
  const identifiers = name.split(".").map((identifier) => RegExp.escape(identifier));
  return identifiers.join(String.raw`\s*\.\s*`);
}

/** `mock.module` belongs to `node:test`. */
const CALLEES = [...MOCK_CALLS.filter(({ replacesModule }) => replacesModule).map(({ name }) => name), "mock.module"];
const CALLEE = String.raw`\b(${CALLEES.map(toCalleePattern).join("|")})`;
const CALLEE_AT_END = new RegExp(`${CALLEE}$`);
const CALL_IN_TEXT = new RegExp(String.raw`${CALLEE}\s*[(<]`);

/** Whether a call of `calleeText` replaces the module that its first argument names. */
export const isModuleMockCallee = (calleeText: string): boolean => CALLEE_AT_END.test(calleeText);

/** Whether `sourceText` may have such a call. It is not parsed, so a comment counts too. */
export const containsModuleMockText = (sourceText: string): boolean => CALL_IN_TEXT.test(sourceText);
