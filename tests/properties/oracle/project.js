// Writes a program `{ format, options, entry, files }` to disk as a project.
import fs from "node:fs";
import path from "node:path";
import { writeFiles } from "../../support/project.js";

/** A stub of the standard library, because parsing the real one takes far longer than compiling a generated program. */
export const LIBRARY = `
interface Object {}
interface Function { readonly name: string }
interface CallableFunction extends Function { call<R>(this: (...values: never[]) => R, self: unknown): R }
interface NewableFunction extends Function {}
interface IArguments {}
interface RegExp {}
interface Boolean {}
interface Symbol {}
interface Number { toFixed(): string }
interface String { readonly length: number }
interface ReadonlyArray<T> { readonly length: number; readonly [index: number]: T }
interface Array<T> {
  length: number;
  [index: number]: T;
  push(item: T): number;
  includes(item: T): boolean;
  forEach(visit: (item: T) => void): void;
}
interface TemplateStringsArray extends ReadonlyArray<string> {}
interface Promise<T> { then<R>(next: (value: T) => R): Promise<R> }
interface Generator<T = unknown, R = any, N = any> { next(): { value: T } }
interface ImportMeta {}
declare var Promise: { new <T>(start: (resolve: (value: T) => void) => void): Promise<T> };
declare var Object: {
  keys(value: {}): string[];
  assign(owner: {}, values: {}): void;
  defineProperty(owner: {}, key: string, property: {}): void;
};
declare var Symbol: { (): symbol };
declare namespace JSX { type Element = string }
declare function h(tag: unknown, ...rest: unknown[]): string;
declare function log(...values: unknown[]): void;
declare function later(task: () => unknown): void;
declare const name: string;
declare const Event: string;
interface Event { t0: 1 }
`;

export const LIBRARY_FILE = "library.d.ts";

export function getCompilerOptions({ format, options }) {
  const modules = format === "esm" ? { module: "nodenext" } : { module: "commonjs", moduleResolution: "bundler" };
  const base = { strict: true, target: "es2022", noLib: true, types: [], skipLibCheck: true };
  return { ...base, jsx: "react", jsxFactory: "h", ...modules, ...options };
}

/** Returns all files of the project, including the configuration files. */
export function getProjectFiles(program) {
  return {
    "tsconfig.json": JSON.stringify({ compilerOptions: getCompilerOptions(program) }),
    "package.json": JSON.stringify(program.format === "esm" ? { type: "module" } : {}),
    [LIBRARY_FILE]: LIBRARY,
    ...program.files,
  };
}

/** Replaces the contents of the directory `root` with `program`. */
export function writeProgram(root, program) {
  const files = getProjectFiles(program);
  for (const entry of fs.readdirSync(root, { withFileTypes: true })) {
    const file = path.join(root, entry.name);
    if (entry.isFile() && fs.readFileSync(file, "utf8") === files[entry.name]) delete files[entry.name];
    else fs.rmSync(file, { recursive: true });
  }
  writeFiles(root, files);
}

export function describeProgram({ format, options, files }) {
  const sources = Object.entries(files).map(([name, text]) => `--- ${name}\n${text}`);
  return [`${format} ${JSON.stringify(options ?? {})}`, ...sources].join("\n");
}
