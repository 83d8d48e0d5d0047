import path from "node:path";
import type picomatch from "picomatch";
import { requireLazily } from "../../../../../compiler/compiler.ts";
import { isJavaScriptFile, isTypeScriptFile } from "../../../../../file-system/paths.ts";
import { applyEmbeddedEdits, type EmbeddedEdit, getLineNumber } from "../../../../../project/commands/embedded-text.ts";
import { defineMessages } from "../../../../../text/messages.ts";
import { isEslintConfig } from "../../../../../tools/eslint.ts";
import type { MigrationLog } from "../../../../engine/log.ts";
import { getRepository } from "../../../../engine/repository/repository.ts";
import type { Snapshot } from "../../../../engine/workspace/snapshot.ts";
import type { PackageScope } from "../../scope.ts";
import { findReferences } from "./find-references.ts";
import type { PathReference } from "./path-reference.ts";

const MESSAGES = defineMessages("commonjs", {
  updatedReferences: "Updated path references in [[file]]",
  ambiguousReference:
    "this may be the path of a CommonJS file that has to be renamed, and would then name no file. If it is, rename the file and change this to {{replacement}}. Otherwise use --force",
});

export interface PathChanges {
  /** The new path of each renamed file, and of its build output. */
  readonly renamed: ReadonlyMap<string, string>;
  /** Whether a loader or the compiler resolved the specifiers in the JavaScript `file` to TypeScript sources. */
  readonly resolvesSources: (file: string) => boolean;
}

/** Replaces the last `removedLength` characters of a path by `suffix`. */
interface SuffixChange {
  readonly removedLength: number;
  readonly suffix: string;
  /** The path is a glob that must still match other files. */
  readonly keepsOriginal?: boolean;
}

function getGlobChange(
  scope: PackageScope,
  { renamed }: PathChanges,
  reference: PathReference,
): SuffixChange | undefined {
  const { source, value, target, separator } = reference;
  // A pattern for all JavaScript selects build output or a language, not particular files.
  const matchesAnyName = /^!?(\*\*\/)?\*\.js$/.test(value) && (value.includes("**") || source.file.endsWith("ignore"));
  if (!value.endsWith(".js") || matchesAnyName) return undefined;
  // The adapter updates these, since ESLint has its own rules for matching.
  if (isEslintConfig(source.file)) return undefined;
  const glob = path.posix.relative(scope.directory, target);
  const isMatch = (requireLazily("picomatch") as typeof picomatch)(glob);
  const matches = [...new Set([...scope.files, ...renamed.keys()])].filter((file) =>
    isMatch(path.posix.relative(scope.directory, file)),
  );
  if (!matches.some((file) => renamed.has(file))) return undefined;
  const keepsOriginal = !matches.every((file) => renamed.has(file));
  if (keepsOriginal && separator === undefined) return { removedLength: "js".length, suffix: "{js,cjs}" };
  return { removedLength: "js".length, suffix: "cjs", keepsOriginal };
}

function getSuffixChange(
  scope: PackageScope,
  changes: PathChanges,
  reference: PathReference,
): SuffixChange | undefined {
  const { source, value, target, kind } = reference;
  if (value.includes("*")) return getGlobChange(scope, changes, reference);
  const newPath = changes.renamed.get(target);
  if (newPath !== undefined) return { removedLength: "js".length, suffix: path.extname(newPath).slice(1) };
  const isFile = (file: string): boolean => scope.snapshot.workspace.getPathKind(file) === "file";
  if (kind !== "module" || isFile(target)) return undefined;

  const resolvesSources = isJavaScriptFile(source.file) && changes.resolvesSources(source.file);
  if (resolvesSources && target.endsWith(".js") && scope.sources.has(target.replace(/js$/, "ts"))) {
    return { removedLength: "js".length, suffix: "ts" };
  }
  const namesDirectory = /(^|\/)\.{0,2}$/.test(value);
  for (const index of namesDirectory ? ["/index"] : ["", "/index"]) {
    const stem = target + index;
    const infix = value.endsWith("/") ? index.slice(1) : index;
    if (changes.renamed.has(`${stem}.js`)) return { removedLength: 0, suffix: `${infix}.cjs` };
    if (isFile(`${stem}.js`)) return undefined;
    if (resolvesSources && scope.sources.has(`${stem}.ts`)) return { removedLength: 0, suffix: `${infix}.ts` };
    // The `main` field of a package takes precedence over its index file.
    if (isFile(`${target}/package.json`)) return undefined;
  }
  return undefined;
}

/** Returns undefined if the token does not contain the end of the path verbatim. */
function createEdit(
  { source, range, value, separator = "" }: PathReference,
  change: SuffixChange,
): EmbeddedEdit | undefined {
  const token = source.text.slice(...range);
  const oldSuffix = value.slice(-Math.max(change.removedLength, 1));
  const index = token.lastIndexOf(oldSuffix);
  if (index < 0 || oldSuffix.length < change.removedLength) return undefined;
  const end = index + oldSuffix.length;
  const newToken = token.slice(0, end - change.removedLength) + change.suffix + token.slice(end);
  return { source, range, text: change.keepsOriginal ? token + separator + newToken : newToken };
}

/** Updates the references to renamed files, and the specifiers of sources that only a loader could resolve. */
export function updateReferences(
  snapshot: Snapshot,
  scope: PackageScope,
  changes: PathChanges,
  log: MigrationLog,
): Snapshot {
  const { renamed, resolvesSources } = changes;
  const files = new Set([...getRepository(snapshot.workspace).files, ...snapshot.changes.keys()]);
  const stems = [...renamed.keys()].map((file) => path.basename(file.replace(/(\/index)?\.(js|d\.ts)$/, "")));
  const hasRenamedIndex = renamed.keys().some((file) => file.endsWith("/index.js"));
  const isRelevant = (text: string, file: string): boolean =>
    (isJavaScriptFile(file) && resolvesSources(file)) ||
    (renamed.size > 0 && /\*.*\.js\b/.test(text)) ||
    (hasRenamedIndex && (!isTypeScriptFile(file) || text.includes("index.js"))) ||
    stems.some((stem) => text.includes(stem));
  const candidates = files.values().filter((file) => !scope.isForeign(file) || isJavaScriptFile(file));

  // An expression can be found more than once, for example through a constant.
  const edits = new Map<string, EmbeddedEdit>();
  const ambiguous = new Map<string, { reference: PathReference; change: SuffixChange }>();
  for (const reference of findReferences(scope, snapshot, candidates, isRelevant)) {
    const change = getSuffixChange(scope, changes, reference);
    if (!change) continue;
    const key = getLocationKey(reference);
    const edit = reference.isAmbiguous ? undefined : createEdit(reference, change);
    if (edit) edits.set(key, edit);
    else ambiguous.set(key, { reference, change });
  }
  for (const [key, { reference, change }] of ambiguous) {
    if (edits.has(key)) continue;
    const { source, range, value } = reference;
    const replacement = value.slice(0, value.length - change.removedLength) + change.suffix;
    const reason = MESSAGES.ambiguousReference({ replacement });
    log.addBlockers(snapshot, {
      rule: "node",
      file: source.file,
      line: getLineNumber(source, range[0]),
      name: value,
      reason,
    });
  }

  const texts = applyEmbeddedEdits([...edits.values()]);
  for (const file of texts.keys()) {
    log.addRepair({ rule: "node", file, name: path.basename(file), how: MESSAGES.updatedReferences() });
  }
  return texts.size === 0
    ? snapshot
    : snapshot.withChanges(new Map([...texts].map(([file, text]) => [file, { text }])));
}

function getLocationKey({ source, range }: Pick<PathReference, "source" | "range">): string {
  return `${source.host ? getLocationKey(source.host) : source.file}:${String(range[0])}`;
}
