import path from "node:path";
import { applyEdits, removeWithLines } from "../../../../text/text-edits.ts";
import { getDirectory, withSlashes } from "../../../../file-system/paths.ts";
import { Effect } from "../../../../estree/syntax/evaluation/effects.ts";
import ts from "../../../../compiler/typescript.cjs";
import type { NewText, Snapshot } from "../../../engine/workspace/snapshot.ts";
import type { Decisions } from "../decide/decide.ts";
import type { ScriptBlocker } from "../blockers.ts";
import type { Script, ScriptProgram } from "../read/model.ts";
import type { Page, ScriptTag } from "../survey/pages.ts";
import { defineMessages, type Message } from "../../../../text/messages.ts";

const MESSAGES = defineMessages("scripts/page", {
  classicScript:
    "this tag loads a classic script that becomes a module. Migrate without --to node first, which builds a bundle for the page",
  differentAttributes:
    "this tag's attributes differ from those of the other scripts, and one tag replaces them all. Give them the same attributes, or load {{bundle}} after --force",
  codeBetweenTags:
    "the code or markup before this tag runs between scripts that become one bundle, and it uses them or they have side effects. Move it above or below all of their tags, or load {{bundle}} after --force",
});

function getNamespaceNames({ blocks }: Script): string[] {
  return blocks.flatMap(({ namespace }) => namespace.path.split("."));
}

/** Whether `script` reads a global of the host or of a library while it loads. Other code on the page may set one. */
function usesExternalGlobal({ evaluated, checker }: ScriptProgram, { source }: Script): boolean {
  const isBuiltinDeclaration = (declaration: ts.Declaration): boolean =>
    path.basename(declaration.getSourceFile().fileName).startsWith("lib.es");
  const isAmbient = (declaration: ts.Declaration): boolean =>
    declaration.getSourceFile().isDeclarationFile ||
    (ts.getCombinedModifierFlags(declaration) & ts.ModifierFlags.Ambient) !== 0;
  return evaluated.values().some((node) => {
    if (!ts.isIdentifier(node) || node.text === "undefined" || node.getSourceFile() !== source) return false;
    const declarations = checker.getSymbolAtLocation(node)?.declarations ?? [];
    return declarations.every(isAmbient) && !declarations.some(isBuiltinDeclaration);
  });
}

/** Whether loading the script of each tag at `tags[targetIndex]` instead is unobservable. */
function canMergeTags(
  tags: readonly ScriptTag[],
  targetIndex: number,
  scripts: readonly Script[],
  isMovable: (script: Script) => boolean,
): boolean {
  const availableNamespaces = new Set(scripts.slice(0, targetIndex + 1).flatMap(getNamespaceNames));
  return scripts.every((script, index) => {
    const crossedTags = tags.slice(Math.min(index, targetIndex) + 1, Math.max(index, targetIndex) + 1);
    const crossedCode = crossedTags
      .map(({ precedingCode }) => precedingCode)
      .join(" ")
      .trim();
    if (crossedCode === "") return true;
    const words = new Set(crossedCode.split(/[^\w$]+/));
    const names = [
      ...script.members.filter(({ isExported }) => isExported).map(({ name }) => name),
      ...getNamespaceNames(script).filter((name) => index < targetIndex || !availableNamespaces.has(name)),
    ];
    return isMovable(script) && !names.some((name) => words.has(name));
  });
}

/** Returns the tag that can load the bundle in place of all tags of `page`, or the blocker. */
function selectTag(
  { file, tags }: Page,
  program: ScriptProgram,
  decisions: Decisions,
  bundle: string,
): ScriptTag | ScriptBlocker {
  const createBlocker = (tag: ScriptTag | undefined, reason: Message): ScriptBlocker => ({
    file,
    line: tag?.line ?? 1,
    name: "<script>",
    reason,
  });
  if (!program.survey.isBuilt) return createBlocker(tags[0], MESSAGES.classicScript());
  const differentTag = tags.find(({ attributes }) => attributes !== tags[0]?.attributes);
  if (differentTag) return createBlocker(differentTag, MESSAGES.differentAttributes({ bundle }));
  const scripts = tags.flatMap((tag) => program.scripts.find((script) => script.file === tag.script) ?? []);
  const isMovable = (script: Script): boolean =>
    decisions.getEffect(script.source) === Effect.none && !usesExternalGlobal(program, script);
  return (
    tags.findLast((_, index) => canMergeTags(tags, index, scripts, isMovable)) ??
    createBlocker(
      tags.find(({ precedingCode }) => precedingCode !== ""),
      MESSAGES.codeBetweenTags({ bundle }),
    )
  );
}

/**
 * Replaces the script tags of each page with one tag for the bundle, since a classic script tag cannot load a module.
 */
export function editPages(
  snapshot: Snapshot,
  program: ScriptProgram,
  decisions: Decisions,
): { changes: Map<string, NewText>; blockers: ScriptBlocker[] } {
  const changes = new Map<string, NewText>();
  const blockers: ScriptBlocker[] = [];
  for (const bundle of program.survey.bundles) {
    for (const page of bundle.pages) {
      const selected = selectTag(page, program, decisions, snapshot.workspace.getDisplayPath(bundle.output));
      if ("reason" in selected) {
        blockers.push(selected);
        continue;
      }
      const text = snapshot.getText(page.file) ?? "";
      const segments = withSlashes(path.relative(getDirectory(selected.output), bundle.output)).split("/");
      const relativeUrl = segments.map((segment) => encodeURIComponent(segment).replaceAll("'", "%27")).join("/");
      const url = path.posix.join(path.posix.dirname(withSlashes(text.slice(...selected.address))), relativeUrl);
      const removals = page.tags.filter((tag) => tag !== selected).map(({ range }) => removeWithLines(text, range));
      changes.set(page.file, { text: applyEdits(text, [...removals, { range: selected.address, text: url }]) });
    }
  }
  return { changes, blockers };
}
