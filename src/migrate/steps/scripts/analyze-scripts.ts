import ts from "../../../compiler/typescript.cjs";
import { mayContainLintDirective } from "../../../estree/syntax/text/suppression.ts";
import { moveScriptFlagsToTsconfig } from "../../engine/compiler-calls.ts";
import type { Findings } from "../../engine/findings/findings.ts";
import type { MigrationInput } from "../../engine/migration.ts";
import { CommandError } from "../../engine/outcome.ts";
import type { Project } from "../../engine/workspace/project.ts";
import type { Snapshot } from "../../engine/workspace/snapshot.ts";
import type { ScriptProgram } from "./read/model.ts";
import { readScripts } from "./read/read.ts";
import { isDeclared } from "./read/syntax.ts";
import { hasModuleSources, listScripts, resolveOutFile, discoverScripts } from "./survey/survey.ts";

export const RULE = "no-global-namespace";

function getGlobalNamespaces(source: ts.SourceFile): ts.ModuleDeclaration[] {
  const isScript = !ts.isExternalModule(source) && !source.isDeclarationFile;
  return isScript
    ? source.statements.filter(ts.isModuleDeclaration).filter((node) => !isDeclared(node) && ts.isIdentifier(node.name))
    : [];
}

type ClassifiedNamespaces = Record<"reported" | "allowed", ts.ModuleDeclaration[]>;

/** Splits the global namespaces into those that the rule reports and those that a comment or the config exempts. */

async function classifyNamespaces(snapshot: Snapshot, findings: Findings): Promise<ClassifiedNamespaces> {
  const classified = { reported: [] as ts.ModuleDeclaration[], allowed: [] as ts.ModuleDeclaration[] };
  for (const [file, { source }] of findings.listCandidates(snapshot)) {
    const namespaces = getGlobalNamespaces(source);
    if (namespaces.length === 0) continue;
    const isOn = await findings.isRuleEnabled(RULE, file);
    // Parse the file for ESLint only if it may be exempt.
    const mayBeExempt = mayContainLintDirective(source.text);
    const found = isOn && mayBeExempt ? await findings.getFindings(snapshot, source) : undefined;
    for (const node of namespaces) {
      const isReported =
        isOn && (found?.some(({ rule, position }) => rule === RULE && position === node.name.getStart()) ?? true);
      classified[isReported ? "reported" : "allowed"].push(node);
    }
  }
  return classified;
}

/** Returns the project with a reported namespace, or the main project if it consists of scripts without namespaces. */

async function selectProject(
  snapshot: Snapshot,
  findings: Findings,
  { reported, allowed }: ClassifiedNamespaces,
): Promise<Project | undefined> {
  const selected = reported.map((node) => node.getSourceFile().fileName).filter(findings.isSelected);
  const projects = [...new Set(selected.flatMap((file) => snapshot.sources.get(file)?.project ?? []))];
  const own = snapshot.projects.find(({ tsconfig }) => tsconfig === snapshot.workspace.tsconfig);
  if (own && projects.includes(own)) return own;
  if (projects.length > 1)
    throw new CommandError(
      "Several of the referenced projects are made of scripts. Migrate them one at a time with --project.",
    );
  if (!own || reported.length + allowed.length > 0 || hasModuleSources(own)) return projects[0];
  const script = listScripts(own).find((file) => findings.isSelected(file) && own.sources.get(file)?.statements.length);
  return script !== undefined && (await findings.isRuleEnabled(RULE, script)) ? own : undefined;
}

/** Scripts that no `outFile`, page or reference connects may be independent programs, such as command-line tools. */
function isOneProgram({ survey: { bundles, combinedProject }, references }: ScriptProgram): boolean {
  const isJoined =
    resolveOutFile(combinedProject.config.options, combinedProject.tsconfig) !== undefined ||
    bundles.some(({ pages }) => pages.length > 0);
  return (
    isJoined || references.some(({ target, script }) => target.kind === "member" && target.declaringFile !== script)
  );
}

interface ScriptAnalysis {
  /** The project with the flags of its `tsc` commands moved to the tsconfigs. */
  readonly snapshot: Snapshot;
  readonly program: ScriptProgram;
  /** The scripts' namespaces for which the rule is disabled. */
  readonly exemptNamespaces: readonly ts.ModuleDeclaration[];
}

/** Returns undefined if the project has no scripts to migrate. */
export async function analyzeScripts({
  original,
  findings,
  target,
  progress,
}: MigrationInput): Promise<ScriptAnalysis | undefined> {
  const namespaces = await classifyNamespaces(original, findings);
  const project = await selectProject(original, findings, namespaces);
  if (!project) return undefined;
  progress("Analyzing the scripts' globals");
  let survey = discoverScripts(original, project, target.scriptOutput);
  const snapshot = survey.projects.map(({ tsconfig }) => tsconfig).reduce(moveScriptFlagsToTsconfig, original);
  if (snapshot !== original) {
    const reloaded = snapshot.load(project.tsconfig, snapshot.readConfig(project.tsconfig));
    survey = discoverScripts(snapshot, reloaded, target.scriptOutput);
  }
  const program = readScripts(snapshot, survey);
  if (namespaces.reported.length === 0 && !isOneProgram(program)) return undefined;
  const exemptNamespaces = namespaces.allowed.filter((node) => survey.scripts.includes(node.getSourceFile().fileName));
  return { snapshot, program, exemptNamespaces };
}
