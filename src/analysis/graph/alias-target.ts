import type { DeclarationFacts } from "../summary/declaration-facts.ts";
import type { Entity } from "./entities.ts";

/** The facts needed to declare an alias of an entity. */
export interface TargetFacts {
  readonly isValue: boolean;
  readonly isType: boolean;
  readonly isNamespace: boolean;
  readonly isEnum: boolean;
  readonly isMutable: boolean;
  /** A `const enum`, which cannot be held by a variable. */
  readonly isInlined: boolean;
  /** An assertion function or a unique symbol, whose alias requires a type annotation. */
  readonly needsAnnotation: boolean;
  /** The type parameters as written at the alias, or undefined if they reference a name that is not in scope there. */
  readonly generics: { readonly parameters: string; readonly given: string } | undefined;
  /** Returns undefined if any member cannot be resolved. */
  members(): ReadonlyMap<string, TargetFacts> | undefined;
}

interface AliasLocation {
  /** The file of the alias. */
  readonly file: string;
  readonly path: readonly string[];
  readonly container: Entity | undefined;
}

function getAliasGenerics(
  declaration: DeclarationFacts | undefined,
  { file, path, container }: AliasLocation,
): TargetFacts["generics"] {
  if (!declaration?.typeParameters) return { parameters: "", given: "" };
  const { names, pieces } = declaration.typeParameters;
  const texts = pieces.map(({ text, name, isTopLevel }) => {
    if (name === undefined) return text;
    const isSibling = container?.getMember(name)?.declarations.some((other) => other.file === declaration.file);
    return isSibling
      ? `${path.slice(0, -1).join(".")}.${text}`
      : isTopLevel && declaration.file === file
        ? text
        : undefined;
  });
  return texts.includes(undefined) ? undefined : { parameters: `<${texts.join("")}>`, given: `<${names.join(", ")}>` };
}

function getTargetFacts(entity: Entity, location: AliasLocation): TargetFacts {
  const { declarations } = entity;
  const meanings = declarations.flatMap((each) => each.meanings);
  const isValue = meanings.includes("value");
  return {
    isValue,
    isType: meanings.includes("type"),
    isNamespace: meanings.includes("namespace"),
    isEnum: declarations.some(({ isEnum }) => isEnum),
    isMutable: declarations.some(({ isMutable }) => isMutable),
    isInlined: isValue && !declarations.some(({ emitsCode }) => emitsCode),
    needsAnnotation: declarations.some(({ needsAnnotation }) => needsAnnotation),
    generics: getAliasGenerics(
      declarations.find(({ typeParameters }) => typeParameters),
      location,
    ),
    members() {
      const members = new Map<string, TargetFacts>();
      const names = entity.getMemberNames();
      for (const name of names ?? []) {
        const member = entity.getMember(name);
        if (!member) return undefined;
        members.set(name, getTargetFacts(member, { ...location, path: [...location.path, name], container: entity }));
      }
      return names && members;
    },
  };
}

/** The facts about `path`, whose first name is `root`, for an alias in `file`. */
export function resolveAliasTarget(
  root: Entity | undefined,
  path: readonly string[],
  file: string,
): TargetFacts | undefined {
  let container: Entity | undefined;
  let entity = root;
  for (const name of path.slice(1)) {
    container = entity;
    entity = entity?.getMember(name);
  }
  return entity?.declarations.length ? getTargetFacts(entity, { file, path, container }) : undefined;
}
