import path from "node:path";
import { isInside, resolvePath } from "../../file-system/paths.ts";
import { parseArguments } from "../../project/commands/arguments.ts";
import type { Invocation } from "../../project/commands/invocations.ts";

/** Whether a path or glob argument of one of `invocations` matches `file`. The default is the working directory. */
export function matchesPathArguments(
  file: string,
  invocations: readonly Invocation[],
  valueFlags: readonly string[],
): boolean {
  const patterns = invocations.flatMap(({ args, cwd }) => {
    const { positionals } = parseArguments(args, { valueFlags });
    return positionals.length === 0 ? [cwd] : positionals.map(({ value }) => resolvePath(cwd, value));
  });
  return patterns.some(
    (pattern) => isInside(pattern, file) || [pattern, `${pattern}/**`].some((glob) => path.matchesGlob(file, glob)),
  );
}
