import { getReferencedSymbol } from "../../../engine/nodes.ts";
import {
  getInnerExpression,
  isAssignmentOperator,
  getMemberAccess,
  getOuterExpression,
} from "../../../../compiler/nodes.ts";
import ts from "../../../../compiler/typescript.cjs";
import { findReachable } from "../../../../project/traverse.ts";
import { findModifierOfKind, isAmbient, isErased, resolveAliasedSymbol, type IndexedSource } from "../source.ts";

/** An enum that is converted to an object, and the requirements that its uses place on that object. */
export interface EnumModel {
  readonly name: string;
  readonly source: IndexedSource;
  readonly declarations: ts.EnumDeclaration[];
  /** Members are combined with bitwise operators, so the type is `number`. */
  isFlags: boolean;
  hasMemberTypes: boolean;
  /** The package's users can see the enum's type. */
  isPublished: boolean;
  /** Whether code can observe the reverse (number-to-name) keys, and how the object's type declares them. */
  reverseKeys: "none" | "typed" | "typed as strings" | "untyped";
}

export interface EnumUse {
  /** The reference to the enum, including its qualifier. */
  readonly node: ts.Node;
  readonly symbol: ts.Symbol;
  /** Undefined for a `declare const enum`, which has no runtime object. */
  readonly model: EnumModel | undefined;
  /** `E.A` or `E["A"]` */
  readonly access: ts.Node | undefined;
}

export function isBitwise(node: ts.Node): boolean {
  if (ts.isPrefixUnaryExpression(node)) return node.operator === ts.SyntaxKind.TildeToken;
  return ts.isBinaryExpression(node) && /^([|&^]|<<|>>>?)=?$/.test(ts.tokenToString(node.operatorToken.kind) ?? "");
}

/** Identifies `node` across programs, which have separate symbols and may have separate trees. */
const getNodeKey = (node: ts.Node): string => `${node.getSourceFile().fileName}:${String(node.pos)}`;

function getQualifiedNode(name: ts.Identifier): ts.Node {
  const { parent } = name;
  const isLast = ts.isQualifiedName(parent)
    ? parent.right === name
    : ts.isPropertyAccessExpression(parent) && parent.name === name;
  return isLast ? parent : name;
}

/** Whether `name` is a declaration name or a property key, as opposed to a reference. */
export function isNonReferenceName(name: ts.Identifier): boolean {
  const parent: ts.Node & { name?: ts.Node; propertyName?: ts.Node } = name.parent;
  const isRead = ts.isShorthandPropertyAssignment(parent) || ts.isPropertyAccessExpression(parent);
  return !isRead && (parent.name === name || parent.propertyName === name);
}

export class EnumIndex {
  private readonly models = new Map<string, EnumModel>();
  private readonly uses = new Map<IndexedSource, EnumUse[]>();
  private readonly declared = new Map<IndexedSource, EnumModel[]>();
  /** The names and aliases of all enums. Only identifiers with these names are resolved with the checker. */
  private readonly names = new Set<string>();

  constructor(sources: readonly IndexedSource[]) {
    for (const source of sources) this.readDeclarations(source);
    for (const program of new Set(sources.map(({ project }) => project.program)))
      for (const { text } of program.getSourceFiles())
        for (const [, name = ""] of text.matchAll(/const\s+enum\s+([\w$]+)\s*[{/]/g)) this.names.add(name);
    for (const source of this.names.size > 0 ? sources : []) this.readAliases(source);
    for (const source of sources) this.readUses(source);
    for (const source of this.models.size > 0 ? sources : []) this.readCombinations(source);
  }

  getModel(symbol: ts.Symbol | undefined): EnumModel | undefined {
    const declaration = symbol?.declarations?.find((node) => ts.isEnumDeclaration(node) || ts.isEnumMember(node));
    return declaration && this.models.get(getNodeKey(ts.isEnumMember(declaration) ? declaration.parent : declaration));
  }

  getDeclaredEnums(source: IndexedSource): readonly EnumModel[] {
    return this.declared.get(source) ?? [];
  }

  getUses(source: IndexedSource): readonly EnumUse[] {
    return this.uses.get(source) ?? [];
  }

  findReferencedEnums(source: IndexedSource, { pos, end }: ts.Node): EnumModel[] {
    return this.getUses(source).flatMap(({ node, model }) =>
      model && pos <= node.pos && node.end <= end ? model : [],
    );
  }

  /** Returns the enums that `module` exports, also through the modules that it exports. */
  private findExportedEnums(
    checker: ts.TypeChecker,
    module: ts.Symbol | undefined,
    seen = new Set<ts.Symbol>(),
  ): EnumModel[] {
    if (!module || seen.has(module) || this.models.size === 0) return [];
    seen.add(module);
    return checker
      .getExportsOfModule(module)
      .flatMap((each) => resolveAliasedSymbol(checker, each) ?? [])
      .flatMap((symbol) =>
        symbol.declarations?.some(ts.isSourceFile)
          ? this.findExportedEnums(checker, symbol, seen)
          : ((symbol.flags & ts.SymbolFlags.Enum ? this.getModel(symbol) : undefined) ?? []),
      );
  }

  /** Enables reverse keys for the enums that `module` exports. Call it when the module escapes the analysis. */
  markExportsEscaped(checker: ts.TypeChecker, module: ts.Symbol | undefined): void {
    for (const model of this.findExportedEnums(checker, module))
      if (!model.declarations.some((node) => findModifierOfKind(node, ts.SyntaxKind.ConstKeyword)))
        model.reverseKeys = "typed";
  }

  /** Marks the enums that `module` exports, and those from which their members take values. */
  markExportsPublished(checker: ts.TypeChecker, module: ts.Symbol | undefined): void {
    const findDependencies = ({ source, declarations }: EnumModel): EnumModel[] =>
      declarations.flatMap((node) => this.findReferencedEnums(source, node));
    for (const model of findReachable(this.findExportedEnums(checker, module), findDependencies).keys())
      model.isPublished = true;
  }

  private readDeclarations(source: IndexedSource): void {
    for (const node of source.getNodes<ts.EnumDeclaration>(ts.SyntaxKind.EnumDeclaration)) {
      if (isAmbient(node)) continue;
      const name = node.name.text;
      const known = this.getModel(source.checker.getSymbolAtLocation(node.name));
      const model: EnumModel =
        known?.source === source
          ? known
          : {
              name,
              source,
              declarations: [],
              isFlags: false,
              hasMemberTypes: false,
              isPublished: false,
              reverseKeys: "none",
            };
      if (model !== known) this.declared.getOrInsert(source, []).push(model);
      model.declarations.push(node);
      model.isFlags ||= node.members.some(
        ({ initializer }) => initializer && isBitwise(getInnerExpression(initializer)),
      );
      this.models.set(getNodeKey(node), model);
      this.names.add(name);
    }
  }

  private readAliases(source: IndexedSource): void {
    const { ImportSpecifier, ExportSpecifier, ImportClause } = ts.SyntaxKind;
    for (const node of [ImportSpecifier, ExportSpecifier, ImportClause].flatMap((kind) => source.getNodes(kind))) {
      const { name, propertyName } = node as { name?: ts.Identifier; propertyName?: ts.Node };
      if (!name || !(propertyName ?? ts.isImportClause(node))) continue;
      const symbol = resolveAliasedSymbol(source.checker, source.checker.getSymbolAtLocation(name));
      if (symbol && symbol.flags & ts.SymbolFlags.Enum) this.names.add(name.text);
    }
  }

  /** Detects flag enums from assignments such as `state |= other`, which reference no member. */
  private readCombinations(source: IndexedSource): void {
    for (const node of source.getNodes<ts.BinaryExpression>(ts.SyntaxKind.BinaryExpression)) {
      if (!isAssignmentOperator(node.operatorToken) || !isBitwise(node)) continue;
      const model = this.getModel(source.checker.getTypeAtLocation(node.left).getSymbol());
      if (model) model.isFlags = true;
    }
  }

  private readUses(source: IndexedSource): void {
    const { checker } = source;
    const names = [...source.identifiers].flatMap(([text, all]) => (this.names.has(text) ? all : []));
    for (const name of names.filter((each) => !isNonReferenceName(each))) {
      const node = getQualifiedNode(name);
      const isValue = !isErased(name);
      const isObject = isValue && !ts.isExportAssignment(node.parent);
      let symbol = resolveAliasedSymbol(checker, getReferencedSymbol(checker, name));
      // A constant or a property may hold an enum. Detecting that requires its type, which is slower to compute.
      if (isObject && !(symbol && symbol.flags & ts.SymbolFlags.Enum)) {
        const type = checker.getTypeAtLocation(node);
        symbol = type.flags & ts.TypeFlags.Object ? type.getSymbol() : undefined;
      }
      const model = this.getModel(symbol);
      if (!symbol || !(model ?? symbol.flags & ts.SymbolFlags.ConstEnum)) continue;
      const member = getMemberAccess(node);
      const flags = member && symbol.exports?.get(ts.escapeLeadingUnderscores(member.name.text))?.flags;
      const access = (flags ?? 0) & ts.SymbolFlags.EnumMember ? member?.node : undefined;
      this.uses.getOrInsert(source, []).push({ node, symbol, model, access });
      if (!model) continue;
      if (access && !isValue) model.hasMemberTypes ||= !ts.isComputedPropertyName(access.parent);
      if (access && isBitwise(getOuterExpression(access).parent)) model.isFlags = true;
      if (isObject && !flags && canObserveReverseKeys(checker, node)) model.reverseKeys = "typed";
    }
  }
}

function canObserveReverseKeys(checker: ts.TypeChecker, object: ts.Node): boolean {
  const { parent } = getOuterExpression(object);
  if (ts.isElementAccessExpression(parent) && parent.expression === getOuterExpression(object)) {
    const key = checker.getTypeAtLocation(parent.argumentExpression);
    return !(key.isUnion() ? key.types : [key]).every((type) => type.isStringLiteral());
  }
  const pattern = ts.isVariableDeclaration(parent) && ts.isObjectBindingPattern(parent.name) ? parent.name : undefined;
  return (
    pattern?.elements.some(
      ({ dotDotDotToken, propertyName: key }) => dotDotDotToken ?? (key && !ts.isIdentifier(key)),
    ) ?? true
  );
}
