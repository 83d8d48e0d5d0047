/** From the bottom up. A layer imports only those before it. */
const LAYERS = [
  "text",
  "file-system",
  "compiler",
  "project",
  "tools",
  "analysis",
  "estree/syntax",
  "estree/edits",
  "plugin",
  "rules",
  "migrate/engine",
  "migrate/steps",
  "cli",
];

const createRule = (name, from, to) => ({ name, severity: "error", from, to });

const layerRules = LAYERS.slice(0, -1).map((layer, index) =>
  createRule(
    `imports-of-${layer.replace("/", "-")}`,
    { path: `^src/${layer}/` },
    { path: `^src/(${LAYERS.slice(index + 1).join("|")})/` },
  ),
);

const STEPS = "^src/migrate/steps";

// eslint-disable-next-line ts-modules/no-default-export -- The tool's convention
export default {
  forbidden: [
    createRule("no-cycles", {}, { circular: true }),
    { ...createRule("no-directory-cycles", { path: "^src/[^/]+$" }, { circular: true }), scope: "folder" },
    ...layerRules,
    createRule(
      "syntax-reads-no-disk",
      { path: "^src/estree/" },
      { path: "^src/(file-system|project|analysis)/", dependencyTypesNot: ["type-only"] },
    ),
    createRule(
      "plugin-without-migrate",
      { pathNot: "^src/(migrate|cli)/" },
      { path: "^src/(migrate/|tools/migrations)" },
    ),
    createRule("scripts-step-first", { path: `${STEPS}/scripts/` }, { path: `${STEPS}/(modules|node|typescript7)/` }),
    createRule("modules-step-second", { path: `${STEPS}/modules/` }, { path: `${STEPS}/(node|typescript7)/` }),
    createRule("read-comes-first", { path: `(${STEPS}/\\w+)/read/` }, { path: "$1/(decide|repairs|write)/" }),
    createRule("decide-before-write", { path: "scripts/decide/" }, { path: "scripts/write/" }),
    createRule("survey-comes-first", { path: "scripts/survey/" }, { path: "scripts/(read|decide|write|build)/" }),
    createRule("build-comes-last", { path: "scripts/(read|decide|write)/" }, { path: "scripts/build/" }),
    createRule("write-serves-repairs", { path: "modules/write/" }, { path: "modules/repairs/" }),
    createRule("only-read-fills-the-model", { pathNot: "scripts/read/" }, { path: "scripts/read/draft" }),
  ],
  options: { includeOnly: "^src/", tsPreCompilationDeps: true, tsConfig: { fileName: "tsconfig.json" } },
};
