import { createUniqueName } from "../../../estree/edits/names.ts";
import { insertText } from "../../../text/text-edits.ts";
import { isJavaScriptFile } from "../../../file-system/paths.ts";
import type { FileRewrite } from "./source.ts";

type HelperName =
  | "resolveModule"
  | "importModule"
  | "orderExports"
  | "getCommonJsExports"
  | "getCallableExports"
  | "orderLoadedExports"
  | "mapExports"
  | "relocateSpecifier";

/** The functions that one migrated file needs at run time. They are appended as hoisted declarations. */
export class RuntimeHelpers {
  /** `resolveModule` may be given a `file:` URL. */
  acceptsUrls = false;
  private readonly rewrite: FileRewrite;
  private readonly localNames = new Map<HelperName, string>();

  constructor(rewrite: FileRewrite) {
    this.rewrite = rewrite;
  }

  /** Schedules the declaration of `helper`, and returns its local name. */
  requestHelper(helper: HelperName): string {
    const { identifiers } = this.rewrite.source;
    return this.localNames.getOrInsertComputed(helper, () => createUniqueName(helper, (name) => identifiers.has(name)));
  }

  private printHelper(helper: HelperName, name: string): string {
    const { file, options } = this.rewrite.source;
    const printAnnotation = (text: string): string => (isJavaScriptFile(file) ? "" : text);
    if (helper === "orderExports")
      return `/** Lists \`names\` first, as CommonJS did. An ES module sorts its exports by name. */
function ${name}${printAnnotation("<Module extends object>")}(namespace${printAnnotation(": Module")}, names${printAnnotation(": string[]")})${printAnnotation(": Module")} {
  const keys = new Set([...names.filter((name) => name in namespace), ...Reflect.ownKeys(namespace)]);
  return new Proxy(namespace, { ownKeys: () => [...keys] });
}`;
    if (helper === "mapExports")
      return `/** Returns a view of \`namespace\` in which each export that \`mappers\` names is the result of its function. */
function ${name}${printAnnotation("<Module extends object>")}(namespace${printAnnotation(": Module")}, mappers${printAnnotation(": Record<string, (member: object) => object>")})${printAnnotation(": Module")} {
  const members = new Map${printAnnotation("<PropertyKey, object>")}();
  for (const [key, mapMember] of Object.entries(mappers)) members.set(key, mapMember(Object(namespace)[key]));
  return new Proxy(namespace, { get: (target, key) => members.get(key) ?? Reflect.get(target, key) });
}`;
    if (helper === "orderLoadedExports")
      return `/** If \`loaded\` is an ES module whose exports are one of \`orders\`, lists them in that order, as CommonJS did. */
function ${name}${printAnnotation("<Module>")}(loaded${printAnnotation(": Module")}, orders${printAnnotation(": string[][]")})${printAnnotation(": Module")} {
  const namespace = Object(loaded);
  const keys = Object.keys(namespace).filter((key) => key !== "__esModule");
  const names = orders.find((order) => order.length === keys.length && order.every((key) => keys.includes(key)));
  if (!names || namespace[Symbol.toStringTag] !== "Module") return loaded;
  const ordered = Object.defineProperty({}, "__esModule", { value: true });
  for (const key of names) Object.defineProperty(ordered, key, { enumerable: true, get: () => namespace[key] });
  return ordered${printAnnotation(" as Module")};
}`;
    if (helper === "getCommonJsExports")
      return `/** Returns \`module.exports\`, which is the default export in Node, and \`namespace\` itself in a test runner or bundle. */
function ${name}${printAnnotation("<Module extends object>")}(namespace${printAnnotation(": Module")})${printAnnotation(": Module")} {
  const members = Object(namespace);
  const isWrapper = "module.exports" in members || ("default" in members && members.default?.__esModule);
  return isWrapper ? members.default : namespace;
}`;
    if (helper === "getCallableExports")
      return `/** Returns the function in \`module.exports\`: the default export in Node, and \`namespace\` itself in a test runner or bundle. */
function ${name}${printAnnotation("<Callable>")}(namespace${printAnnotation(": { default: Callable }")})${printAnnotation(": Callable")} {
  return typeof namespace === "function" ? namespace : namespace.default;
}`;
    if (helper === "relocateSpecifier")
      return `/** From source, replaces \`buildPrefix\`, which leaves the output directory, by \`sourcePrefix\`, if that module exists. */
function ${name}(specifier${printAnnotation(": string")}, buildPrefix${printAnnotation(": string")}, sourcePrefix${printAnnotation(": string")})${printAnnotation(": string")} {
  const normalized = posix.normalize(specifier);
  if (!import.meta.url.endsWith(".ts") || !normalized.startsWith(buildPrefix)) return specifier;
  const relocated = ${this.requestHelper("resolveModule")}(sourcePrefix + normalized.slice(buildPrefix.length));
  try {
    createRequire(import.meta.url).resolve(relocated);
    return relocated;
  } catch {
    return specifier;
  }
}`;
    if (helper === "importModule") {
      const { esModuleInterop = true } = options as { esModuleInterop?: boolean };
      const withInterop = `const isEsModule = Boolean(loaded?.__esModule) || loaded?.[Symbol.toStringTag] === "Module";
    return isEsModule ? loaded : { ...loaded, default: loaded };`;
      return `/** Loads \`specifier\` as a compiled \`import()\` did: with \`require\`, which also accepts paths and JSON. */
function ${name}(specifier${printAnnotation(": string")})${printAnnotation(": Promise<any>")} {
  return Promise.resolve().then(() => {
    const loaded = createRequire(import.meta.url)(${this.requestHelper("resolveModule")}(specifier))${printAnnotation(" as { __esModule?: unknown; [Symbol.toStringTag]?: string } | undefined")};
    ${esModuleInterop ? withInterop : "return loaded;"}
  });
}`;
    }
    const path = this.acceptsUrls
      ? 'candidate.startsWith("file:") ? fileURLToPath(candidate) : candidate'
      : "candidate";
    return `/** Returns \`specifier\`, or else the .ts source or .cjs file that it denotes. Node tries neither extension. */
function ${name}(specifier${printAnnotation(": string")})${printAnnotation(": string")} {
  const stem = specifier.replace(/\\.js$/, "");
  const extensions = import.meta.url.endsWith(".ts") ? [".ts", ".cjs"] : [".cjs"];
  const candidates = [specifier];
  for (const base of [stem, \`\${stem}/index\`]) candidates.push(...extensions.map((extension) => base + extension));
  for (const candidate of candidates) {
    try {
      createRequire(import.meta.url).resolve(${path});
      return candidate;
    } catch {
      // If no candidate exists, loading \`specifier\` reports the error.
    }
  }
  return specifier;
}`;
  }

  /** Appends the requested helpers in the file's style. Call it after every other edit. */
  writeHelpers(): void {
    const { rewrite, localNames } = this;
    const { tree, style, indent } = rewrite.source;
    if (localNames.size === 0) return;
    // The iteration also visits the helpers that printHelper requests.
    const declarations = Array.from(localNames, ([helper, name]) => this.printHelper(helper, name));
    if (localNames.has("resolveModule")) rewrite.addBuiltinImport("createRequire", "module");
    if (localNames.has("relocateSpecifier")) rewrite.addBuiltinImport("posix", "path");
    if (this.acceptsUrls) rewrite.addBuiltinImport("fileURLToPath", "url");
    const text = `${tree.text.endsWith("\n") ? "" : "\n"}\n${declarations.join("\n\n")}\n`
      .replaceAll('"', style.quote)
      .replace(/;$/gm, style.semicolon)
      .replaceAll("  ", indent)
      .replaceAll("\n", style.lineBreak);
    rewrite.add(insertText(tree.end, text));
  }
}
