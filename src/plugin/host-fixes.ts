import type { TSESLint } from "@typescript-eslint/utils";
import { joinEdits } from "../estree/edits/text/blank-lines.ts";
import type { TextEdit } from "../text/text-edits.ts";
import { toProjectSyntax, needsOlderSyntax } from "../compiler/older-syntax.ts";
import { isLegacyEncoded, readText } from "../file-system/disk.ts";
import { warnOnce } from "../file-system/warnings.ts";
import { resolvePath, isComponentFile } from "../file-system/paths.ts";
import { detectLineBreak } from "../text/lines.ts";
import { withReport } from "./reports.ts";
import { hasNewSyntaxError } from "./syntax-guard.ts";

/*
 * A rule edits the source text that it receives, and the host maps the edit to the physical file. When the two texts
 * differ, these filters adjust or discard the edit, so that rules need no special cases.
 */

type Context<MessageId extends string, Options extends readonly unknown[]> = Readonly<
  TSESLint.RuleContext<MessageId, Options>
>;

/** Returns a version of `edit` that the host can apply safely, or `undefined` if there is none. */
export type EditFilter = (edit: TextEdit) => TextEdit | undefined;

/**
 * The Markdown processor prepends directives such as `<!-- eslint-disable -->` to a block, and cannot map edits in them
 * back.
 */
const COPIED_COMMENTS = /^(?:\/\*\s*(?:eslint|global)(?:(?!\*\/)[^])*\*\/\n)*/;

/**
 * Returns an equivalent edit that excludes the prepended comments and the final line break of `block`, if one exists.
 */
function trimEditToBlock(block: string, { range, text }: TextEdit): TextEdit | undefined {
  let edited = block.slice(0, range[0]) + text + block.slice(range[1]);
  if (!block.endsWith("\r\n")) edited = edited.replace(/\r\n$/, "\n");
  const tail = Math.max(block.length - range[1], block.endsWith("\n") && edited.endsWith("\n") ? 1 : 0);
  const top = COPIED_COMMENTS.exec(block)?.[0].length ?? 0;
  const start = Math.min(Math.max(range[0], top), block.length - tail, edited.length - tail);
  if (start < top || !edited.startsWith(block.slice(0, start))) return undefined;
  return { range: [start, block.length - tail], text: edited.slice(start, edited.length - tail) };
}

function createBlockFilter(block: string, file: string): EditFilter {
  return (edit) => {
    const fileText = readText(file) ?? block;
    const inside = trimEditToBlock(block, edit);
    if (!inside) return undefined;
    // Astro's processor dedents a script, and does not re-indent the lines of a fix.
    const isDedented = isComponentFile(file) && !fileText.includes(block.trim());
    if (isDedented && (block.slice(...inside.range) + inside.text).includes("\n")) return undefined;
    // A single-line block contains no line break from which to infer the file's style.
    const needsCrlf = detectLineBreak(fileText) === "\r\n" && !block.includes("\r");
    return needsCrlf ? { ...inside, text: inside.text.replaceAll("\n", "\r\n") } : inside;
  };
}

function createSyntaxFilter(fileText: string, file: string): EditFilter {
  return ({ range, text }) => {
    if (!/\btype\b/.test(text)) return { range, text };
    const head = fileText.slice(0, range[0]);
    const tail = fileText.slice(range[1]);
    const edited = toProjectSyntax(file, head + text + tail, fileText);
    const isInside = edited.startsWith(head) && edited.endsWith(tail);
    return isInside ? { range, text: edited.slice(head.length, edited.length - tail.length) } : undefined;
  };
}

/** Returns `undefined` in the usual case, in which edits need no adjustment. */
function createHostFilter(context: Context<string, readonly unknown[]>): EditFilter | undefined {
  const { text } = context.sourceCode;
  const file = resolvePath(context.cwd, context.physicalFilename);
  const isBlock = context.filename !== context.physicalFilename;
  // ESLint decodes a legacy encoding as UTF-8, so writing any fix would corrupt the undecodable characters.
  if ((isBlock || text.includes("\uFFFD")) && isLegacyEncoded(file)) {
    return () => {
      warnOnce(file, `${file} is not UTF-8, so ESLint would damage it by saving a fix. Save it as UTF-8.`);
      return undefined;
    };
  }
  if (isBlock) return createBlockFilter(text, file);
  return needsOlderSyntax(file) ? createSyntaxFilter(text, file) : undefined;
}

/** Returns a filter that discards an edit that adds a syntax error, and adapts other edits to the host. */
export function createEditFilter(context: Context<string, readonly unknown[]>): EditFilter {
  const { sourceCode, filename } = context;
  const hostFilter = createHostFilter(context) ?? ((edit) => edit);
  // All reports of a shared fix pass the same object.
  const results = new WeakMap<TextEdit, TextEdit | undefined>();
  return (edit) =>
    results.getOrInsertComputed(edit, () =>
      hasNewSyntaxError(sourceCode, filename, edit) ? undefined : hostFilter(edit),
    );
}

/** Returns a wrapper of `context` whose `report` passes every fix and suggestion through `filter`. */
export function withEditFilter<MessageId extends string, Options extends readonly unknown[]>(
  context: Context<MessageId, Options>,
  filter: EditFilter,
): Context<MessageId, Options> {
  const wrapFix =
    (fix: TSESLint.ReportFixFunction): TSESLint.ReportFixFunction =>
    (fixer) => {
      const result = fix(fixer) ?? [];
      if (!(Symbol.iterator in result)) return filter(result) ?? null;
      const edits = [...result];
      return (edits.length > 0 ? filter(joinEdits(context.sourceCode.text, edits)) : undefined) ?? null;
    };
  const reportFiltered: typeof context.report = (descriptor) => {
    context.report({
      ...descriptor,
      fix: descriptor.fix && wrapFix(descriptor.fix),
      suggest: descriptor.suggest?.map((suggestion) => ({ ...suggestion, fix: wrapFix(suggestion.fix) })),
    });
  };
  return withReport(context, reportFiltered);
}
