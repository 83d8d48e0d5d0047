import fs from "node:fs";
import { describe, expect, test } from "vitest";
import { EVERY_RULE, EVERY_RULE_REPORTS, FIXABLE, FIXED, UNFIXABLE } from "../support/samples.js";
import { ALL_RULES_CONFIG, createEmptyProject, installPreCommit, installWithTools, packed } from "./support/install.js";

const page = fs.readFileSync(`${packed.root}/docs/commit-hooks.md`, "utf8");

/** Returns the first `language` code block under `heading` in the docs, so that the tests run the documented text. */
function readDocumentedSnippet(heading, language) {
  const section = page.split(/^## /m).find((text) => text.startsWith(`${heading}\n`));
  return new RegExp(`\`\`\`${language}\n([^]*?)\`\`\``).exec(section)[1];
}

async function initializeRepository(project, env) {
  const runGit = (...args) => project.run("git", args, { env });
  project.write({ ".gitignore": "node_modules\n" });
  await runGit("init", "--quiet");
  await runGit("add", "--all");
  await runGit("commit", "--message", "Start");
  return {
    async setUp(commands) {
      const { status, output } = await project.run("sh", ["-ec", commands], { env });
      expect(status, output).toBe(0);
    },
    async commit(files) {
      project.write(files);
      await runGit("add", "--all");
      return runGit("commit", "--message", "Change");
    },
    committed: async (file) => (await runGit("show", `HEAD:${file}`)).stdout,
  };
}

/** Removes the `npm install` lines, because the packages are already installed. */
const removeInstallCommands = (commands) => commands.replace(/^npm install .*\n/gm, "");

const NAME = "src/größe und form.ts";

describe.each([
  ["lint-staged", { ".lintstagedrc.json": readDocumentedSnippet("lint-staged", "json") }],
  ["husky", { ".lintstagedrc.json": readDocumentedSnippet("lint-staged", "json") }],
  ["lefthook", { "lefthook.yml": readDocumentedSnippet("lefthook", "yaml") }],
])("%s", (manager, files) => {
  test("repairs a commit when it can, and refuses it when it cannot", async () => {
    const repository = await initializeRepository((await installWithTools())(files));
    await repository.setUp(removeInstallCommands(readDocumentedSnippet(manager, "sh")));

    expect(await repository.commit({ [NAME]: FIXABLE, "top.mts": FIXABLE })).toMatchObject({ status: 0 });
    expect([await repository.committed(NAME), await repository.committed("top.mts")]).toEqual([FIXED, FIXED]);

    const refused = await repository.commit({ [NAME]: UNFIXABLE });
    expect(refused.status).toBe(1);
    expect(refused.output).toContain("ts-modules/literal-import-path");
    expect(await repository.committed(NAME)).toBe(FIXED);
  });
});

describe("the pre-commit framework", () => {
  test("installs the hook from a clone, and needs no ESLint config, package.json or node_modules", async () => {
    const PATH = await installPreCommit();
    const config = readDocumentedSnippet("pre-commit", "yaml")
      .replace(/repo: .*/, `repo: ${packed.repository}`)
      .replace(/rev: .*/, `rev: "${packed.revision}"`);
    const project = createEmptyProject({ ".pre-commit-config.yaml": config });
    const repository = await initializeRepository(project, { PATH, PRE_COMMIT_HOME: `${packed.scratch}/pre-commit` });
    await repository.setUp(readDocumentedSnippet("pre-commit", "sh"));

    // The framework stops every commit in which a hook changed a file.
    const stopped = await repository.commit({ [NAME]: FIXABLE });
    expect(stopped.output).toContain("files were modified by this hook");
    expect(project.read(NAME)).toBe(FIXED);
    expect(await repository.commit({})).toMatchObject({ status: 0 });
    expect(await repository.committed(NAME)).toBe(FIXED);

    const refused = await repository.commit({ [NAME]: UNFIXABLE });
    expect(refused.status).toBe(1);
    expect(refused.output).toContain("ts-modules/literal-import-path");
    expect(await repository.committed(NAME)).toBe(FIXED);
  });
});

test("linting one file at a time gives the reports of linting the project", async () => {
  const project = (await installWithTools())({ ...EVERY_RULE, "eslint.config.mjs": ALL_RULES_CONFIG });
  const oneByOne = [];
  for (const file of Object.keys(EVERY_RULE).filter((name) => name.endsWith(".ts"))) {
    oneByOne.push(...(await project.lint([file])));
  }
  expect(oneByOne.sort()).toEqual(EVERY_RULE_REPORTS);
  expect(await project.lint()).toEqual(EVERY_RULE_REPORTS);
});
