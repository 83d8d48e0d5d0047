import { isBuiltin } from "node:module";
import { canAlsoBeCommonJs } from "../analysis/runtime/runtime.ts";
import type { LintedFile } from "../plugin/linted-file.ts";
import { getRuntime, isEmittedLoad } from "../plugin/runtime.ts";
import { type ImportBlock, moveImports, findImportMoveBlockers } from "../estree/edits/imports/move-imports.ts";
import { createRule, createOptionsSchema } from "../plugin/create-rule.ts";
import { MAX_SUGGESTIONS, SharedFix } from "../plugin/fixes.ts";
import {
  countImportSectionStatements,
  type OrderOptions,
  getRequireCalls,
} from "../estree/syntax/modules/import-order.ts";
import { HOISTED_CALLS, isImport, isRequireCall } from "../estree/syntax/modules/imports.ts";
import { isAmbient } from "../estree/syntax/names/namespaces.ts";
import { isComponent, getSections, getTopLevelStatements } from "../estree/syntax/text/sections.ts";
import { isSuppressed } from "../estree/syntax/text/suppression.ts";
import { Kind, type Node, getDeclarationStatement } from "../estree/syntax/tree.ts";
import type { Range } from "../text/range.ts";

type MessageId = "late" | "crossesEffect" | "followsSetup" | "sharesSuppression" | "nested" | "lateRequire" | "move";

const FINDING = "This import follows other statements, so the dependency is easy to miss.";

/** Whether the import `node` evaluates a module that could depend on set-up code, before any statement of the file. */
function isEvaluatedFirst(linted: LintedFile, node: Node): boolean {
  if (node.type !== Kind.ImportDeclaration) return false;
  const { file, disk } = linted;
  const { source } = node;
  if (isBuiltin(source.value) || source.value.endsWith(".json")) return false;
  const runtime = getRuntime(linted, { runtime: "auto" });
  if (!isEmittedLoad(linted, runtime, { node, source, specifier: source.value, form: "statement" })) return false;
  if (runtime.isEsModule || isComponent(file)) return true;
  return disk.staysEsModule && (!canAlsoBeCommonJs(disk.path) || disk.runsOnlyAsEsModule);
}

/** A macro is compiled into a mock wherever it stands, so it is allowed whatever `allowBefore` lists. */
const { hoistedMethods = [], hoistedMacros = [] } = Object.groupBy(HOISTED_CALLS, (name) =>
  name.includes(".") ? "hoistedMethods" : "hoistedMacros",
);

export const importsFirst = createRule<[OrderOptions], MessageId>({
  name: "imports-first",
  meta: {
    type: "suggestion",
    docs: {
      description: "Require imports to be at the top level, before other statements",
      presets: { recommended: true, scripts: true, strict: true },
    },
    fixable: "code",
    hasSuggestions: true,
    schema: createOptionsSchema({
      allowBefore: {
        type: "array",
        items: { type: "string", minLength: 1 },
        uniqueItems: true,
        description: "Calls that may come before imports, such as module mocks. It replaces the default list.",
      },
      checkRequire: { type: "boolean", description: "Also check the position of `require()` calls." },
    }),
    defaultOptions: [{ allowBefore: hoistedMethods, checkRequire: false }],
    messages: {
      late: `${FINDING} Move it to the top.`,
      crossesEffect: `${FINDING} There is no fix, because as CommonJS the module would then load before line {{line}} has run. Move that code into a module of its own, and import it first.`,
      followsSetup:
        "An ES module evaluates its imports before its own statements, so this module loads before the set-up on line {{line}} has run. Move the set-up into a module of its own and import that first, or load this module with `await import()`.",
      sharesSuppression: `${FINDING} There is no fix, because a \`@ts-\` comment covers both it and other code on line {{line}}. Put them on separate lines.`,
      nested: "An import only works at file scope. Move it to the top, or load the module with `import()`.",
      lateRequire:
        "This `require()` follows or is nested in other statements, so the dependency is easy to miss. Move it to the top.",
      move: "Move this import and the preceding ones to the top, which may change the evaluation order.",
    },
  },
  create(context, linted, [givenOptions]) {
    const options = { ...givenOptions, allowBefore: [...givenOptions.allowBefore, ...hoistedMacros] };
    const { file, disk } = linted;
    const leadingRequires = new Set<Node>();

    function checkImportBlock(statements: readonly Node[], range: Range, isAmbientBlock: boolean): void {
      const block: ImportBlock = {
        statements,
        range,
        sectionLength: countImportSectionStatements(file, statements, options),
      };
      for (const statement of options.checkRequire ? statements.slice(0, block.sectionLength) : []) {
        for (const call of getRequireCalls(file, statement)) leadingRequires.add(call);
      }
      const isPinned = (statement: Node): boolean => isSuppressed(file, context.id, statement.loc.start);
      const late = statements.slice(block.sectionLength).filter((node) => isImport(node) && !isPinned(node));
      if (late.length > 0) {
        let isEsOnly: boolean | undefined;
        const blockers = findImportMoveBlockers(file, block, {
          hasHoistedImports: () => (isEsOnly ??= isComponent(file) || disk.runsOnlyAsEsModule),
          isEvaluatedFirst: (node) => isEvaluatedFirst(linted, node),
          isAmbient: isAmbientBlock,
          importsBack: (specifier) => disk.graph.isCyclicImport(disk.path, specifier),
          isPinned,
        });
        const movable = new Set(late.filter((node) => !blockers.has(node)));
        const shared = new SharedFix(file, "edits");
        if (movable.size > 0) shared.addEdits([moveImports(file, block, movable)]);
        for (const [index, node] of late.entries()) {
          const blocker = blockers.get(node);
          if (blocker?.reason === "followsSetup") {
            // The remaining imports have the same cause.
            context.report({ node, messageId: blocker.reason, data: { line: blocker.line } });
            break;
          }
          const movePrecedingImports = (): ReturnType<typeof moveImports> =>
            moveImports(file, block, new Set(late.slice(0, index + 1)));
          context.report({
            node,
            messageId: blocker?.reason ?? "late",
            data: { line: blocker?.line },
            fix: blocker ? null : shared.getFix(),
            suggest: blocker && index < MAX_SUGGESTIONS ? [{ messageId: "move", fix: movePrecedingImports }] : [],
          });
        }
      }
      // Suppressed imports are still reported, so that their disable comments do not count as unused.
      for (const node of statements.slice(block.sectionLength)) {
        if (isImport(node) && isPinned(node)) context.report({ node, messageId: "late" });
      }
    }

    function checkScope(declaration: Node): void {
      const statement = getDeclarationStatement(declaration);
      const { parent } = statement;
      if (!isImport(statement) || parent?.type === Kind.Program) return;
      const isInAmbientBlock = parent?.type === Kind.TSModuleBlock && (disk.isDeclaration || isAmbient(parent));
      if (!isInAmbientBlock && !getTopLevelStatements(file).includes(statement))
        context.report({ node: statement, messageId: "nested" });
    }

    return {
      Program() {
        for (const { statements, range } of getSections(file)) checkImportBlock(statements, range, disk.isDeclaration);
      },
      TSModuleBlock(node) {
        if (disk.isDeclaration || isAmbient(node))
          checkImportBlock(node.body, [node.range[0] + 1, node.range[1] - 1], true);
      },
      ImportDeclaration: checkScope,
      TSImportEqualsDeclaration: checkScope,
      ...(options.checkRequire && {
        CallExpression(node) {
          if (isRequireCall(file, node) && !leadingRequires.has(node))
            context.report({ node, messageId: "lateRequire" });
        },
      }),
    };
  },
});
