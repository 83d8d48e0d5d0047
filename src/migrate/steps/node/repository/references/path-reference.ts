import type { EmbeddedText } from "../../../../../project/commands/embedded-text.ts";
import type { Range } from "../../../../../text/range.ts";

/** A path or a glob at a location where a parser found one. */
export interface PathReference {
  readonly source: EmbeddedText;
  /** The range in `source.text` of the token that holds the end of the path, including quotes. */
  readonly range: Range;
  /** The decoded value of that token. */
  readonly value: string;
  /** The absolute path that the reference denotes. */
  readonly target: string;
  /** A `module` is resolved as by `require`, which tries extensions. A `listing` is a directory that code reads. */
  readonly kind: "file" | "module" | "listing";
  /** The string may be data, or relative to another directory, so it must not be edited. */
  readonly isAmbiguous?: boolean;
  /** The code resolves the path from the working directory of its process, to read the file or to run it. */
  readonly workingDirectoryUse?: "read" | "run";
  /** If the token is an item of a list, the text that separates two items. */
  readonly separator?: string | undefined;
}
