import { Effect, getStatementEffect } from "../../syntax/evaluation/effects.ts";
import { getImportCallTimes } from "../../syntax/evaluation/load-time.ts";
import type { Binding } from "../../syntax/names/bindings.ts";
import { isNamespace } from "../../syntax/names/namespaces.ts";
import { getDocComment } from "../../syntax/text/comments.ts";
import { getLineIndent, getLineStart } from "../../../text/lines.ts";
import { getCodeStyle } from "../../syntax/text/style.ts";
import { getSourceText } from "../../syntax/text/tokens.ts";
import { Kind, type Node, type ParsedFile, getDeclarationStatement } from "../../syntax/tree.ts";
import { updateDocLinks } from "../doc-links.ts";
import { type EditBlocker, createEditBlocker, isEditBlocker } from "../blockers.ts";
import { removeRedundantBlankLines } from "../text/blank-lines.ts";
import { rewriteReference } from "../text/references.ts";
import { insertText, removeRange, type TextEdit } from "../../../text/text-edits.ts";
import { findAmbiguousAliasBlocker, findElisionBlocker } from "./alias-blockers.ts";
import { createClassContainer } from "./class-container.ts";
import type { Container, ContainerMember, UnwrapSettings } from "./container.ts";
import { isNameObservable, planNameRestoration } from "./function-names.ts";
import { findImplicitUseBlocker } from "./implicit-uses.ts";
import { findComponentBlocker, findExportListBlocker, findMemberBlocker, findThisBlocker } from "./member-blockers.ts";
import { canRestoreName, assignMemberNames, restoreName } from "./member-names.ts";
import { createNamespaceContainer } from "./namespace-container.ts";
import {
  addDefiniteAssertions,
  findDeclaredTypeBlocker,
  findNarrowingBlocker,
  findUnassignedBlocker,
} from "./narrowing.ts";
import { preserveWideTypes } from "./wide-types.ts";

export type { UnwrapSettings };

export interface UnwrapResult {
  readonly edits: readonly TextEdit[];
  readonly names: ReadonlyMap<ContainerMember, string>;
}

/** Moves the members of containers into the enclosing scope, and tracks the names taken by all containers of a file. */
export class Unwrapper {
  private readonly file: ParsedFile;
  readonly settings: UnwrapSettings;
  private readonly reservedNames: ReadonlySet<string>;
  private taken = new Set<string>();
  private takenExports = new Set<string>();
  private editedAliases = new Set<Node>();

  /** `reservedNames` are needed by functions and classes of later containers, which cannot be renamed. */
  constructor(file: ParsedFile, settings: UnwrapSettings, reservedNames: ReadonlySet<string> = new Set()) {
    this.file = file;
    this.settings = settings;
    this.reservedNames = reservedNames;
  }

  /** Returns an unwrapper with other `settings` for the same fix. Both share their sets of taken names. */
  withSettings(settings: UnwrapSettings): Unwrapper {
    const other = new Unwrapper(this.file, settings, this.reservedNames);
    other.taken = this.taken;
    other.takenExports = this.takenExports;
    other.editedAliases = this.editedAliases;
    return other;
  }

  /** The names that this unwrapper has added to the file's scope or exports. */
  get names(): string[] {
    return [...this.taken, ...this.takenExports];
  }

  /** Releases the taken names and aliases. Call this when the edits are discarded. */
  releaseNames(): void {
    for (const reservations of [this.taken, this.takenExports, this.editedAliases]) reservations.clear();
  }

  /** Whether `container` must be deferred to the next pass, because an earlier unwrap edited one of its aliases. */
  mustBeDeferred(container: Container): boolean {
    return getContainerAliases(container).some((node) => this.editedAliases.has(node));
  }

  unwrap(container: Container): UnwrapResult | EditBlocker {
    const { file, settings } = this;
    const [objectUse] = container.objectUses;
    if (objectUse) return createEditBlocker("objectUse", container.name, objectUse.node);
    const blocker =
      findComponentBlocker(file, container) ??
      findImplicitUseBlocker(file, container, settings) ??
      findAmbiguousAliasBlocker(file, container) ??
      findExportListBlocker(file, container) ??
      container.members
        .map(
          (member) =>
            findThisBlocker(file, member, settings) ??
            findMemberBlocker(file, member, settings.noUnusedLocals && !this.isExported(member), settings),
        )
        .find(Boolean) ??
      findElisionBlocker(
        file,
        container.members.filter((member) => !this.isExported(member)),
        settings.keepsImports,
      ) ??
      (settings.isTypeChecked
        ? settings.writesDeclarations
          ? findDeclaredTypeBlocker(file, container)
          : undefined
        : (findNarrowingBlocker(file, container, settings.noImplicitAny && !settings.exports) ??
          findUnassignedBlocker(file, container)));
    const reservations = { locals: this.taken, exports: this.takenExports, reservedNames: this.reservedNames };
    const names = blocker ?? assignMemberNames(file, container, settings, reservations);
    if (isEditBlocker(names)) return names;
    for (const name of names.values()) this.taken.add(name);
    for (const member of container.members)
      if (this.isExported(member) && settings.exports === "old-names") this.takenExports.add(member.name);
    for (const node of getContainerAliases(container)) this.editedAliases.add(node);
    return this.generateEdits(container, names);
  }

  private isExported(member: ContainerMember): boolean {
    return this.settings.exports !== undefined && member.isPublic;
  }

  private generateEdits(container: Container, names: ReadonlyMap<ContainerMember, string>): UnwrapResult {
    const { file, settings } = this;
    const { lineBreak, semicolon } = getCodeStyle(file);
    const getMemberName = (member: ContainerMember): string => names.get(member) ?? member.name;
    const isRenamedExport = (member: ContainerMember): boolean =>
      settings.exports === "old-names" && member.isPublic && getMemberName(member) !== member.name;
    // A single `export const a, b` cannot export only some of its names.
    const split = new Set(
      container.members
        .filter(isRenamedExport)
        .flatMap(({ declarations }) => declarations.map(getDeclarationStatement)),
    );
    const isListed = (member: ContainerMember): boolean =>
      this.isExported(member) && member.declarations.some((node) => split.has(getDeclarationStatement(node)));
    const listed = container.members.filter(isListed).map((member) => {
      const prefix = member.kind === "type" ? "type " : "";
      return (
        prefix + (getMemberName(member) === member.name ? member.name : `${getMemberName(member)} as ${member.name}`)
      );
    });

    // A block that contains only aliases is removed entirely, so nothing can be appended to it.
    const hasRemainingLines = (node: Node): boolean =>
      !isNamespace(node) || node.body.body.some((inner) => !container.aliases.includes(inner));
    const last = container.nodes.findLast(hasRemainingLines) ?? container.nodes.at(-1) ?? file.ast;
    const separator = lineBreak + getLineIndent(file.text, last.range[0]);
    const appendStatements = (statements: readonly string[]): TextEdit =>
      insertText(
        findBodyEnd(file, last, hasRemainingLines(last) ? container.aliases : []),
        statements.map((text, index) => (index === 0 ? lineBreak : "") + separator + text + semicolon).join(""),
      );
    const restored = container.members.flatMap((member) => {
      const restoration = planNameRestoration(file, member, getMemberName(member) !== member.name, settings);
      if (typeof restoration === "object")
        return restoreName(
          file,
          getDeclarationStatement(restoration.declaration),
          getMemberName(member),
          restoration.originalName,
          separator,
        );
      const declaration = member.declarations.findLast(({ type }) =>
        [Kind.ClassDeclaration, Kind.FunctionDeclaration, Kind.MethodDefinition].includes(type),
      );
      const isObservable = (): boolean => member.kind === "class" || isNameObservable(file, member, settings);
      if (
        !settings.restoresNames ||
        !declaration ||
        getMemberName(member) === member.name ||
        !isObservable() ||
        !canRestoreName(file, member)
      )
        return [];
      return restoreName(file, getDeclarationStatement(declaration), getMemberName(member), member.name, separator);
    });
    const [first = last] = container.nodes;
    const doc =
      settings.generateReplacement === undefined ? undefined : getDocComment(file, getDeclarationStatement(first));
    const replacement =
      settings.generateReplacement &&
      (doc ? getSourceText(file, doc) + separator : "") + settings.generateReplacement(getMemberName);
    // In CommonJS output, the export is assigned when its statement runs, and an import cycle may read it earlier.
    const canBeReadEarly =
      replacement !== undefined &&
      settings.exports !== undefined &&
      container.nodes.some((node) => getStatementEffect(file, node) === Effect.acts) &&
      [...getImportCallTimes(file)].some(
        ([specifier, time]) => time < last.range[1] && settings.importsBack?.(specifier),
      );
    const headLine = getLineStart(file.text, getDeclarationStatement(first).range[0]);
    const edits = [
      ...restored,
      ...container
        .restructure(getMemberName, (member) => this.isExported(member) && !isListed(member), settings.hasJsDocTypes)
        // The JSDoc above the first member is moved, so no blank line is needed to separate them.
        .map((edit) => (doc && edit.range[0] === headLine && edit.text === lineBreak ? removeRange(edit.range) : edit)),
      ...(doc ? [removeRange([doc.range[0], Math.max(doc.range[1], headLine)])] : []),
      ...container.members.flatMap((member) =>
        [...member.ids, ...member.references.map(({ node }) => node)].flatMap((node) =>
          rewriteReference(file, node, getMemberName(member)),
        ),
      ),
      ...addDefiniteAssertions(file, container),
      ...(settings.keepsName ? [] : updateDocLinks(file, container, getMemberName)),
      ...(listed.length > 0 ? [appendStatements([`export { ${listed.join(", ")} }`])] : []),
      ...(replacement === undefined
        ? []
        : [
            canBeReadEarly
              ? insertText(headLine, replacement + semicolon + lineBreak + lineBreak)
              : appendStatements([replacement]),
          ]),
    ];
    const kept = settings.isUnionType ? preserveWideTypes(file, container, settings.isUnionType, edits) : [];
    return { edits: removeRedundantBlankLines(file.text, [...kept, ...edits]), names };
  }

  /** Unwraps the namespace `binding` with its nested namespaces, or only its outermost level if that is blocked. */
  unwrapNamespace(binding: Binding): UnwrapResult | EditBlocker | "later" {
    const isSeenOutside = this.settings.exports !== undefined;
    const tryUnwrap = (flatten: boolean): UnwrapResult | EditBlocker | "later" => {
      const container = createNamespaceContainer(this.file, binding, { flatten, isSeenOutside });
      if (isEditBlocker(container)) return container;
      return this.mustBeDeferred(container) ? "later" : this.unwrap(container);
    };
    if (isSeenOutside) return tryUnwrap(false);
    const whole = tryUnwrap(true);
    return whole !== "later" && isEditBlocker(whole) ? tryUnwrap(false) : whole;
  }
}

function getContainerAliases({ aliases, members }: Container): Node[] {
  const own = members.flatMap(({ declarations }) => declarations);
  return [...aliases, ...own.filter(({ type }) => type === Kind.TSImportEqualsDeclaration)];
}

/** Returns the end position of the last code or comment in `container`, ignoring the `removed` nodes. */
function findBodyEnd(file: ParsedFile, container: Node, removed: readonly Node[]): number {
  const isUnwrapped = container.type !== Kind.TSModuleDeclaration || container.id.type !== Kind.TSQualifiedName;
  if (!isUnwrapped) return container.range[1];
  function findPrecedingEnd(position: number): number {
    const end = container.range[0] + file.text.slice(container.range[0], position).trimEnd().length;
    const removedNode = removed.find(({ range }) => range[1] === end);
    return removedNode ? findPrecedingEnd(removedNode.range[0]) : end;
  }
  return findPrecedingEnd(container.range[1] - 1);
}

export function createContainer(tree: ParsedFile, binding: Binding, isSeenOutside: boolean): Container | EditBlocker {
  const node = binding.declarations
    .map((declaration) => declaration.node)
    .find(({ type }) => type === Kind.ClassDeclaration);
  return node?.type === Kind.ClassDeclaration
    ? createClassContainer(tree, node, binding)
    : createNamespaceContainer(tree, binding, { flatten: false, isSeenOutside });
}
