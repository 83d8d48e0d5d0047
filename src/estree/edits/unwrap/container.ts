import type { Binding, LexicalScope } from "../../syntax/names/bindings.ts";
import type { Node } from "../../syntax/tree.ts";
import type { TextEdit } from "../../../text/text-edits.ts";

/** A reference to a member: `x`, `N.x` or `this.x`. */
export interface MemberReference {
  readonly node: Node;
  readonly scope: LexicalScope;
}

export interface ContainerMember {
  readonly name: string;
  /** The name of the namespace or class that directly contains the member. */
  readonly containerName: string;
  readonly meaning: number;
  readonly declarations: readonly Node[];
  /** The declaring identifiers, except those that `restructure` rewrites. */
  readonly ids: readonly Node[];
  readonly references: readonly MemberReference[];
  /** The member is a property of the container object, rather than a local of its body. */
  readonly isProperty: boolean;
  /** The member is accessible as `Container.name` from outside the outermost container. */
  readonly isPublic: boolean;
  /** Renaming a `function`, `class` or `ambient` member is observable at run time. */
  readonly kind: "variable" | "type" | "function" | "class" | "ambient" | "other";
  readonly isMutable: boolean;
}

/** A common representation of a namespace or a static-only class, used to unwrap its members. */
export interface Container {
  readonly binding: Binding;
  readonly name: string;
  readonly nodes: readonly Node[];
  readonly members: readonly ContainerMember[];
  /** The scopes that unwrapping removes. */
  readonly scopes: ReadonlySet<LexicalScope>;
  /** Uses of the container object itself, rather than of a member. */
  readonly objectUses: readonly MemberReference[];
  /** The `import x = N.x` declarations that unwrapping removes. */
  readonly aliases: readonly Node[];
  /** Returns edits that remove the container and convert each member to a standalone declaration. */
  restructure(
    getMemberName: (member: ContainerMember) => string,
    isExported: (member: ContainerMember) => boolean,
    isJavaScript?: boolean,
  ): TextEdit[];
}

export interface UnwrapSettings {
  /** `verbatimModuleSyntax` is enabled, so no import is elided. */
  readonly keepsImports?: boolean;
  readonly noUnusedLocals: boolean;
  readonly noImplicitAny: boolean;
  /** Names that compiled JSX references implicitly, such as the JSX factory. */
  readonly jsxNames: readonly string[];
  /** The file is JavaScript, where the compiler reads types from JSDoc. */
  readonly hasJsDocTypes?: boolean;
  /** Whether loading `specifier` can load this module, through an import cycle. */
  readonly importsBack?: (specifier: string) => boolean;
  /** Whether the function `name` exported by `specifier` uses `this`. `name` is dotted for a member of an export. */
  readonly importUsesThis?: (specifier: string, name: string) => boolean;
  /** If set, public members become module exports, under either their original names or their new names. */
  readonly exports?: "old-names" | "new-names";
  /** Names that the module exports through `export *`. */
  readonly inheritedExports?: ReadonlySet<string>;
  /** The result will be type-checked, so the heuristics for type changes are skipped. */
  readonly isTypeChecked?: boolean;
  /** Whether the type annotation that starts at `position` resolves to a union type. */
  readonly isUnionType?: (position: number) => boolean;
  /** Whether code in the repository reads the `name` property of `member`, or receives the function as a value. */
  readonly canReadName?: (member: ContainerMember) => boolean;
  /** A function declaration may be renamed if no code can read its `name`. */
  readonly mayRenameFunctions?: boolean;
  /** How static fields are emitted, which determines the `name` of an anonymous function in one. */
  readonly classFields?: "native" | "assigned" | undefined;
  /** The inferred types of top-level declarations are emitted to declaration files. */
  readonly writesDeclarations?: boolean;
  /**
   * Returns when the name at `position` is first evaluated during module loading, based on the calls that the type
   * checker can resolve. With `resolvedCallsOnly`, a call of an unknown value is not assumed to run every stored
   * function.
   */
  readonly getTracedLoadTime?: (position: number, resolvedCallsOnly: boolean) => number;
  /** A renamed function or class is followed by a statement that restores its original `name`. */
  readonly restoresNames?: boolean;
  /** Generates the statement that redeclares the container's name. The container's JSDoc moves to it. */
  readonly generateReplacement?: (getMemberName: (member: ContainerMember) => string) => string;
  /** The container's name remains declared, as a re-export or an object. */
  readonly keepsName?: boolean;
}
