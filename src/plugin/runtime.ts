import type { JSONSchema } from "@typescript-eslint/utils";
import { isDetachedFile } from "../analysis/runtime/detached-files.ts";
import { hasOtherRuntime } from "../analysis/runtime/other-runtimes.ts";
import { inferRunner, type Runner, type RunnerCause } from "../analysis/runtime/runtime.ts";
import { hasLoaderRegistration } from "../analysis/runtime/toolchain.ts";
import { hasModuleSyntax } from "../estree/syntax/modules/exports.ts";
import { isDetectedAsEsModule } from "../estree/syntax/modules/node-detection.ts";
import { isNeverElided, type ModuleLoad } from "../estree/syntax/modules/module-loads.ts";
import { getBindings } from "../estree/syntax/names/bindings.ts";
import type { ParsedFile } from "../estree/syntax/tree.ts";
import { getPackageType, isEmittedAsEsModule } from "../project/module-format.ts";
import type { LintedFile } from "./linted-file.ts";

const RUNTIME_NAMES = ["auto", "source", "output", "bundler"] as const;

export interface RuntimeOptions {
  readonly runtime: (typeof RUNTIME_NAMES)[number];
}

export const RUNTIME_OPTION: Record<keyof RuntimeOptions, JSONSchema.JSONSchema4> = {
  runtime: {
    type: "string",
    enum: [...RUNTIME_NAMES],
    description: "What runs the file: Node from source, Node from the compiler's output, or a bundler.",
  },
};

export interface Runtime {
  readonly runner: Runner;
  /** Whether Node loads the file directly as an ES module. */
  readonly isEsModule: boolean;
  /** The evidence for `runner`. It may read other files, so call it only for a report. */
  readonly getCause: () => RunnerCause | { readonly kind: "option" };
}

function readRuntimeSetting({ settings }: LintedFile): RuntimeOptions["runtime"] {
  const { runtime = "auto" } = (settings["ts-modules"] ?? {}) as { runtime?: unknown };
  const name = RUNTIME_NAMES.find((each) => each === runtime);
  if (name !== undefined) return name;
  throw new Error(
    `settings["ts-modules"].runtime is ${JSON.stringify(runtime)}, but must be one of ${RUNTIME_NAMES.join(", ")}.`,
  );
}

const TOOL_RUNTIME: Runtime = { runner: "bundler", isEsModule: false, getCause: () => ({ kind: "tool" }) };

const runtimeCache = new WeakMap<LintedFile, Partial<Record<RuntimeOptions["runtime"], Runtime>>>();

/** A rule's `runtime` option takes precedence over the shared setting, and that over inference. */
export function getRuntime(linted: LintedFile, options: RuntimeOptions): Runtime {
  const runtime = options.runtime === "auto" ? readRuntimeSetting(linted) : options.runtime;
  const cached = runtimeCache.getOrInsertComputed(linted, () => ({}));
  return (cached[runtime] ??= findRuntime(linted, runtime));
}

/** Whether `file` is a classic script that references the DOM. A `<script>` tag ignores the `type` of package.json. */
function isBrowserScript(file: ParsedFile): boolean {
  return !hasModuleSyntax(file) && ["document", "window"].some((name) => getBindings(file).globals.has(name));
}

function findRuntime({ file, disk }: LintedFile, runtime: RuntimeOptions["runtime"]): Runtime {
  if (disk.isExcerpt || (runtime === "auto" && hasLoaderRegistration(file.text))) return TOOL_RUNTIME;
  const options = disk.tsconfig?.options;
  const { runner, getCause } =
    runtime === "auto"
      ? inferRunner(disk.path, options, disk.includedBy !== undefined)
      : { runner: runtime, getCause: () => ({ kind: "option" as const }) };
  if (runner === "bundler") return { runner, isEsModule: false, getCause };
  if (runtime === "auto") {
    const isForOtherRuntime =
      runner === "source" &&
      (hasOtherRuntime(disk.path, file.text) || isBrowserScript(file)) &&
      getCause().kind !== "sourceEntry";
    if (isForOtherRuntime || isDetachedFile(disk)) return TOOL_RUNTIME;
  }
  if (runner === "output" && options && !disk.isJavaScript)
    return { runner, isEsModule: isEmittedAsEsModule(disk.path, options), getCause };
  const formatMarker = /\.([cm])[jt]s$/.exec(disk.path)?.[1] ?? getPackageType(disk.path);
  const isMarked = formatMarker === "m" || formatMarker === "module";
  if (runner === "resolver-hook") return { runner: "bundler", isEsModule: isMarked, getCause };
  const isDetected =
    formatMarker === undefined && (runner === "source" || !disk.includedBy) && isDetectedAsEsModule(file);
  return { runner, isEsModule: isMarked || isDetected, getCause };
}

/** Returns the sentence that tells the user what decided `runtime`. Messages append it as `{{runtime}}`. */
export function describeRuntime(linted: LintedFile, runtime: Runtime): string {
  const { disk } = linted;
  const cause = runtime.getCause();
  switch (cause.kind) {
    case "sourceEntry": {
      const { file, script } = cause.entry;
      const launcher = script ? `The script "${script.name}"` : "The `bin` of package.json";
      const target = file === disk.path ? "this file" : `${linted.getDisplayPath(file)}, which loads this file,`;
      return `${launcher} runs ${target} in Node.`;
    }
    case "outputEntry":
      return `package.json has Node load the compiler's output, ${linted.getDisplayPath(cause.outputFile)}.`;
    case "compilerOptions": {
      const program = runtime.runner === "source" || disk.isJavaScript ? "this file" : "the compiler's output";
      return `The options of ${linted.getDisplayPath(disk.tsconfig?.file ?? "")} are for running ${program} in Node.`;
    }
    case "packageType":
      return "This file is an ES module, and no tool in package.json loads it in Node's place.";
    case "tool":
      return "A loader or a bundler resolves this file's imports.";
    case "option":
      return `The lint config sets \`runtime\` to "${runtime.runner}".`;
  }
}

/** Whether `load` is certain to remain in the code that runs. Type stripping and `verbatimModuleSyntax` elide nothing. */
export function isEmittedLoad({ file, disk }: LintedFile, { runner }: Runtime, load: ModuleLoad): boolean {
  const keepsImports = runner === "source" || disk.isJavaScript || disk.tsconfig?.options.verbatimModuleSyntax === true;
  return keepsImports || isNeverElided(file, load);
}
