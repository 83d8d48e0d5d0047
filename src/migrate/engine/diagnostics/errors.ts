import { getSemanticErrors } from "../../../compiler/compiler.ts";
import type { FileLocation } from "../outcome.ts";
import ts from "../../../compiler/typescript.cjs";
import type { Project } from "../workspace/project.ts";

export interface CompilerError extends FileLocation {
  readonly code: number;
  /** The names and types that the message quotes. */
  readonly args: readonly string[];
  /** For display only. */
  readonly message: string;
}

export const parseMessageArguments = (message: string): string[] =>
  [...message.matchAll(/(?<=^|[\s(])'(.*?)'(?=$|[\s.,:)?])/g)].map(([, argument = ""]) => argument);

export function describeDiagnostic(
  { file, start = 0, code, messageText }: ts.Diagnostic,
  tsconfig: string,
): CompilerError {
  const message = typeof messageText === "string" ? messageText : messageText.messageText;
  return {
    file: file?.fileName ?? tsconfig,
    line: (file?.getLineAndCharacterOfPosition(start).line ?? 0) + 1,
    code,
    args: parseMessageArguments(message),
    message,
  };
}

/**
 * "This import path is unsafe to rewrite…", without a location. It arises inside a referenced project, whose sources
 * stand in for its declarations here. The project's own build reads the declarations.
 */
const isReferenceArtifact = ({ code, file }: ts.Diagnostic): boolean => code === 2878 && file === undefined;

export function getFileErrors({ program, tsconfig, sources }: Project, file: string): CompilerError[] {
  const source = sources.get(file);
  if (!source && file !== tsconfig) return [];
  const { declaration, composite } = program.getCompilerOptions();
  const diagnostics = source
    ? [
        ...program.getSyntacticDiagnostics(source),
        ...program.getSemanticDiagnostics(source),
        ...(declaration || composite ? program.getDeclarationDiagnostics(source) : []),
      ]
    : [...program.getOptionsDiagnostics(), ...program.getGlobalDiagnostics()];
  return diagnostics
    .filter(({ category }) => category === ts.DiagnosticCategory.Error)
    .filter((diagnostic) => !isReferenceArtifact(diagnostic))
    .map((diagnostic) => ({ ...describeDiagnostic(diagnostic, tsconfig), ...(source && { file }) }));
}

/** Returns the innermost statement or class member that contains the start of the 1-based `line`. */
export function findStatementOnLine(source: ts.SourceFile, line: number): ts.Node | undefined {
  const start = source.getLineStarts()[line - 1] ?? source.end;
  const selectIfContainsStart = (node: ts.Node): ts.Node | undefined =>
    node.pos <= start && start < node.end ? node : undefined;
  let statement: ts.Node | undefined;
  for (
    let node = ts.forEachChild(source, selectIfContainsStart);
    node;
    node = ts.forEachChild(node, selectIfContainsStart)
  )
    if (ts.isStatement(node) ? !ts.isBlock(node) : ts.isClassElement(node)) statement = node;
  return statement;
}

/**
 * Checks only `nodes`. This is faster than checking the file, but misses errors that are reported after the whole file.
 */
export function getNodeErrors(
  { program, tsconfig }: Project,
  source: ts.SourceFile,
  nodes: ReadonlySet<ts.Node>,
): CompilerError[] {
  const outermost = [...nodes].filter(({ parent }) => !ts.findAncestor(parent, (outer) => nodes.has(outer)));
  return getSemanticErrors(program, source, outermost).map((diagnostic) => describeDiagnostic(diagnostic, tsconfig));
}

/** Returns the errors of the statements on the 1-based `lines` of `file`. */
export function getLineErrors(project: Project, file: string, lines: readonly number[]): CompilerError[] {
  const source = project.sources.get(file);
  if (!source) return getFileErrors(project, file);
  return getNodeErrors(project, source, new Set(lines.flatMap((line) => findStatementOnLine(source, line) ?? [])));
}
