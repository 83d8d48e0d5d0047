import type ts from "../../../../compiler/typescript.cjs";
import { type CompilerError, findStatementOnLine } from "../../../engine/diagnostics/errors.ts";
import { getNodeLocation } from "../../../engine/nodes.ts";
import { createLineMapper } from "../../../engine/report/lines.ts";
import type { Snapshot } from "../../../engine/workspace/snapshot.ts";
import type { IndexedSource } from "../source.ts";
import { findEnumAssertions, inferVariableAnnotation } from "./assertions.ts";
import { hasNumbers, hasReverseKeys } from "./declarations.ts";
import type { EnumIndex, EnumModel } from "./model.ts";

interface EnumErrorCauses {
  readonly assertions: readonly (readonly [ts.Node, string])[];
  readonly models: ReadonlySet<EnumModel>;
  /** The error is that a `number` is not assignable. */
  readonly takesNumber: boolean;
}

/** Returns `statement` and its later siblings on the same line, because an error has only a line number. */
function getStatementsOnSameLine(statement: ts.Node): ts.Node[] {
  const { statements = [] } = statement.parent as Partial<ts.Block>;
  const { line } = getNodeLocation(statement);
  return [
    statement,
    ...statements.filter((other) => other.pos > statement.pos && getNodeLocation(other).line === line),
  ];
}

/** Resolves the compiler errors of converted enums, with a type assertion or with another type for the enum. */
export class EnumErrorResolver {
  /** Maps each expression that needs an assertion to its type. */
  readonly assertions = new Map<ts.Node, string>();
  private readonly sources: ReadonlyMap<string, IndexedSource>;
  private readonly enums: EnumIndex;
  private readonly retyped = new Set<EnumModel>();

  constructor(sources: ReadonlyMap<string, IndexedSource>, enums: EnumIndex) {
    this.sources = sources;
    this.enums = enums;
  }

  /** Returns the missing assertions and the enums involved, for each statement with one of `errors`. */
  private findErrorCauses(errors: readonly CompilerError[], result: Snapshot): EnumErrorCauses[] {
    const lines = new Map<string, (line: number) => number>();
    const statements = errors.flatMap(({ file, line, code, args }) => {
      const tree = this.sources.get(file)?.tree;
      const getOriginalLine = lines.getOrInsertComputed(file, () =>
        createLineMapper(tree?.text ?? "", result.getText(file) ?? ""),
      );
      const statement = tree && findStatementOnLine(tree, getOriginalLine(line));
      const takesNumber = (code === 2322 || code === 2345) && args[0] === "number";
      return (statement ? getStatementsOnSameLine(statement) : []).map((each) => [each, takesNumber] as const);
    });
    const getSource = (node: ts.Node): IndexedSource | undefined => this.sources.get(node.getSourceFile().fileName);
    const isNew = ([node]: readonly [ts.Node, string]): boolean => !this.assertions.has(node);
    return [...new Map(statements)].map(([statement, takesNumber]) => {
      const source = getSource(statement);
      const [found, models] = findEnumAssertions(statement, this.enums, getSource);
      const assertions = [...found].filter(isNew);
      // Prefer an edit in the file that has the error.
      const local =
        source && assertions.some(([node]) => getSource(node) !== source) && inferVariableAnnotation(source, statement);
      return { assertions: local && isNew(local) ? [local] : assertions, models, takesNumber };
    });
  }

  /** Adds the assertions that may fix `errors`, which are in `result`. Returns the nodes that get a new one. */
  addAssertions(errors: readonly CompilerError[], result: Snapshot): ts.Node[] {
    const assertions = this.findErrorCauses(errors, result).flatMap((causes) => causes.assertions);
    for (const [node, type] of assertions) this.assertions.set(node, type);
    return assertions.map(([node]) => node);
  }

  /** Switches the enums involved in `errors` to their next typing strategy. Returns false if all are exhausted. */
  retypeEnums(errors: readonly CompilerError[], result: Snapshot): boolean {
    const suspected = this.findErrorCauses(errors, result).flatMap(({ models, takesNumber }) =>
      [...models].map((model) => [model, takesNumber] as const),
    );
    return [...new Map(suspected)].filter(([model, takesNumber]) => this.retypeEnum(model, takesNumber)).length > 0;
  }

  /** Switches `model` to its next typing strategy. Returns false if none remains. */
  private retypeEnum(model: EnumModel, takesNumber: boolean): boolean {
    const widensFirst = takesNumber && !model.isFlags && !this.retyped.has(model);
    if (hasReverseKeys(model) && model.reverseKeys !== "untyped" && !widensFirst)
      model.reverseKeys = model.reverseKeys === "typed" ? "typed as strings" : "untyped";
    else if (this.retyped.has(model) || !hasNumbers(model)) return false;
    else {
      this.retyped.add(model);
      model.isFlags = !model.isFlags;
    }
    return true;
  }
}
