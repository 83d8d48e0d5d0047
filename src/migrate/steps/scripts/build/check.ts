import { isDeclarationFile } from "../../../../file-system/paths.ts";
import { UNLISTED, clearReferenceMarks } from "../../../engine/diagnostics/checks.ts";
import { type CompilerError, getFileErrors } from "../../../engine/diagnostics/errors.ts";
import type { TypeCheck } from "../../../engine/diagnostics/type-check.ts";
import { getNodeLocation } from "../../../engine/nodes.ts";
import { mapToOriginalLine } from "../../../engine/report/lines.ts";
import type { Project } from "../../../engine/workspace/project.ts";
import type { Snapshot } from "../../../engine/workspace/snapshot.ts";
import type { ScriptBlocker } from "../blockers.ts";
import type { ScriptProgram } from "../read/model.ts";
import { BaselineErrors } from "../../../engine/diagnostics/baseline-errors.ts";
import { defineMessages } from "../../../../text/messages.ts";

const MESSAGES = defineMessages("scripts", {
  newError: "as a module this would be an error, so correct this line first: {{message}}",
});

export interface ScriptCheckResult {
  readonly blockers: readonly ScriptBlocker[];
  /** The number of errors, existing or new, in the first bundle's project. */
  readonly errorCount: number;
}

/** The arguments needed to reload a project in its state before the migration. */
interface OldProject {
  readonly tsconfig: string;
  readonly config: Project["config"];
  readonly roots: readonly string[];
}

const describeProject = ({ tsconfig, config, program }: Project): OldProject => ({
  tsconfig,
  config,
  roots: program.getRootFileNames(),
});

/**
 * Compares the type errors of the modules with those of the scripts. Retains no ASTs, so it can be kept for later
 * stages.
 */
export class ScriptCheck {
  private readonly before: Snapshot;
  readonly modules: Snapshot;
  private readonly projects: readonly OldProject[];
  private readonly combinedProject: OldProject;
  private readonly builtTsconfig: string;
  private readonly unlisted: readonly string[];
  /** The statements that move to a generated file. */
  private readonly movedStatements: readonly { file: string; first: number; last: number }[];

  constructor(before: Snapshot, modules: Snapshot, { survey, scripts, commonJsExports }: ScriptProgram) {
    this.before = before;
    this.modules = modules;
    this.projects = survey.projects.map(describeProject);
    this.combinedProject = describeProject(survey.combinedProject);
    this.builtTsconfig = survey.bundles[0].project.tsconfig;
    this.unlisted = scripts.flatMap(({ file, projects }) => (projects.length === 0 ? file : []));
    this.movedStatements = commonJsExports.map(({ script: { file, source }, statement }) => ({
      file,
      first: getNodeLocation(statement).line,
      last: source.getLineAndCharacterOfPosition(statement.end).line + 1,
    }));
  }

  private findNewErrorBlockers(
    after: Snapshot,
    { tsconfig, config, roots }: OldProject,
    errors: readonly CompilerError[],
  ): ScriptBlocker[] {
    if (errors.length === 0) return [];
    const { before } = this;
    const old = clearReferenceMarks(before.load(tsconfig, config, roots));
    const hasMovedToGeneratedFile = ({ file, code }: CompilerError): boolean =>
      before.getText(file) === undefined &&
      this.movedStatements.some(({ file: from, first, last }) =>
        getFileErrors(old, from).some((other) => other.code === code && first <= other.line && other.line <= last),
      );
    return new BaselineErrors(before, () => undefined, { matchesByLine: true })
      .findNewErrors(errors, after, () => old)
      .filter((error) => !hasMovedToGeneratedFile(error))
      .map(({ file, line, code, message }) => {
        const text = after.getText(file) ?? "";
        return {
          file,
          line: mapToOriginalLine(before.getText(file) ?? text, text, line),
          name: `TS${String(code)}`,
          reason: MESSAGES.newError({ message }),
        };
      });
  }

  /**
   * Type-checks every project that contains a script, and the scripts in no project. Reuses the results of
   * `previousCheck`.
   */
  checkProjects(after = this.modules, previousCheck?: TypeCheck): ScriptCheckResult {
    const getErrors = (name: string, project: Project, files: readonly string[]): CompilerError[] =>
      files.flatMap((file) => previousCheck?.getKnownErrors(after, name, file) ?? getFileErrors(project, file));
    let errorCount = 0;
    const blockers = this.projects.flatMap((old, index) => {
      const { tsconfig } = old;
      const project = after.load(tsconfig, after.readConfig(tsconfig, { isTolerant: true }));
      const isReported = (file: string): boolean => !project.config.options.skipLibCheck || !isDeclarationFile(file);
      // The migration can break the first project's declaration files even if `skipLibCheck` hides their errors.
      const files = [tsconfig, ...project.sources.keys()].filter((file) => index === 0 || isReported(file));
      const errors = getErrors(tsconfig, project, files);
      if (tsconfig === this.builtTsconfig) errorCount = errors.filter(({ file }) => isReported(file)).length;
      return this.findNewErrorBlockers(after, old, errors);
    });
    const unlisted = this.unlisted.filter((file) => after.getText(file) !== undefined);
    if (unlisted.length > 0) {
      const { tsconfig } = this.combinedProject;
      const config = after.readConfig(tsconfig);
      const options = { ...config.options, composite: false, declaration: false, rootDir: undefined };
      const project = after.load(tsconfig, { ...config, options }, [...config.fileNames, ...unlisted]);
      blockers.push(...this.findNewErrorBlockers(after, this.combinedProject, getErrors(UNLISTED, project, unlisted)));
    }
    return { blockers, errorCount };
  }
}
