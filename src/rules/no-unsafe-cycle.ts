import { markAsType } from "../estree/edits/imports/mark-as-type.ts";
import { createRule, createOptionsSchema } from "../plugin/create-rule.ts";
import { createFix } from "../plugin/fixes.ts";
import { RUNTIME_OPTION, describeRuntime, getRuntime, type RuntimeOptions } from "../plugin/runtime.ts";
import type { EarlyRead } from "../analysis/cycles/early-reads.ts";
import type { CycleFinding } from "../analysis/cycles/findings.ts";
import { findCycleFinding } from "../analysis/cycles/project-cycles.ts";
import { isComponentFile } from "../file-system/paths.ts";

export interface NoUnsafeCycleOptions extends RuntimeOptions {
  readonly everyFileIsEntry: boolean;
}

const CHAIN = "when loading starts at {{entry}}: {{chain}}. {{consequence}}";
const ONE_READ = `\`{{name}}\` is read before {{owner}} has initialised it, ${CHAIN}`;
const MANY_READS = `{{readerCount}} files read \`{{name}}\` before {{owner}} has initialised it, for example ${CHAIN}`;

function describeConsequence(error: EarlyRead["error"], isBundled: boolean): string {
  if (isBundled) return "Depending on the loader or bundler, it is `undefined` or the read throws a ReferenceError.";
  if (error === "ReferenceError") return 'Node throws "ReferenceError: Cannot access … before initialization".';
  return error ? "It is `undefined`, so Node throws a TypeError." : "It is `undefined`.";
}

export const noUnsafeCycle = createRule<[NoUnsafeCycleOptions], CycleFinding["kind"]>({
  name: "no-unsafe-cycle",
  meta: {
    type: "problem",
    docs: {
      description: "Disallow import cycles that read a value before its module has run, or that deadlock",
      presets: { recommended: true, scripts: true, strict: true, node: true },
    },
    fixable: "code",
    schema: createOptionsSchema({
      ...RUNTIME_OPTION,
      everyFileIsEntry: {
        type: "boolean",
        description: "Require the project to load from whichever file is imported first.",
      },
    }),
    defaultOptions: [{ runtime: "auto", everyFileIsEntry: false }],
    messages: {
      earlyRead: `${ONE_READ} Read it later, inside a function, or move it out of the cycle.{{runtime}}`,
      typeImport: `${ONE_READ} This statement imports only types, but loads its module. Put \`type\` before its braces.{{runtime}}`,
      cyclicImport: `${MANY_READS} Cut this import: move what it imports out of the cycle, or load it later with \`import()\`.{{runtime}}`,
      lateImport: `${MANY_READS} Move this statement above those that load the readers, or have them import {{owner}} directly.{{runtime}}`,
      deadlock:
        "This `import()` is awaited at the top level, but its module waits for this one: {{chain}}. Neither finishes loading, so Node hangs or exits with code 13 (unsettled top-level await). Move what they share to a third module, or do not await it while loading.{{runtime}}",
    },
  },
  create(context, linted, [options]) {
    const { file, disk } = linted;
    if (disk.isExcerpt || disk.isDeclaration || isComponentFile(context.filename)) return {};
    return {
      "Program:exit"() {
        const scope = { tsconfig: disk.tsconfig, isIncluded: disk.includedBy !== undefined };
        const finding = findCycleFinding(disk.path, file.text, scope, () => {
          const { runner, isEsModule } = getRuntime(linted, options);
          const { everyFileIsEntry } = options;
          return { isEsModule: isEsModule && runner !== "bundler", runsSource: runner === "source", everyFileIsEntry };
        });
        if (!finding) return;
        const { kind, range, chain } = finding;
        const runtime = getRuntime(linted, options);
        const isBundled = runtime.runner === "bundler";
        const formatFilePath = (other: string | undefined): string =>
          other === undefined ? "…" : linted.getDisplayPath(other);
        const statement = kind === "typeImport" ? file.ast.body.find((node) => node.range[0] === range[0]) : undefined;
        context.report({
          loc: linted.getLocation(range),
          messageId: kind,
          data: {
            chain: chain.map(formatFilePath).join(" → "),
            runtime: isBundled ? "" : ` ${describeRuntime(linted, runtime)}`,
            ...(kind !== "deadlock" && {
              name: finding.name,
              owner: formatFilePath(finding.owner),
              entry: formatFilePath(chain[0]),
              readerCount: finding.readerCount,
              consequence: describeConsequence(finding.error, isBundled),
            }),
          },
          fix: statement ? createFix(file, markAsType(file, statement)) : null,
        });
      },
    };
  },
});
