import type { TSESLint, TSESTree } from "@typescript-eslint/utils";
import {
  getClosedDirectiveText,
  insertDirectives,
  preserveDirective,
  removeDirective,
} from "../estree/edits/text/directives.ts";
import { insertAtStart } from "../estree/edits/text/insert-statements.ts";
import { removeWithLines, type TextEdit } from "../text/text-edits.ts";
import { createRule, createOptionsSchema } from "../plugin/create-rule.ts";
import { createFix, SharedFix } from "../plugin/fixes.ts";
import { withSlashes } from "../file-system/paths.ts";
import { resolveReference, fixPathCase } from "../project/resolution/references.ts";
import {
  parseAttribute,
  type Directive,
  getDirectives,
  isDirectiveEffective,
} from "../estree/syntax/text/directives.ts";
import { formatStringLiteral, getCodeStyle } from "../estree/syntax/text/style.ts";
import { isSuppressed } from "../estree/syntax/text/suppression.ts";

export interface ValidTripleSlashOptions {
  readonly allowObsolete: boolean;
}

type Finding =
  | "belowStatement"
  | "notClosed"
  | "missing"
  | "repeated"
  | "self"
  | "letterCase"
  | "amdDependency"
  | "amdModule"
  | "noDefaultLib";
type MessageId = Finding | "moveToTop" | "close" | "useImport";

const OBSOLETE = {
  "amd-dependency": "amdDependency",
  "amd-module": "amdModule",
  "no-default-lib": "noDefaultLib",
} as const;

/** Tools write generated files to directories such as `.next` and `.svelte-kit`, which are absent from a new clone. */
const isGenerated = (path: string): boolean => /(^|\/)\.[^./][^/]*\//.test(withSlashes(path));
const isPreserved = ({ comment }: Directive): boolean => parseAttribute(comment.value, "preserve")?.value === "true";

export const validTripleSlash = createRule<[ValidTripleSlashOptions], MessageId>({
  name: "valid-triple-slash",
  meta: {
    type: "problem",
    docs: {
      description: "Disallow triple-slash directives that are ignored, wrong or obsolete",
      presets: { recommended: true, scripts: true, strict: true },
    },
    fixable: "code",
    hasSuggestions: true,
    schema: createOptionsSchema({
      allowObsolete: { type: "boolean", description: "Allow `amd-dependency`, `amd-module` and `no-default-lib`." },
    }),
    defaultOptions: [{ allowObsolete: false }],
    messages: {
      belowStatement:
        "The compiler silently ignores a directive that follows a statement. Move it to the top of the file.",
      notClosed: "The compiler silently ignores a directive that does not end in `/>`. Close it.",
      missing: "`{{path}}` is not a file, so the compiler rejects this reference. Correct the path or remove it.",
      repeated: "`{{path}}` is already referenced on line {{line}}, so this directive is redundant. Remove it.",
      self: "`{{path}}` is this file, which the compiler rejects. Remove the reference.",
      letterCase:
        "`{{path}}` only resolves on a case-insensitive file system, so the build fails on Linux. Write `{{actual}}`.",
      amdDependency: "`amd-dependency` is obsolete, and has no effect outside AMD output. Use an import.",
      amdModule: "`amd-module` is obsolete, and has no effect outside AMD output. Remove it.",
      noDefaultLib: "`no-default-lib` is obsolete, and TypeScript 6 ignores it. Set `noLib` or `lib` in tsconfig.json.",
      moveToTop: "Move it to the top, where it takes effect.",
      close: "Close it, so that it takes effect.",
      useImport: "Replace it with an import.",
    },
  },
  create(context, linted, [{ allowObsolete }]) {
    const { file, disk } = linted;
    const seen = new Map<string, Directive>();
    const shared = new SharedFix(file, "edits");
    const pathFindings: { messageId: Finding; loc: TSESTree.SourceLocation; data: object; isFixed: boolean }[] = [];
    const madePreserved = new Set<Directive>();
    const createSuggestions = (messageId: MessageId, edits: TextEdit[]): TSESLint.ReportSuggestionArray<MessageId> => [
      { messageId, fix: createFix(file, edits) },
    ];

    function checkPath(directive: Directive): void {
      const { value: path, valueRange } = directive;
      const loc = linted.getLocation(valueRange);
      const isDirectiveSuppressed = isSuppressed(file, context.id, loc.start);
      const recordFinding = (messageId: Finding, edits: TextEdit[] = [], data?: object): void => {
        if (!isDirectiveSuppressed) shared.addEdits(edits);
        pathFindings.push({
          messageId,
          loc,
          data: { path, ...data },
          isFixed: !isDirectiveSuppressed && edits.length > 0,
        });
      };
      const actual = fixPathCase(disk.path, path);
      const target = resolveReference(disk.path, actual ?? path);
      const earlier = target === undefined ? undefined : seen.get(target);
      if (target === undefined) {
        if (!isGenerated(path)) recordFinding("missing");
      } else if (target === disk.path) {
        recordFinding("self", [removeDirective(file, directive)]);
      } else if (earlier?.section === directive.section) {
        // Only a reference with `preserve="true"` is emitted to the declaration file, and only the first one determines
        // the order.
        const transfersPreserve =
          !isDirectiveSuppressed && isPreserved(directive) && !isPreserved(earlier) && !madePreserved.has(earlier);
        if (transfersPreserve) madePreserved.add(earlier);
        const edits = [
          removeDirective(file, directive),
          ...(transfersPreserve ? [preserveDirective(file, earlier)] : []),
        ];
        recordFinding("repeated", edits, { line: earlier.comment.loc.start.line });
      } else {
        seen.set(target, directive);
        if (actual !== undefined && actual !== withSlashes(path))
          recordFinding("letterCase", [{ range: valueRange, text: actual }], { actual });
      }
    }

    function suggestImport(directive: Directive): TSESLint.ReportSuggestionArray<MessageId> {
      const { kind, comment, section, value } = directive;
      if (kind !== "amd-dependency" || parseAttribute(comment.value, "name") || !linted.isModule) return [];
      const { quote, semicolon } = getCodeStyle(file);
      const statement = `import ${formatStringLiteral(withSlashes(value), quote)}${semicolon}`;
      return createSuggestions("useImport", [
        removeDirective(file, directive),
        insertAtStart(file, section.statements, section.range, [statement]),
      ]);
    }

    function checkDirective(directive: Directive): void {
      const { kind, comment, section } = directive;
      const { loc, range } = comment;
      if (!directive.isAboveStatements) {
        const isAtTopToo = getDirectives(file).some(
          (other) =>
            isDirectiveEffective(other) &&
            other.section === section &&
            other.kind === kind &&
            other.value === directive.value,
        );
        const edits = isAtTopToo
          ? [removeDirective(file, directive)]
          : [
              removeWithLines(file.text, range),
              insertDirectives(file, section, [getClosedDirectiveText(file, directive)]),
            ];
        context.report({ loc, messageId: "belowStatement", suggest: createSuggestions("moveToTop", edits) });
      } else if (!directive.isClosed) {
        context.report({
          loc,
          messageId: "notClosed",
          suggest: createSuggestions("close", [{ range, text: getClosedDirectiveText(file, directive) }]),
        });
      } else if (kind === "path") {
        // A code block in a document may reference files that do not exist.
        if (!disk.isExcerpt) checkPath(directive);
      } else if (kind !== "types" && kind !== "lib" && !allowObsolete) {
        context.report({ loc, messageId: OBSOLETE[kind], suggest: suggestImport(directive) });
      }
    }

    return {
      Program() {
        getDirectives(file).forEach(checkDirective);
        for (const { messageId, loc, data, isFixed } of pathFindings)
          context.report({ messageId, loc, data: { ...data }, fix: isFixed ? shared.getFix() : null });
      },
    };
  },
});
