import { resolvePath, getDirectory, isInside } from "../../../../file-system/paths.ts";
import { getOuterExpression } from "../../../../compiler/nodes.ts";
import ts from "../../../../compiler/typescript.cjs";
import { matchesToolPattern } from "../../../../tools/queries.ts";
import { getAssignedKey } from "../../../../tools/support/config-editor.ts";
import type { PackageScope } from "../scope.ts";
import type { IndexedSource } from "../source.ts";
import { getEnclosingCall, type CallOrNewExpression, type ValueTrace, type ValueFlow } from "../value-flow.ts";
import { isListingCall, classifyDirectory } from "./listings.ts";
import {
  getCalledName,
  findModuleRelativePaths,
  isModuleLoadCall,
  getStaticPrefix,
  parseModuleRelativePath,
  splitPathExpression,
  resolveFromFile,
} from "./module-relative-paths.ts";

/** Returns the outermost concatenation, template or path function that has `node` as an operand. */
function findPathExpression(node: ts.Node): ts.Node | undefined {
  const { parent } = getOuterExpression(node);
  const isOperand =
    ts.isTemplateSpan(parent) ||
    (ts.isBinaryExpression(parent) && parent.operatorToken.kind === ts.SyntaxKind.PlusToken) ||
    (ts.isCallExpression(parent) && /^(join|resolve|normalize)$/.test(getCalledName(parent)));
  const expression = ts.isTemplateSpan(parent) ? parent.parent : parent;
  return isOperand ? (findPathExpression(expression) ?? expression) : undefined;
}

/** Whether code that was not analysed may search the directory at `sink` for built files. */
function canBeSearched({ checker, project }: IndexedSource, sink: ts.Node): boolean {
  const { parent } = sink;
  const call = getEnclosingCall(sink);
  if (call) {
    if (isModuleLoadCall(call) || call.expression.getText().startsWith("console.")) return false;
    const tree = checker.getResolvedSignature(call)?.declaration?.getSourceFile();
    return !tree || !(tree.fileName.includes("/@types/node/") || project.program.isSourceFileDefaultLibrary(tree));
  }
  // rewriteGlobs handles `cwd`.
  if (ts.isPropertyAssignment(parent) || ts.isShorthandPropertyAssignment(parent))
    return getAssignedKey(parent) !== "cwd";
  return [ts.isArrayLiteralExpression, ts.isReturnStatement, ts.isArrowFunction].some((isKind) => isKind(parent));
}

/** Traces the paths of the project's source directories to their consumers, across files. */
export class SourceDirectories {
  /** The expressions that pass a source directory to code that was not analysed. */
  readonly escapes = new Set<ts.Node>();
  /** For each call that lists source directories, itself or through the project's functions: those directories. */
  readonly directoriesByCall = new Map<CallOrNewExpression, string[]>();
  /** For each of those calls, the functions that the directory was passed through. */
  private readonly functionsByCall = new Map<CallOrNewExpression, ts.SignatureDeclaration[]>();
  /** The calls that list a directory with both TypeScript and JavaScript. */
  private readonly mixedListings = new Set<CallOrNewExpression>();
  private readonly scope: PackageScope;
  private readonly flow: ValueFlow;

  constructor(scope: PackageScope, sources: Iterable<IndexedSource>, flow: ValueFlow) {
    this.scope = scope;
    this.flow = flow;
    for (const source of sources) {
      for (const [node, { pieces }] of findModuleRelativePaths(source)) {
        const { path, isWhole } = getStaticPrefix(pieces);
        if (isWhole) this.traceDirectory(node, resolveFromFile(source.file, path), [node], new Map());
      }
    }
  }

  /** `chain` has the path expressions that led to `node`, and `outerCalls` the calls between them. */
  private traceDirectory(
    node: ts.Node,
    directory: string,
    chain: readonly ts.Node[],
    outerCalls: ValueTrace["calls"],
  ): void {
    const contents = classifyDirectory(this.scope, directory);
    if (contents === "none") return;
    const trace = this.flow.traceValue(node);
    const calls = new Map([...outerCalls, ...trace.calls]);
    // A tool loads its config from source, so this path has always denoted the directory of the sources.
    const wasLoadedFromSource = matchesToolPattern(
      "bundledFiles",
      (chain[0] ?? node).getSourceFile().fileName.slice(this.scope.directory.length),
    );
    // Code passes its own directory and the package's root to libraries for other purposes.
    const isDedicated =
      contents === "only" && !chain.some((each) => isInside(directory, each.getSourceFile().fileName));
    const isMixed =
      contents === "some" &&
      directory !== this.scope.directory &&
      this.scope.sources.keys().some((file) => getDirectory(file) === directory && /(?<!\.d)\.ts$/.test(file));
    for (const sink of trace.sinks) {
      const source = this.flow.getSource(sink);
      if (!source) continue;
      const call = getEnclosingCall(sink);
      const outer = findPathExpression(sink);
      if (call && isListingCall(call)) {
        for (const each of contents === "only" || isMixed ? [call, ...calls.keys()] : []) {
          if (isMixed) this.mixedListings.add(each);
          this.directoriesByCall.getOrInsert(each, []).push(directory);
          this.functionsByCall.getOrInsert(each, []).push(...calls.values());
        }
      } else if (!outer) {
        if (isDedicated && !wasLoadedFromSource && canBeSearched(source, sink)) this.escapes.add(sink);
      } else if (!parseModuleRelativePath(source, outer) && !chain.includes(outer)) {
        const [first, ...rest] = splitPathExpression(source, outer);
        if (!first?.node || (first.node !== outer && getOuterExpression(first.node) !== sink)) continue;
        const { path, isWhole } = getStaticPrefix(rest);
        const inner = resolvePath(directory, `./${path}`);
        const isGlob = /\*.*\.js$/.test(rest.map(({ text }) => text).join(""));
        if (isWhole) this.traceDirectory(outer, inner, [...chain, outer], calls);
        else if (isGlob && classifyDirectory(this.scope, inner) === "only") this.escapes.add(outer);
      }
    }
  }

  /** Whether `call` may also list JavaScript: in the same directory, or in one that another caller passes. */
  mayListJavaScript(call: CallOrNewExpression): boolean {
    if (this.mixedListings.has(call)) return true;
    const enclosing = this.functionsByCall.get(call)?.filter((each) => ts.findAncestor(call, (node) => node === each));
    return (enclosing ?? []).some((declaration) =>
      this.flow
        .findFunctionReads(declaration)
        .filter((read) => !ts.findAncestor(read, (node) => node === declaration))
        .some(({ parent }) => !ts.isCallOrNewExpression(parent) || !this.directoriesByCall.has(parent)),
    );
  }
}
