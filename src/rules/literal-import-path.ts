import type { TSESLint, TSESTree } from "@typescript-eslint/utils";
import { splitConditionalImport } from "../estree/edits/imports/split-import.ts";
import { replaceKeepingComments } from "../estree/edits/text/statements.ts";
import type { TextEdit } from "../text/text-edits.ts";
import { createRule, createOptionsSchema } from "../plugin/create-rule.ts";
import { createFix } from "../plugin/fixes.ts";
import type { LintedFile } from "../plugin/linted-file.ts";
import { resolveImportedEntity } from "../analysis/graph/entities.ts";
import { isModuleOnDisk, findOwningTsconfig } from "../analysis/summary/module-or-script.ts";
import { isRelative, isTypeScriptFile } from "../file-system/paths.ts";
import type { ImportForm } from "../analysis/resolve-imports.ts";
import { isRequireCall } from "../estree/syntax/modules/imports.ts";
import { type RequiredExport, getRequiredExports } from "../estree/syntax/modules/module-uses.ts";
import { getPathParts, getStaticPath, getParenthesizedRange } from "../estree/syntax/modules/path-parts.ts";
import { formatStringLiteral, getCodeStyle } from "../estree/syntax/text/style.ts";
import { getCommentsInRange } from "../estree/syntax/text/tokens.ts";
import { Kind, type Node, getStringValue, skipTypeWrappers } from "../estree/syntax/tree.ts";
import { isFileSystemPath } from "../estree/syntax/modules/file-system-paths.ts";
import { findGlobSyntaxes } from "../analysis/runtime/bundler-globs.ts";
import { hasLoaderRegistration } from "../analysis/runtime/toolchain.ts";
import { getRuntime } from "../plugin/runtime.ts";
import { matchesToolPattern } from "../tools/queries.ts";

export interface LiteralImportPathOptions {
  readonly allowGlobs: boolean;
  readonly allowBundledGlobs: boolean;
  readonly allowFileSystemPaths: boolean;
  readonly allowUncheckedJavaScript: boolean;
  readonly allow: readonly string[];
}

const RECOMMENDED_OPTIONS = { allowBundledGlobs: true, allowFileSystemPaths: true, allowUncheckedJavaScript: true };

type MessageId = "computed" | "getsTypes" | "useLiteral" | "splitConditional";

const FINDING =
  "The compiler only resolves a literal path, so this module is typed `any` and excluded from the compilation.";
/** Text prefilter: files that do not match need no `CallExpression` listener. */
const MAY_LOAD_BY_CALL = /\bcreateRequire\b|\brequire\s*([(<!?)]|\/[*/]|as\b|satisfies\b)|\bimport\s*\.\s*[ds]/;

/** Bundlers expand `./directory/${name}.ext` to every matching file. */
function isGlob(path: Node): boolean {
  if (path.type !== Kind.TemplateLiteral) return false;
  const start = path.quasis[0]?.value.raw ?? "";
  const end = path.quasis.at(-1)?.value.raw ?? "";
  return /^\.\.?\//.test(start) && /\.\w+$/.test(end);
}

/** Whether a bundler loads the linted file, and expands `path` to every matching file. */
function isBundledGlob(linted: LintedFile, path: Node, form: ImportForm): boolean {
  const { file, disk } = linted;
  // Bundlers do not inline variables before they expand a path.
  const glob = getPathParts(file, path, { followsConstants: false })
    .map((part) => part ?? "*")
    .join("");
  if (glob.startsWith("*") || !glob.includes("*") || hasLoaderRegistration(file.text)) return false;
  const isTemplateImport = path.type === Kind.TemplateLiteral && form !== "require";
  const isExpanded = findGlobSyntaxes(disk.path).some(
    ({ pattern, isTemplateImportOnly }) => pattern.test(glob) && (isTemplateImport || !isTemplateImportOnly),
  );
  return isExpanded && getRuntime(linted, { runtime: "auto" }).runner === "bundler";
}

function isUncheckedJavaScript({ file, disk }: LintedFile): boolean {
  if (!disk.isJavaScript) return false;
  const directive = getCommentsInRange(file, [0, file.ast.body[0]?.range[0] ?? 0])
    .map(({ value }) => /^\/?\s*@ts-(check|nocheck)\b/.exec(value)?.[1])
    .findLast((name) => name !== undefined);
  if (directive !== undefined) return directive === "nocheck";
  // `owner` may read the whole project, so `checkJs` is tested first.
  return (disk.includedBy ?? disk.tsconfig)?.options.checkJs !== true || !disk.owner;
}

/** Whether `specifier`, written as a literal, resolves to a module that the linted file is allowed to load. */
function isFollowable(linted: LintedFile, specifier: string, form: ImportForm): boolean {
  const { disk } = linted;
  const target = isRelative(specifier) ? disk.resolve(specifier, form)?.resolvedFileName : undefined;
  if (target === undefined || form === "require") return target !== undefined;
  if (!linted.disk.canImport(target)) return false;
  if (!isTypeScriptFile(target)) return true;
  const { allowImportingTsExtensions, rewriteRelativeImportExtensions } = disk.tsconfig?.options ?? {};
  const mayEndInTs = !disk.tsconfig || allowImportingTsExtensions === true || rewriteRelativeImportExtensions === true;
  return (mayEndInTs || !isTypeScriptFile(specifier)) && isModuleOnDisk(target, disk.includedBy) === true;
}

/** Whether the uses of `call` still compile when the module has its declared types instead of `any`. */
function isCompatibleWithRealTypes(
  { file, disk }: LintedFile,
  call: Node,
  specifier: string,
  form: ImportForm,
): boolean {
  // In TypeScript, `require` is an ordinary function that returns `any`.
  const staysUntyped = disk.isJavaScript ? !disk.owner && !file.text.includes("@ts-check") : form === "require";
  if (staysUntyped) return true;
  const target = disk.resolve(specifier, form)?.resolvedFileName;
  // Adding a file to the compilation may add errors, and the file may be outside `rootDir`.
  if (target === undefined || (disk.owner && findOwningTsconfig(target)?.file !== disk.owner.file)) return false;
  const demands = getRequiredExports(file, call, form === "require" ? "module" : "promise");
  const isSatisfied = ({ name, isCalled }: RequiredExport): boolean => {
    const { declarations = [], isTypeOnly } = resolveImportedEntity(disk.graph, disk.path, specifier, name) ?? {};
    // For an overloaded function, use the first signature.
    const value = declarations.find(({ emitsCode }) => emitsCode);
    return !!value && !isTypeOnly && (!isCalled || value.needsNoArguments);
  };
  return demands?.every(isSatisfied) ?? false;
}

export const literalImportPath = createRule<[LiteralImportPathOptions], MessageId>({
  name: "literal-import-path",
  meta: {
    type: "problem",
    docs: {
      description: "Require a literal path in `import()` and `require()`",
      presets: { recommended: RECOMMENDED_OPTIONS, scripts: RECOMMENDED_OPTIONS, strict: true },
    },
    fixable: "code",
    hasSuggestions: true,
    schema: createOptionsSchema({
      allowGlobs: { type: "boolean", description: "Allow a relative template with a static directory and extension." },
      allowBundledGlobs: {
        type: "boolean",
        description: "Allow a path that the file's bundler expands to every matching file.",
      },
      allowFileSystemPaths: {
        type: "boolean",
        description: "Allow a file path or URL, such as a result of `pathToFileURL` or `path.resolve`.",
      },
      allowUncheckedJavaScript: {
        type: "boolean",
        description: "Allow any path in JavaScript that the compiler does not check.",
      },
      allow: {
        type: "array",
        items: { type: "string", format: "regex" },
        uniqueItems: true,
        description: "Regular expressions. A path is allowed when one of them matches its static prefix.",
      },
    }),
    defaultOptions: [
      {
        allowGlobs: false,
        allowBundledGlobs: false,
        allowFileSystemPaths: false,
        allowUncheckedJavaScript: false,
        allow: [],
      },
    ],
    messages: {
      computed: `${FINDING} Write the path as a string literal.`,
      getsTypes: `${FINDING} There is no fix, because the compiler would start to check the module and its uses here, which may show new errors. Write the path as a literal, and compile.`,
      useLiteral: "Write the path as {{literal}}.",
      splitConditional: "Load each path with a separate call.",
    },
  },
  create(context, linted, [{ allowGlobs, allowBundledGlobs, allowFileSystemPaths, allowUncheckedJavaScript, allow }]) {
    const { file } = linted;

    function checkImportPath(
      call: TSESTree.ImportExpression | TSESTree.CallExpression,
      argument: Node,
      form: ImportForm,
    ): void {
      const path = skipTypeWrappers(argument);
      if (getStringValue(path) !== undefined || (allowGlobs && isGlob(path))) return;
      if (getCommentsInRange(file, call.range).some(({ value }) => matchesToolPattern("ignoreImportComment", value)))
        return;
      const pieces = getPathParts(file, path, { followsConstants: true });
      if (allow.some((pattern) => new RegExp(pattern).test(pieces[0] ?? ""))) return;
      if (allowFileSystemPaths && isFileSystemPath(file, path)) return;
      if (allowUncheckedJavaScript && isUncheckedJavaScript(linted)) return;
      if (allowBundledGlobs && isBundledGlob(linted, path, form)) return;

      const constantPath = getStaticPath(pieces);
      const literal =
        constantPath === undefined ? undefined : formatStringLiteral(constantPath, getCodeStyle(file).quote);
      const joined: TextEdit[] | undefined =
        literal === undefined
          ? undefined
          : [replaceKeepingComments(file, getParenthesizedRange(file, call, path), literal)];
      const hasOnlyLiterals = constantPath === getStaticPath(getPathParts(file, path, { followsConstants: false }));
      const isJoinable = constantPath !== undefined && hasOnlyLiterals && isFollowable(linted, constantPath, form);
      // The compiler does not resolve a path inside a type assertion, so the module stays `any`.
      const isSafe = isJoinable && (path !== argument || isCompatibleWithRealTypes(linted, call, constantPath, form));
      const split = splitConditionalImport(file, call, path);
      const suggest: TSESLint.ReportSuggestionArray<MessageId> = [
        ...(joined && !isSafe
          ? [{ messageId: "useLiteral" as const, data: { literal }, fix: createFix(file, joined) }]
          : []),
        ...(split ? [{ messageId: "splitConditional" as const, fix: createFix(file, [split]) }] : []),
      ];
      context.report({
        node: argument,
        messageId: isJoinable && !isSafe ? "getsTypes" : "computed",
        fix: joined && isSafe ? createFix(file, joined) : null,
        suggest,
      });
    }

    function checkCall(node: TSESTree.CallExpression): void {
      const [path] = node.arguments;
      // Some parsers represent `import.defer()` and `import.source()` as call expressions.
      const isImport = node.callee.type === Kind.MetaProperty && node.callee.meta.name === "import";
      if (path && (isImport || isRequireCall(file, node)))
        checkImportPath(node, path, isImport ? "dynamic" : "require");
    }

    return {
      ImportExpression(node) {
        checkImportPath(node, node.source, "dynamic");
      },
      ...(MAY_LOAD_BY_CALL.test(file.text) && { CallExpression: checkCall }),
    };
  },
});
