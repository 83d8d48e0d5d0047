/* Templates for the functions of a generated rollup.config.mjs. Each is emitted only if the config uses it. */

/** The first line of the config. Later runs identify generated configs by it, so it must not change. */
export const CONFIG_HEADER = "// tsc compiles the sources to modules, and Rollup joins these into a classic script.";

export const GLOBAL_OBJECT = 'typeof globalThis === "object" ? globalThis : typeof self === "object" ? self : this';

export const printCompilePlugin = (hasSourceMaps: boolean, commandExpression: string): string => `
/** Runs tsc, once for all bundles of a tsconfig. Its errors fail the build, but the bundle is still written. */
function compile(command, outDir, sources) {
  return {
    name: "tsc",
    buildStart() {
      this.addWatchFile(sources);
      if (compiled.has(command)) return;
      compiled.add(command);
      fs.rmSync(outDir, { recursive: true, force: true });
      if (spawnSync(${commandExpression}, { shell: true, stdio: "inherit" }).status !== 0) process.exitCode = 1;
    },
    // Scripts that are compiled with noEmitHelpers expect helpers such as __extends on the global object.
    transform: (code) => ({ code: code.replace(/^var (__\\w+) =(?= \\(this && this\\.\\1\\))/gm, "$& this.$1 ="), map: null }),
    watchChange: () => compiled.clear(),${
      hasSourceMaps
        ? "\n    load: (id) => (fs.existsSync(`${id}.map`) ? { code: read(id), map: read(`${id}.map`) } : null),"
        : ""
    }
  };
}`;

export const DEFINE_GLOBALS = `
/** Runs in the bundle. Defines the entry's exports as globals, and merges them into namespaces that already exist. */
function defineGlobals(scope, namespaces, load) {
  function merge(old, added, name) {
    if (!old || old === added) return added;
    Object.getOwnPropertyNames(added).forEach(function (key) {
      if (namespaces.indexOf(name + "." + key) >= 0) old[key] = merge(old[key], added[key], name + "." + key);
      else Object.defineProperty(old, key, Object.getOwnPropertyDescriptor(added, key));
    });
    return old;
  }
  var earlier = namespaces.map(function (name) {
    return Object.prototype.hasOwnProperty.call(scope, name) && scope[name];
  });
  load.call({ globalThis: scope }, scope);
  // Rollup's namespace objects have no prototype, so they lack methods such as hasOwnProperty.
  namespaces.forEach(function (name) {
    var namespace = name.split(".").reduce(function (object, key) { return object && object[key]; }, scope);
    if (namespace && !Object.getPrototypeOf(namespace)) Object.setPrototypeOf(namespace, Object.prototype);
  });
  namespaces.forEach(function (name, index) {
    if (earlier[index]) scope[name] = merge(earlier[index], scope[name], name);
  });
}`;

/** Existing declaration bundlers emit a module, but consumers of the old .d.ts file expect global declarations. */
export const JOIN_DECLARATIONS = String.raw`
/** Writes one global .d.ts next to the bundle: the files in "others", then each module's declarations under "prefix". */
function joinDeclarations(outDir, prefix, others = []) {
  const writeBundle = ({ file: bundle }) => {
    const directives = new Set();
    const names = fs.readdirSync(outDir, { recursive: true }).filter((name) => name.endsWith(".d.ts"));
    const files = [...others, ...names.sort().map((name) => path.join(outDir, name))];
    const wayTo = (from, file) => path.relative(from, file).replaceAll("\\", "/");
    const nameOf = (file) => prefix + "/" + wayTo(outDir, file).replace(/\.(d\.ts|js)$/, "");
    const parts = files.map((file) => {
      const beside = (name) => path.join(path.dirname(file), name);
      const text = read(file).replace(/^\/\/(?:\/ *<reference (\w+)="(.*?)"|# source).*\s*/gm, (line, kind, name) => {
        const isOutside = kind === "path" && fs.existsSync(beside(name)) && !files.includes(beside(name));
        if (isOutside) directives.add(line.trim().replace(name, wayTo(path.dirname(bundle), beside(name))));
        else if (kind && kind !== "path") directives.add(line.trim());
        return "";
      });
      if (others.includes(file) || !/^(import|export) /m.test(text)) return text;
      const body = text
        .replace(/(?<=(from |import |import\(|module )["'])\.[^"']*/g, (specifier) => nameOf(beside(specifier)))
        .replace(/^(export )?declare /gm, "$1");
      return 'declare module "' + nameOf(file) + '" {\n' + body.replace(/^(?=.)/gm, "    ") + "}";
    });
    fs.writeFileSync(bundle.replace(/(\.js)?$/, ".d.ts"), [...directives, ...parts, ""].join("\n"));
  };
  return prefix && { name: "join-declarations", writeBundle };
}`;
