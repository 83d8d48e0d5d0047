import path from "node:path";
import type * as dockerfileAst from "dockerfile-ast";
import { requireLazily } from "../../compiler/compiler.ts";
import { isInside, resolvePath } from "../../file-system/paths.ts";
import { detectLineBreak } from "../../text/lines.ts";

interface CopyInstruction {
  /** The index of its last line. */
  readonly lineIndex: number;
  readonly flags: readonly string[];
  readonly sources: readonly string[];
  readonly destination: string;
}

/** Returns the instructions that copy from the build context. */
function parseCopyInstructions(text: string): CopyInstruction[] {
  const { Copy, DockerfileParser } = requireLazily("dockerfile-ast") as typeof dockerfileAst;
  return DockerfileParser.parse(text)
    .getInstructions()
    .filter(
      (instruction): instruction is dockerfileAst.Copy => instruction instanceof Copy && !instruction.getFromFlag(),
    )
    .map((instruction) => {
      const strings = instruction.getJSONStrings().map((string) => String(JSON.parse(string.getValue())));
      const operands = strings.length > 0 ? strings : instruction.getArguments().map((argument) => argument.getValue());
      return {
        lineIndex: instruction.getRange().end.line,
        flags: instruction.getFlags().map((flag) => [`--${flag.getName()}`, flag.getValue() ?? []].flat().join("=")),
        sources: operands.slice(0, -1),
        destination: operands.at(-1) ?? ".",
      };
    });
}

/**
 * Returns the Dockerfile `text` in which `newFile` is copied wherever `neighbor`, a file of the same directory, is
 * copied by name. `contextDirectories` are the possible build contexts.
 */
export function addCopyInstructions(
  text: string,
  contextDirectories: readonly string[],
  neighbor: string,
  newFile: string,
): string {
  const instructions = parseCopyInstructions(text);
  const resolveSource = (source: string): string[] => contextDirectories.map((base) => resolvePath(base, source));
  const isCopied = instructions
    .flatMap(({ sources }) => sources.flatMap(resolveSource))
    .some((source) => isInside(source, newFile) || path.posix.matchesGlob(newFile, source));
  if (isCopied) return text;
  const lineBreak = detectLineBreak(text);
  const lines = text.split(lineBreak);
  for (const { lineIndex, flags, sources, destination } of instructions.toReversed()) {
    const source = sources.find((each) => resolveSource(each).some((glob) => path.posix.matchesGlob(neighbor, glob)));
    if (source === undefined) continue;
    const isFile = path.posix.basename(destination) === path.posix.basename(neighbor);
    const directory = isFile ? `${path.posix.dirname(destination)}/` : destination;
    const operands = [path.posix.join(path.posix.dirname(source), path.posix.basename(newFile)), directory];
    const printed = operands.some((operand) => /\s/.test(operand)) ? [JSON.stringify(operands)] : operands;
    lines.splice(lineIndex + 1, 0, ["COPY", ...flags, ...printed].join(" "));
  }
  return lines.join(lineBreak);
}
