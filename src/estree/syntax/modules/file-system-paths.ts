import { getDottedPath, getKeyName } from "../names/access.ts";
import { type Binding, getBindings } from "../names/bindings.ts";
import { getStringValue, isFunction, Kind, type Node, type ParsedFile, skipTypeWrappers, walkTree } from "../tree.ts";
import { getImportOrigin, isRequire, isRequireCall } from "./imports.ts";

/** Matches the qualified names whose value, or whose result when called, is a location in the file system. */
const PATH_SOURCE = new RegExp(
  `^(${[
    String.raw`(path|pathe|upath)\.((posix|win32)\.)?(resolve|join)`,
    String.raw`url\.(pathToFileURL|fileURLToPath|URL)`,
    String.raw`fs\.(promises\.)?(realpath|glob)(Sync)?`,
    String.raw`import\.meta\.(resolve|url|dirname|filename)`,
    String.raw`require\.resolve|process\.cwd|URL|__dirname|__filename`,
  ].join("|")})$`,
);

const splitSpecifier = (specifier: string): string[] => specifier.replace(/^node:/, "").split("/");

/** Returns the name of `expression` from its module or global, such as `["path", "join"]` for an imported `join`. */
function getQualifiedName(file: ParsedFile, expression: Node, visited = new Set<Node>()): string[] {
  const node = skipTypeWrappers(expression);
  if (visited.has(node)) return [];
  visited.add(node);
  const qualifyMember = (object: Node, key: string | undefined): string[] => {
    const objectName = getQualifiedName(file, object, visited);
    return objectName.length > 0 && key !== undefined ? [...objectName, key] : [];
  };
  if (isRequire(file, node)) return ["require"];
  switch (node.type) {
    case Kind.MetaProperty:
      return [node.meta.name, node.property.name];
    case Kind.MemberExpression:
      return qualifyMember(node.object, getKeyName(node.property, node.computed));
    case Kind.AwaitExpression:
      return getQualifiedName(file, node.argument, visited);
    case Kind.ImportExpression:
      return splitSpecifier(getStringValue(node.source) ?? "");
    case Kind.CallExpression:
      return node.arguments[0] && isRequireCall(file, node)
        ? splitSpecifier(getStringValue(node.arguments[0]) ?? "")
        : [];
    default:
  }
  const declaration = getBindings(file).uses.get(node)?.binding?.declarations[0];
  if (!declaration) return getDottedPath(node).names;
  const origin = getImportOrigin(declaration.node);
  if (origin)
    return [...splitSpecifier(origin.specifier), ...(["*", "default"].includes(origin.name) ? [] : [origin.name])];
  if (declaration.node.type !== Kind.VariableDeclarator || !declaration.node.init) return [];
  const { parent } = declaration.id;
  return parent.type === Kind.Property
    ? qualifyMember(declaration.node.init, getKeyName(parent.key, parent.computed))
    : getQualifiedName(file, declaration.node.init, visited);
}

/** Returns the expressions that give `binding` a value, and its declaration if it is a function. */
function getAssignedValues({ declarations, uses }: Binding): Node[] {
  const initialValues = declarations.flatMap(({ id, node }): Node | Node[] => {
    if (node.type === Kind.FunctionDeclaration && node.id === id) return node;
    if (node.type !== Kind.VariableDeclarator) return [];
    const loop = node.parent.parent;
    return node.init ?? (loop.type === Kind.ForOfStatement ? loop.right : []);
  });
  const laterValues = uses.flatMap(({ id }) =>
    id.parent.type === Kind.AssignmentExpression && id.parent.left === id ? id.parent.right : [],
  );
  return [...initialValues, ...laterValues];
}

function getReturnedValues(file: ParsedFile, body: Node): Node[] {
  if (body.type !== Kind.BlockStatement) return [body];
  const values: Node[] = [];
  walkTree(file, body, (node) => {
    if (node.type === Kind.ReturnStatement && node.argument) values.push(node.argument);
    return !isFunction(node);
  });
  return values;
}

/** Returns the expressions from which the start of the value of `node` may derive. */
function getValueSources(file: ParsedFile, node: Node): Node[] {
  if (isFunction(node)) return getReturnedValues(file, node.body);
  switch (node.type) {
    case Kind.TemplateLiteral:
      return ["", "./"].includes(node.quasis[0]?.value.raw ?? "")
        ? node.expressions.slice(0, 1)
        : node.quasis.slice(0, 1);
    case Kind.BinaryExpression:
      return [node.left];
    case Kind.LogicalExpression:
      return [node.left, node.right];
    case Kind.ConditionalExpression:
      return [node.consequent, node.alternate];
    case Kind.AwaitExpression:
      return [node.argument];
    case Kind.ChainExpression:
      return [node.expression];
    case Kind.MemberExpression:
      return [node.object];
    case Kind.CallExpression:
    case Kind.NewExpression:
      return [node.callee, ...node.arguments];
    default: {
      const binding = getBindings(file).uses.get(node)?.binding;
      return binding ? getAssignedValues(binding) : [];
    }
  }
}

/** Whether `path` may be a file path or URL that the program computes, as opposed to a module specifier. */
export function isFileSystemPath(file: ParsedFile, path: Node): boolean {
  // Iterating a set also visits the elements that are added meanwhile, each once.
  const sources = new Set([skipTypeWrappers(path)]);
  for (const node of sources) {
    const text = node.type === Kind.TemplateElement ? node.value.raw : getStringValue(node);
    if (text?.startsWith("file:") || PATH_SOURCE.test(getQualifiedName(file, node).join("."))) return true;
    for (const source of getValueSources(file, node)) sources.add(skipTypeWrappers(source));
  }
  return false;
}
