import { tryWithCompiler, getCompiler } from "../../compiler/compiler.ts";
import { hasModifier } from "../declarations.ts";
import { Cache } from "../../file-system/cache.ts";
import { readText } from "../../file-system/disk.ts";
import { isJavaScriptFile, isTypeScriptFile } from "../../file-system/paths.ts";
import { findFirstModuleIndicator } from "./module-indicator.ts";
import { containsJsx, parseQuickly } from "./summary.ts";

/** The syntax that determines whether a file is a module. JSX does so only under some settings. */
export type ModuleSyntax = "module" | "jsx" | "none";

/** `import {`, `import *`, `import type {` and the like as the first tokens need no parser. */
function hasLeadingImport(text: string): boolean {
  const ts = getCompiler();
  const { SyntaxKind } = ts;
  const scanner = ts.createScanner(ts.ScriptTarget.Latest, true, undefined, text);
  if (scanner.scan() !== SyntaxKind.ImportKeyword) return false;
  const second = scanner.scan();
  const clause = second === SyntaxKind.TypeKeyword ? scanner.scan() : second;
  return [SyntaxKind.OpenBraceToken, SyntaxKind.AsteriskToken, SyntaxKind.StringLiteral].includes(clause);
}

/** Parses only a prefix of `text`, up to just after `start`, which identifies most modules. */
function hasModulePrefix(file: string, text: string, start: number): boolean {
  const ts = getCompiler();
  const prefix = parseQuickly(file, text.slice(0, start + 200));
  // A statement that is cut off can look like another kind, so only the one at `start` is trusted.
  const statement = prefix.statements.find(({ end }) => end > start);
  if (!statement || !ts.isExternalModule(prefix)) return false;
  return ts.isImportDeclaration(statement)
    ? !!statement.importClause?.namedBindings || ts.isStringLiteral(statement.moduleSpecifier)
    : ts.isExportDeclaration(statement) || hasModifier(statement, ts.SyntaxKind.ExportKeyword);
}

const MAX_PREFIX_LENGTH = 20_000;

function detectModuleSyntax(file: string, text: string): ModuleSyntax {
  if (hasLeadingImport(text)) return "module";
  const mayHaveJsx = !/\.[cm]?ts$/.test(file) && /<\/|\/>/.test(text);
  const start = /import|export/.test(text) ? findFirstModuleIndicator(text) : undefined;
  if (start === undefined && !mayHaveJsx) return "none";
  if (start !== undefined && start < MAX_PREFIX_LENGTH && hasModulePrefix(file, text, start)) return "module";
  const source = parseQuickly(file, text);
  if (getCompiler().isExternalModule(source)) return "module";
  return mayHaveJsx && containsJsx(source) ? "jsx" : "none";
}

const syntaxes = new Cache<ModuleSyntax | undefined>(20_000);

/** Undefined for anything but a readable source file. */
export function readModuleSyntax(file: string): ModuleSyntax | undefined {
  if (!isTypeScriptFile(file) && !isJavaScriptFile(file)) return undefined;
  return syntaxes.get(file, () => {
    const text = readText(file);
    return text === undefined ? undefined : tryWithCompiler(() => detectModuleSyntax(file, text));
  });
}
