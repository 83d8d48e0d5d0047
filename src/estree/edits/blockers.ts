import type { Node } from "../syntax/tree.ts";

/** The message templates of a blocker. `{{location}}` is its line. `cause` completes "There is no fix, because …". */
export interface EditBlockerTemplate {
  readonly cause: string;
  readonly remedy?: string;
}

export function joinTemplate({ cause, remedy }: EditBlockerTemplate): string {
  return remedy === undefined ? cause : `${cause}. ${remedy}`;
}

/** Converts `templates` to ESLint message templates, whose placeholders are the fields of an `EditBlocker`. */
export function toRuleMessages<Reason extends string>(
  templates: Readonly<Record<Reason, EditBlockerTemplate>>,
): Record<Reason, string> {
  const entries = Object.entries<EditBlockerTemplate>(templates).map(([reason, template]) => [
    reason,
    joinTemplate(template).replace("{{location}}", "line {{line}}"),
  ]);
  return Object.fromEntries(entries) as Record<Reason, string>;
}

/** Why a namespace or class cannot be unwrapped. */
export const EDIT_BLOCKER_TEMPLATES = {
  objectUse: {
    cause: "{{location}} uses `{{subject}}` as an object",
    remedy: "Use its members there, or make it an object",
  },
  usesThis: {
    cause: "`{{subject}}` uses `this` on {{location}}, which would become undefined",
    remedy: "Refer to the member by name there",
  },
  needsNewName: {
    cause: "`{{subject}}` on {{location}} would get another `name`, which code may read at run time",
    remedy: "Rename it manually",
  },
  readEarly: {
    cause: "{{location}} may read `{{subject}}` before it is initialised, which would then throw or give another value",
    remedy: "Move that read below the declaration",
  },
  reassigned: {
    cause: "{{location}} reassigns or deletes `{{subject}}`, which a constant does not allow",
    remedy: "Declare it with `let`, and only assign it",
  },
  ambient: {
    cause: "`{{subject}}` is an ambient declaration, and other code defines it under this name",
    remedy: "Give it a value, or import it",
  },
  blockBound: {
    cause: "`{{subject}}` on {{location}} would apply to the whole file without its enclosing block",
    remedy: "Move it into a function",
  },
  typeChange: {
    cause: "the compiler may infer another type for `{{subject}}` on {{location}}",
    remedy: "`ts-modules migrate` can check that",
  },
  narrowedExport: {
    cause: "an assignment would narrow `{{subject}}` on {{location}}, which can change a declaration file",
    remedy: "Add a type annotation there",
  },
  unused: { cause: "`{{subject}}` is never read, which `noUnusedLocals` would then reject", remedy: "Delete it" },
  template: {
    cause: "the component's markup or another script block uses `{{subject}}`",
    remedy: "Change those uses manually",
  },
  merged: {
    cause: "`{{subject}}` is merged with another declaration, which needs its name",
    remedy: "Rename one of the two",
  },
  errorSuppression: {
    cause: "the `@ts-` comment above {{location}} would apply to other code",
    remedy: "Fix the error that it suppresses",
  },
  unsupportedMember: { cause: "{{location}} has {{subject}}" },
  elision: {
    cause:
      "only the alias `{{subject}}` on {{location}} keeps an import in the output, so its module would no longer load",
    remedy: "Add a bare `import` of that module",
  },
  builtInProperty: { cause: "`{{subject}}` on {{location}} is the name of a built-in property", remedy: "Rename it" },
  neededElsewhere: { cause: "{{subject}}", remedy: "`ts-modules migrate` can check that" },
  decorated: {
    cause: "a decorated signature refers to `{{subject}}`, and its decorators would no longer receive that class",
    remedy: "Move the class to the top level",
  },
  exportClash: { cause: "the module already exports the name `{{subject}}`", remedy: "Rename one of the two" },
} as const;

export const EDIT_BLOCKERS = toRuleMessages(EDIT_BLOCKER_TEMPLATES);

/** The `subject` values of `unsupportedMember` for namespace members. */
export const ALIAS_SUBJECT =
  "an `import =` alias, which only works on a namespace. Replace it first, as the rule no-import-alias does";
export const CONST_ENUM_SUBJECT =
  "a `const enum`, which cannot be an object property. Remove the `const`, or move the enum out";

export type EditBlockerReason = keyof typeof EDIT_BLOCKERS;

/** The reason why a rewrite could change behaviour or types, and so is not made. */
export interface EditBlocker<Reason extends string = EditBlockerReason> {
  readonly reason: Reason;
  readonly subject: string;
  readonly line: number;
}

export function createEditBlocker<Reason extends string = EditBlockerReason>(
  reason: Reason,
  subject: string,
  { loc }: Pick<Node, "loc">,
): EditBlocker<Reason> {
  return { reason, subject, line: loc.start.line };
}

export function isEditBlocker(result: object): result is EditBlocker {
  return "reason" in result;
}
