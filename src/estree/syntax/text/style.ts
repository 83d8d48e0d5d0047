import { Kind, type Node, type ParsedFile, memoizePerFile, TokenKind, unwrapExport } from "../tree.ts";
import { detectLineBreak } from "../../../text/lines.ts";
import { getTopLevelStatements } from "./sections.ts";
import { getTokenBefore } from "./tokens.ts";

/** The formatting conventions of a file, which generated code must follow. */
export interface Style {
  readonly lineBreak: string;
  readonly quote: string;
  readonly semicolon: string;
}

const ENDS_IN_SEMICOLON = new Set<string>([
  Kind.ImportDeclaration,
  Kind.ExportAllDeclaration,
  Kind.ExportNamedDeclaration,
  Kind.VariableDeclaration,
  Kind.ExpressionStatement,
  Kind.TSTypeAliasDeclaration,
  Kind.TSImportEqualsDeclaration,
  Kind.PropertyDefinition,
  Kind.ReturnStatement,
]);

function findSemicolonSample(file: ParsedFile, nodes: readonly Node[]): Node | undefined {
  const declarations = nodes.map(unwrapExport);
  // A member directly before `}`, as in `{ size: number }`, often has no semicolon in either style.
  const isRepresentative = ({ range: [, end] }: Node): boolean =>
    !/^[^;][ \t]*\}/.test(file.text.slice(end - 1, end + 8));
  const direct = declarations.find((node) => ENDS_IN_SEMICOLON.has(node.type) && isRepresentative(node));
  if (direct) return direct;
  for (const node of declarations) {
    const block = "body" in node ? node.body : "value" in node ? node.value : undefined;
    const inner = typeof block === "object" && block && (Array.isArray(block) || "type" in block) && [block].flat();
    const found = inner && findSemicolonSample(file, inner);
    if (found) return found;
  }
  return undefined;
}

export const getCodeStyle = memoizePerFile((file): Style => {
  const statements = getTopLevelStatements(file);
  const source = statements.find((statement) => statement.type === Kind.ImportDeclaration)?.source.raw;
  const anyString = source ?? file.ast.tokens?.find(({ type }) => type === TokenKind.String)?.value;
  const sample = findSemicolonSample(file, statements);
  const last = sample && getTokenBefore(file, sample.range[1]);
  const omitsSemicolons = last !== undefined && (last.value !== ";" || isLeadingSemicolon(file, last));
  return {
    lineBreak: detectLineBreak(file.text),
    quote: (anyString ?? /path\s*=\s*(["'])/.exec(file.text)?.[1])?.startsWith("'") ? "'" : '"',
    semicolon: omitsSemicolons ? "" : ";",
  };
});

function isLeadingSemicolon(file: ParsedFile, { range, loc }: Pick<Node, "range" | "loc">): boolean {
  return getTokenBefore(file, range[0])?.loc.end.line !== loc.start.line;
}

export function formatStringLiteral(value: string, quote: string): string {
  const escaped = JSON.stringify(value)
    .slice(1, -1)
    .replace(/[\u2028\u2029]/g, (separator) => `\\u${separator.charCodeAt(0).toString(16)}`);
  return quote === "'" ? `'${escaped.replaceAll('\\"', '"').replaceAll("'", "\\'")}'` : `"${escaped}"`;
}
