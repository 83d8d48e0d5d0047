/* Before 5.5, the compiler copied reference directives to the declarations, and added those for global types. */
import { forEachNode } from "../../../compiler/nodes.ts";
import ts from "../../../compiler/typescript.cjs";
import { getDirectory, isInside } from "../../../file-system/paths.ts";
import { detectLineBreak, getNextLineStart } from "../../../text/lines.ts";
import { defineMessages } from "../../../text/messages.ts";
import { applyEdits, insertText } from "../../../text/text-edits.ts";
import { emitDeclarations } from "../emit/declaration-output.ts";
import type { Project } from "../workspace/project.ts";

export const REFERENCE_REPAIRS = defineMessages("typescript7", {
  preservedReferences: "Preserved the reference directives that the declarations of [[source file]] need",
});

const MEANINGS = [ts.SymbolFlags.Value, ts.SymbolFlags.Type, ts.SymbolFlags.Namespace];

/** Returns the files that declare the globals and modules which the emitted declarations of `source` name. */
function findDeclaringFiles({ program }: Project, source: ts.SourceFile): string[] {
  const checker = program.getTypeChecker();
  const ambientModules = checker.getAmbientModules();
  const files = new Set<string>();
  const text = emitDeclarations(program, source);
  forEachNode(ts.createSourceFile("output.d.ts", text, ts.ScriptTarget.Latest, true), (node) => {
    const isName = ts.isIdentifier(node) && (node.parent as { name?: ts.Node }).name !== node;
    // An import of a value may hide a global type of the same name.
    const symbols = isName
      ? MEANINGS.flatMap((meaning) => checker.resolveName(node.text, source, meaning, false) ?? [])
      : ambientModules.filter(({ name }) => ts.isStringLiteral(node) && name === `"${node.text}"`);
    const declarations = symbols.flatMap((symbol) => symbol.declarations ?? []).map((each) => each.getSourceFile());
    // A package may augment a standard type, which does not make it necessary.
    if (declarations.some((file) => program.isSourceFileDefaultLibrary(file))) return;
    for (const { fileName } of declarations) files.add(fileName);
  });
  return [...files];
}

/** Restores in the declarations of one project's sources the directives that compilers before 5.5 emitted. */
export class ReferencePreserver {
  private readonly project: Project;
  /** The type packages that the project includes without a directive, if the declarations have to name them. */
  private readonly automaticNames: readonly string[];
  private readonly directories = new Map<string, string | undefined>();

  /** Only the users of a package that `isPublished` may lack the project's automatic type packages. */
  constructor(project: Project, isPublished: boolean) {
    this.project = project;
    this.automaticNames = isPublished ? ts.getAutomaticTypeDirectiveNames(project.config.options, ts.sys) : [];
  }

  private findPackageDirectory(name: string): string | undefined {
    const { tsconfig, config } = this.project;
    return this.directories.getOrInsertComputed(name, () => {
      const file = ts.resolveTypeReferenceDirective(name, tsconfig, config.options, ts.sys)
        .resolvedTypeReferenceDirective?.resolvedFileName;
      return file && getDirectory(file);
    });
  }

  /** Returns those of the type packages `names` that the declarations of `source` use. */
  private filterUsedPackages(source: ts.SourceFile, names: readonly string[]): string[] {
    const files = names.length > 0 ? findDeclaringFiles(this.project, source) : [];
    return [...new Set(names)].filter((name) => {
      const directory = files.length > 0 ? this.findPackageDirectory(name) : undefined;
      return directory !== undefined && files.some((file) => isInside(directory, file));
    });
  }

  /** Returns `text`, which is the current text of `source`, with `preserve="true"` in each directive to emit. */
  preserveDirectives(source: ts.SourceFile, text: string): string {
    if (source.isDeclarationFile || (this.automaticNames.length === 0 && !text.includes("<reference"))) return text;
    const { referencedFiles, libReferenceDirectives, typeReferenceDirectives } = ts.preProcessFile(text, false);
    const writtenNames = typeReferenceDirectives.map(({ fileName }) => fileName);
    const usedNames = this.filterUsedPackages(source, [...writtenNames, ...this.automaticNames]);
    const references = [
      ...referencedFiles,
      ...libReferenceDirectives,
      ...typeReferenceDirectives.filter(({ fileName }) => usedNames.includes(fileName)),
    ];
    const addedLines = usedNames
      .filter((name) => !writtenNames.includes(name))
      .map((name) => `/// <reference types="${name}" preserve="true" />${detectLineBreak(text)}`);
    return applyEdits(text, [
      insertText(text.startsWith("#!") ? getNextLineStart(text, 0) : 0, addedLines.join("")),
      // `end` is the offset of the closing quote.
      ...references.filter(({ preserve }) => !preserve).map(({ end }) => insertText(end + 1, ' preserve="true"')),
    ]);
  }
}
