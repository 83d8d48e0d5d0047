/* Adds a command after another one, without changing when the shell stops or which status it returns. */
import type * as unbash from "unbash";
import { requireLazily } from "../../compiler/compiler.ts";
import type { Range } from "../../text/range.ts";
import { insertText } from "../../text/text-edits.ts";
import type { EmbeddedEdit } from "./embedded-text.ts";
import type { Invocation } from "./invocations.ts";

/** A pipeline, and its position among the operators of its statement. */
interface PipelinePosition {
  readonly statement: unbash.Statement;
  /** The pipelines that `&&` and `||` join. */
  readonly operands: readonly unbash.PipelineNode[];
  readonly operators: readonly unbash.LogicalOperator[];
  readonly index: number;
  /** Whether another statement follows in the same list. */
  readonly hasSuccessor: boolean;
  /** Whether its shell or subshell exits after the statement. */
  readonly isFinal: boolean;
}

/** Returns the position of the innermost pipeline that contains `offset`. */
function findPipeline(text: string, offset: number): PipelinePosition | undefined {
  const { parse, forEachChild } = requireLazily("unbash") as typeof unbash;
  const containsOffset = ({ pos, end }: unbash.SyntaxNode): boolean => pos <= offset && offset < end;
  let position: PipelinePosition | undefined;
  function visitNode(node: unbash.SyntaxNode, isShellBody: boolean): void {
    const statements = node.type === "Script" || node.type === "CompoundList" ? node.commands : [];
    const statement = statements.find(containsOffset);
    if (statement) {
      const { command } = statement;
      const { commands: operands, operators } =
        command.type === "AndOr" ? command : { commands: [command], operators: [] };
      const hasSuccessor = statement !== statements.at(-1);
      const isFinal = !hasSuccessor && (isShellBody || node.type === "Script");
      position = { statement, operands, operators, index: operands.findIndex(containsOffset), hasSuccessor, isFinal };
    }
    forEachChild(node, (child) => {
      if (containsOffset(child)) visitNode(child, node.type === "Subshell");
    });
  }
  visitNode(parse(text), true);
  return position;
}

const isDirectoryChange = (node: unbash.PipelineNode): boolean => node.type === "Command" && node.name?.value === "cd";

const isNegated = (node: unbash.PipelineNode): boolean =>
  node.type === "Pipeline" && node.prefixes.some(({ type }) => type === "Negation");

/** `exec` replaces the shell, so no command after it runs. */
const isRunByExec = ({ wrapper, executable }: Invocation): boolean =>
  wrapper?.executable.source === executable.source && (wrapper.binary === "exec" || isRunByExec(wrapper));

/** Texts to insert around `range`. */
interface Enclosure {
  readonly range: Range;
  readonly before: string;
  readonly after: string;
}

/** The parentheses also give cmd.exe, where `&&` has a higher precedence than `||`, the same result. */
function planSequence(position: PipelinePosition, command: string): Enclosure | undefined {
  const { statement, operands, operators, index, hasSuccessor, isFinal } = position;
  if (operands.slice(index, index + 1).some(isNegated)) return undefined;
  // A compiler writes its output also when it fails, so `command` follows the handlers of that failure.
  const hasHandler = operators[index] === "||";
  const andIndex = operators.indexOf("&&", index);
  const lastIndex = andIndex < 0 ? operators.length : andIndex;
  const range = [
    operands[hasHandler ? 0 : index]?.pos ?? 0,
    operands[hasHandler ? lastIndex : index]?.end ?? 0,
  ] as const;
  const isWholeStatement = index === 0 && andIndex < 0;
  if (isWholeStatement && hasSuccessor && !statement.background) return { range, before: "", after: `; ${command}` };
  if (hasHandler) {
    // An `exit` or a `cd` applies only to its subshell.
    const canUseSubshell = isFinal && !operands.slice(0, lastIndex).some(isDirectoryChange);
    return canUseSubshell ? { range, before: "(", after: `) && ${command}` } : undefined;
  }
  // `set -e` ignores a failure on the left of `&&`, but not that of a subshell.
  const needsSubshell =
    operators[index - 1] === "||" || (index === operators.length && !isFinal && !statement.background);
  return needsSubshell
    ? { range, before: "(", after: ` && ${command})` }
    : { range, before: "", after: ` && ${command}` };
}

/** Returns the edits that run `command` after `invocation`, or undefined if its shell text cannot express that. */
export function createSequenceEdits(invocation: Invocation, command: string): EmbeddedEdit[] | undefined {
  const { executable, commandRange } = invocation;
  const { source } = executable;
  const position = findPipeline(source.text, commandRange[0]);
  const enclosure =
    position && !source.isArgumentList && !isRunByExec(invocation) ? planSequence(position, command) : undefined;
  if (!enclosure) return undefined;
  const {
    range: [start, end],
    before,
    after,
  } = enclosure;
  // `((` would start an arithmetic command.
  const space = before !== "" && source.text[start - 1] === "(" ? " " : "";
  return [insertText(start, space + before), insertText(end, after)].map((edit) => ({ ...edit, source }));
}
