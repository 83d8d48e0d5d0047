import { canRename, hasUnrewritableUse, renameBinding } from "../estree/edits/imports/rewrite-imports.ts";
import { splitIntoWords } from "../estree/edits/names.ts";
import { createRule } from "../plugin/create-rule.ts";
import { SharedFix } from "../plugin/fixes.ts";
import type { LintedFile } from "../plugin/linted-file.ts";
import { isNodeModuleKind, isEmittedAsEsModule } from "../project/module-format.ts";
import { findManifest } from "../file-system/package-json.ts";
import { readSummary } from "../analysis/summary/summary.ts";
import { getImportOrigin, isInMockFactory } from "../estree/syntax/modules/imports.ts";
import { type Binding, getBindings } from "../estree/syntax/names/bindings.ts";
import { getTopLevelStatements } from "../estree/syntax/text/sections.ts";
import { isSuppressed } from "../estree/syntax/text/suppression.ts";
import { Kind } from "../estree/syntax/tree.ts";

const FINDING = "`{{local}}` is declared as `{{name}}`, so a search for either name misses the other.";

/**
 * Default export names that carry no meaning. The compiler emits `_default` for an anonymous one in declaration files.
 */
const PLACEHOLDER = /^(_?default(Export)?|index|exported)$/i;

/** Whether an ES module's default import of `target` is its `module.exports`, as it is in Node for a CommonJS file. */
function isModuleObject({ disk }: LintedFile, target: string): boolean {
  const options = disk.tsconfig?.options;
  return !!options && isNodeModuleKind(options) && disk.staysEsModule && !isEmittedAsEsModule(target, options);
}

/** Returns the name of the declaration that `file` exports as its default. */
function getDefaultExportName(file: string): string | undefined {
  const [{ from, path } = { from: "", path: [] }] =
    readSummary(file)?.symbols.module.members.get("default")?.links ?? [];
  return typeof from === "string" || path.length > 0 ? undefined : from[0]?.declarations[0]?.name;
}

/** Whether several default exports of the package are declared as `name`, such as `router` in every route file. */
function isSharedByDefaults({ disk }: LintedFile, name: string): boolean {
  const ownManifest = findManifest(disk.path);
  const files = [...disk.graph.repository.findFilesContaining(name)].filter(
    (file) => findManifest(file) === ownManifest,
  );
  return files.filter((file) => getDefaultExportName(file) === name).length > 1;
}

/** Words that share this many leading letters count as one, such as `migrate` and `migrations`. */
const STEM_LENGTH = 5;
/** A name that omits more words than this from the declared name is a deliberate abbreviation. */
const MAX_ADDED_WORDS = 2;

function getWordStems(text: string): Set<string> {
  return new Set(splitIntoWords(text).map((word) => word.toLowerCase().replace(/s$/, "").slice(0, STEM_LENGTH)));
}

/**
 * Whether `declaredName` is a worse name for the import of `specifier` than `localName`: it has fewer words, lacks a
 * word that identifies the module, or is a much longer form of it.
 */
function isWorseName(declaredName: string, localName: string, specifier: string): boolean {
  const declaredWords = getWordStems(declaredName);
  const localWords = getWordStems(localName);
  if (declaredWords.size < localWords.size) return true;
  if (!localWords.difference(declaredWords).isDisjointFrom(getWordStems(specifier))) return true;
  return !localWords.isDisjointFrom(declaredWords) && declaredWords.difference(localWords).size > MAX_ADDED_WORDS;
}

/** `noUnusedLocals` ignores names that start with `_`, and a Jest mock factory may use names that start with `mock`. */
function hasToolSignificantName({ name, uses }: Binding): boolean {
  return (uses.length === 0 && name.startsWith("_")) || uses.some(({ id }) => isInMockFactory(id));
}

export const consistentDefaultImport = createRule<[], "otherName" | "hiddenUse">({
  name: "consistent-default-import",
  meta: {
    type: "suggestion",
    docs: {
      description: "Require a default import to use the name of the exported declaration",
      presets: { strict: true },
    },
    fixable: "code",
    schema: [],
    messages: {
      otherName: `${FINDING} Import it as \`{{name}}\`.`,
      hiddenUse: `${FINDING} There is no fix, because markup, JSDoc, an alias or compiled JSX may use \`{{local}}\`. Rename it by hand.`,
    },
  },
  create: (context, linted) => ({
    Program() {
      const { file, disk } = linted;
      const shared = new SharedFix(file, "script");
      const taken = new Set<string>();
      const specifiers = getTopLevelStatements(file).flatMap((node) =>
        node.type === Kind.ImportDeclaration ? node.specifiers : [],
      );
      const findings = specifiers.flatMap((specifier) => {
        const { local } = specifier;
        const imported = getImportOrigin(specifier);
        const target = imported?.name === "default" ? disk.resolveOwn(imported.specifier) : undefined;
        const name = target === undefined || isModuleObject(linted, target) ? undefined : getDefaultExportName(target);
        if (name === undefined || name === local.name || PLACEHOLDER.test(name) || taken.has(name)) return [];
        if (isWorseName(name, local.name, imported?.specifier ?? "")) return [];
        const binding = getBindings(file).declared.get(local);
        if (!binding || !canRename(file, binding, name, linted.editSettings)) return [];
        if (hasToolSignificantName(binding) || isSharedByDefaults(linted, name)) return [];
        const isHidden = hasUnrewritableUse(file, binding, linted.editSettings);
        const isFixed = !isHidden && !isSuppressed(file, context.id, local.loc.start);
        if (isFixed) {
          taken.add(name);
          shared.addEdits(renameBinding(file, binding, name, linted.editSettings));
        }
        return { local, name, isHidden, isFixed };
      });
      for (const { local, name, isHidden, isFixed } of findings) {
        context.report({
          node: local,
          messageId: isHidden ? "hiddenUse" : "otherName",
          data: { local: local.name, name },
          fix: isFixed ? shared.getFix() : null,
        });
      }
    },
  }),
});
