import type { Decisions } from "../decide/decide.ts";
import type { Script, ScriptProgram } from "../read/model.ts";
import type { ScriptImports } from "./imports.ts";
import type { Printer, ScriptStyle } from "./printer.ts";

/** The inputs for computing the edits to one file. */
export interface FileContext {
  readonly program: ScriptProgram;
  readonly decisions: Decisions;
  readonly script: Script;
  readonly style: ScriptStyle;
  readonly print: Printer;
  readonly imports: ScriptImports;
}
