import { findManifest } from "../../../file-system/package-json.ts";
import { Cache } from "../../../file-system/cache.ts";
import { readText } from "../../../file-system/disk.ts";
import { getDirectory, isInstalled } from "../../../file-system/paths.ts";
import { forEachNode } from "../../../compiler/nodes.ts";
import ts from "../../../compiler/typescript.cjs";
import { findModifierOfKind } from "./source.ts";

/** Returns the JavaScript files that `declarations` describes: those of its installed package, or else its sibling. */
function findImplementationFiles(declarations: string): string[] {
  const manifest = isInstalled(declarations) ? findManifest(declarations) : undefined;
  if (manifest === undefined) return [declarations.replace(/\.d\.([cm]?)ts$/, ".$1js")];
  const directory = getDirectory(manifest)
    .replace(/\/@types\/(\w+)__/, "/@$1/")
    .replace("/@types/", "/");
  return ts.sys.readDirectory(directory, [".js", ".cjs", ".mjs"], ["node_modules"]);
}

/** `set name(value)`, `defineProperty(object, "name", { set })` or `name: { set }`. */
function isSetterDefinition(node: ts.Node, name: string): boolean {
  const isNamed = (key: ts.Node | undefined, text: string): boolean =>
    (key as ts.Identifier | undefined)?.text === text;
  if (ts.isSetAccessor(node)) return isNamed(node.name, name);
  if (!ts.isObjectLiteralExpression(node) || !node.properties.some((each) => isNamed(each.name, "set"))) return false;
  const { parent } = node;
  const keys = ts.isCallExpression(parent) ? parent.arguments : [(parent as ts.NamedDeclaration).name];
  // Babel emits the name inside the descriptor: `{ key: "name", set }`.
  return [...keys, ...node.properties.filter(ts.isPropertyAssignment).map(({ initializer }) => initializer)].some(
    (key) => isNamed(key, name),
  );
}

const setters = new Cache<boolean>(1000);

/** Declaration files often declare an accessor as a plain property, so this also searches the implementation. */
export function canBeSetter(member: ts.Declaration): boolean {
  const { fileName, isDeclarationFile } = member.getSourceFile();
  const isProperty = ts.isPropertyDeclaration(member) || ts.isPropertySignature(member);
  if (!isProperty || !isDeclarationFile || findModifierOfKind(member, ts.SyntaxKind.AbstractKeyword))
    return ts.isSetAccessor(member);
  // Node's implementation is not on disk, and its stream classes have many setters.
  if (fileName.includes("/@types/node/"))
    return ts.isClassLike(member.parent) && !findModifierOfKind(member, ts.SyntaxKind.StaticKeyword);
  if (/\/lib\.[\w.]+\.d\.ts$/.test(fileName)) return false;
  const name = member.name.getText();
  return setters.get(`${fileName}\0${name}`, () =>
    findImplementationFiles(fileName).some((file) => {
      const text = readText(file) ?? "";
      let isFound = false;
      if (text.includes(name) && /\bset\b/.test(text))
        forEachNode(
          ts.createSourceFile(file, text, ts.ScriptTarget.Latest, true),
          (node) => !(isFound ||= isSetterDefinition(node, name)),
        );
      return isFound;
    }),
  );
}
