import type ts from "typescript";
import { getCompiler } from "../compiler/compiler.ts";
import { forEachNode } from "../compiler/nodes.ts";
import type { Invocation } from "../project/commands/invocations.ts";
import { quoteShellWord } from "../project/commands/quote.ts";
import {
  ARGUMENT_VECTOR_FUNCTION,
  PLUGIN_LOADER_FUNCTION,
  PROCESS_MODULE,
  SHELL_TEXT_FUNCTION,
} from "./catalog/consumers.ts";
import { parseCommandText } from "./commands.ts";
import { evaluateString, evaluateStrings, resolveVariable } from "./support/bundlers/static-values.ts";

/** What a JavaScript or TypeScript program loads and starts. Lines count from 1. */
export interface BuildScript {
  readonly imports: readonly { readonly specifier: string; readonly line: number }[];
  /** A computed part of a command is `WILDCARD`. */
  readonly commands: readonly { readonly invocation: Invocation; readonly line: number }[];
}

function getFunctionName(callee: ts.Expression): string {
  const { isPropertyAccessExpression, isRegularExpressionLiteral, isNewExpression } = getCompiler();
  if (!isPropertyAccessExpression(callee)) return callee.getText();
  // A regular expression has an `exec` too.
  const receiver = resolveVariable(callee.expression);
  return isRegularExpressionLiteral(receiver) || isNewExpression(receiver) ? "" : callee.name.text;
}

/** Returns the shell text that `node` runs, if it is a call that starts a process. */
function evaluateCommand(node: ts.Node): string | undefined {
  const { isArrayLiteralExpression, isCallExpression, isTaggedTemplateExpression } = getCompiler();
  if (isTaggedTemplateExpression(node)) {
    const name = getFunctionName(node.tag);
    const startsProcess = SHELL_TEXT_FUNCTION.test(name) || ARGUMENT_VECTOR_FUNCTION.test(name);
    return startsProcess ? evaluateString(node.template) : undefined;
  }
  if (!isCallExpression(node)) return undefined;
  const [program, args] = node.arguments;
  const name = getFunctionName(node.expression);
  if (!program || !(SHELL_TEXT_FUNCTION.test(name) || ARGUMENT_VECTOR_FUNCTION.test(name))) return undefined;
  const command = program.getText() === "process.execPath" ? "node" : evaluateString(program);
  const values = args && isArrayLiteralExpression(resolveVariable(args)) ? evaluateStrings(args) : [];
  return [command, ...values.map(quoteShellWord)].join(" ");
}

/** Parses the program in `file`, which runs in the directory `cwd`. */
export function parseBuildScript(file: string, text: string, cwd: string): BuildScript {
  const compiler = getCompiler();
  const tree = compiler.createSourceFile(file, text, compiler.ScriptTarget.Latest, true);
  const getLine = (offset: number): number => tree.getLineAndCharacterOfPosition(offset).line + 1;
  const imports = compiler
    .preProcessFile(text, true, true)
    .importedFiles.map(({ fileName, pos }) => ({ specifier: fileName, line: getLine(pos) }));
  const canStartProcesses = imports.some(({ specifier }) => PROCESS_MODULE.test(specifier));
  const commands: BuildScript["commands"][number][] = [];
  forEachNode(tree, (node) => {
    if (compiler.isCallExpression(node) && getFunctionName(node.expression) === PLUGIN_LOADER_FUNCTION) {
      const line = getLine(node.getStart());
      imports.push(...evaluateStrings(node.arguments[0]).map((specifier) => ({ specifier, line })));
    }
    const command = canStartProcesses ? evaluateCommand(node) : undefined;
    if (command === undefined) return;
    for (const invocation of parseCommandText({ file, text: command }, cwd))
      commands.push({ invocation, line: getLine(node.getStart()) });
  });
  return { imports, commands };
}
