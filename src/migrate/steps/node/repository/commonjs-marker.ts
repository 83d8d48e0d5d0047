import path from "node:path";
import { forEachNode } from "../../../../compiler/nodes.ts";
import ts from "../../../../compiler/typescript.cjs";
import { resolvePath, isJavaScriptFile, isTypeScriptFile } from "../../../../file-system/paths.ts";
import { getLineNumber } from "../../../../project/commands/embedded-text.ts";
import { getWordLocation } from "../../../../project/commands/words.ts";
import type { Invocation } from "../../../../project/commands/invocations.ts";
import { findWorkspaceRoot, isWorkspaceMember } from "../../../../project/workspaces.ts";
import type { SourceLocation, ToolContext } from "../../../../tools/migration.ts";
import { findPackageRoot } from "../../../engine/workspace/workspace.ts";
import { findInlineScripts } from "./references/commands.ts";

const isManifestPath = (file: string): boolean => path.basename(file) === "package.json";

function hasCommonJsType(json: string): boolean {
  const { config } = ts.parseConfigFileTextToJson("package.json", json) as { config?: { type?: unknown } };
  return config?.type === "commonjs";
}

/** If the code names a package.json, returns the offset of its `type: "commonjs"`, as a property or in a JSON string. */
function findMarkerInCode(file: string, text: string): number | undefined {
  if (!text.includes("commonjs") || !text.includes("package.json")) return undefined;
  let offset: number | undefined;
  forEachNode(ts.createSourceFile(file, text, ts.ScriptTarget.Latest, true), (node) => {
    if (!ts.isStringLiteralLike(node)) return;
    const { parent } = node;
    const isTypeProperty = ts.isPropertyAssignment(parent) && "text" in parent.name && parent.name.text === "type";
    if (isTypeProperty ? node.text === "commonjs" : hasCommonJsType(node.text)) offset ??= node.getStart();
  });
  return offset;
}

/** Returns the text between the first braces after a command that reads a here-document. */
function getHereDocumentObject({ executable: { source, range } }: Invocation): string {
  return /^[^\n]*<<[^{]*(\{[^}]*\})/.exec(source.text.slice(range[1]))?.[1] ?? "";
}

/** Whether `code` names a package.json in the output of another package of the workspace. */
function hasForeignManifest(code: string, cwd: string, directory: string): boolean {
  const root = findWorkspaceRoot(`${directory}/package.json`) ?? directory;
  let isForeign = false;
  forEachNode(ts.createSourceFile("eval.js", code, ts.ScriptTarget.Latest), (node) => {
    if (!ts.isStringLiteralLike(node) || !isManifestPath(node.text)) return;
    const owner = findPackageRoot(path.posix.dirname(resolvePath(cwd, node.text)));
    isForeign ||= owner !== directory && isWorkspaceMember(root, owner);
  });
  return isForeign;
}

function isMarkerWriter(invocation: Invocation, context: ToolContext): boolean {
  const { args, redirectTargets, cwd } = invocation;
  const script = findInlineScripts(invocation).find(({ value }) => findMarkerInCode("eval.js", value) !== undefined);
  if (script) return !hasForeignManifest(script.value, cwd, context.directory);
  const values = args.map(({ value }) => value);
  if (values.includes("pkg") && values.includes("type=commonjs")) return true;
  if (![...args, ...redirectTargets].some(({ value }) => isManifestPath(value))) return false;
  const templates = values
    .map((value) => resolvePath(cwd, value))
    .filter((file) => file !== `${context.directory}/package.json` && context.files.includes(file));
  const contents = [values.join(" "), ...values, ...templates.map((file) => context.readText(file) ?? "")];
  return [...contents, getHereDocumentObject(invocation)].some(hasCommonJsType);
}

/** Returns where a build writes the package.json that keeps a directory of its output CommonJS. */
export function findCommonJsMarker(context: ToolContext): SourceLocation | undefined {
  const invocations = context.findInvocations();
  const writer = invocations.find((invocation) => isMarkerWriter(invocation, context))?.executable;
  if (writer) return getWordLocation(writer);

  const startedFiles = new Set(
    invocations.flatMap(({ args, cwd }) => args.map(({ value }) => resolvePath(cwd, value))),
  );
  for (const file of context.files.filter((each) => isJavaScriptFile(each) || isTypeScriptFile(each))) {
    if (context.sources.has(file) && !startedFiles.has(file)) continue;
    const text = context.readText(file) ?? "";
    const offset = findMarkerInCode(file, text);
    if (offset !== undefined) return { file, line: getLineNumber({ file, text }, offset) };
  }
  return undefined;
}
