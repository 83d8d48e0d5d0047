import ts from "../../../compiler/typescript.cjs";
import { formatStringLiteral, type Style } from "../../../estree/syntax/text/style.ts";
import { getDirectory } from "../../../file-system/paths.ts";
import { getLineIndent, isFirstOnLine } from "../../../text/lines.ts";
import { applyEdits, insertText } from "../../../text/text-edits.ts";
import { supportsNodePrefix } from "../../../tools/module-runners.ts";

interface StyledText {
  readonly file: string;
  readonly text: string;
  readonly style: Style;
}

/** Returns the last specifier of `declaration`, if it imports values by name from Node's module `moduleName`. */
function findLastSpecifier(declaration: ts.ImportDeclaration, moduleName: string): ts.Node | undefined {
  const { moduleSpecifier, importClause } = declaration;
  if (!ts.isStringLiteral(moduleSpecifier) || moduleSpecifier.text.replace(/^node:/, "") !== moduleName)
    return undefined;
  const bindings = importClause?.phaseModifier === undefined ? importClause?.namedBindings : undefined;
  return bindings && ts.isNamedImports(bindings) ? bindings.elements.at(-1) : undefined;
}

/** Returns `text` with an import of `name` from Node's module `moduleName`, in an existing declaration if it has one. */
export function insertBuiltinImport({ file, text, style }: StyledText, name: string, moduleName: string): string {
  const tree = ts.createSourceFile(file, text, ts.ScriptTarget.Latest);
  const declarations = tree.statements.filter(ts.isImportDeclaration);
  const lastSpecifier = declarations.map((declaration) => findLastSpecifier(declaration, moduleName)).find(Boolean);
  if (lastSpecifier) {
    const start = lastSpecifier.getStart(tree);
    const separator = isFirstOnLine(text, start) ? style.lineBreak + getLineIndent(text, start) : " ";
    return applyEdits(text, [insertText(lastSpecifier.end, `,${separator}${name}`)]);
  }
  const specifier = supportsNodePrefix(getDirectory(file)) ? `node:${moduleName}` : moduleName;
  const line = `import { ${name} } from ${formatStringLiteral(specifier, style.quote)}${style.semicolon}`;
  const [firstImport] = declarations;
  const edit = firstImport
    ? insertText(firstImport.end, style.lineBreak + line)
    : insertText(tree.statements[0]?.getStart(tree) ?? 0, line + style.lineBreak);
  return applyEdits(text, [edit]);
}
