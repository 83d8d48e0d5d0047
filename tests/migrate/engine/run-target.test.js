import path from "node:path";
import { expect, test } from "vitest";
import { readArguments } from "../../../src/migrate/engine/arguments.ts";
import { StateKey } from "../../../src/migrate/engine/migration.ts";
import { Snapshot } from "../../../src/migrate/engine/workspace/snapshot.ts";
import { Workspace } from "../../../src/migrate/engine/workspace/workspace.ts";
import { planMigration } from "../../../src/migrate/migrate.ts";
import { defineMessages } from "../../../src/text/messages.ts";
import { createTestProject } from "../../support/migrate.js";

const MESSAGES = defineMessages("test", { append: "Appended to [[entry]]", blocker: "line {{line}} blocks" });
const SUFFIX = new StateKey("the suffix");
const SOURCE = "export const one = 1;\n";

const getMainFile = ({ workspace }) => path.join(workspace.cwd, "main.ts");

function prependComment(migration) {
  const file = getMainFile(migration.snapshot);
  const text = `// ${migration.find(SUFFIX) ?? "first"}\n${migration.snapshot.getText(file)}`;
  migration.snapshot = migration.snapshot.withChanges(new Map([[file, { text }]]));
  migration.log.addRepair({ rule: "node", file, name: "main", how: MESSAGES.append() });
}

function reportSecondLineBlocker({ snapshot, log }) {
  const reason = MESSAGES.blocker({ line: 2 });
  log.addBlockers(snapshot, { rule: "node", file: getMainFile(snapshot), line: 2, name: "one", reason });
}

async function runSteps(steps, { args = [], fallbacks = [] } = {}) {
  const root = createTestProject({ "main.ts": SOURCE }, { compilerOptions: { lib: ["es5"] } });
  const target = { requiredRules: [], scriptOutput: "bundle", defersTypeCheck: false, steps, fallbacks, checks: [] };
  const request = readArguments(["migrate", ...args], root);
  const { snapshot, outcome } = await planMigration(new Snapshot(new Workspace(root)), request, undefined, target);
  return { ...outcome, text: snapshot.getText(getMainFile(snapshot)) };
}

test("a blocker discards every change, and has the line of the file on disk", async () => {
  const { text, repaired, declined } = await runSteps([prependComment, reportSecondLineBlocker]);
  expect({ text, repaired }).toEqual({ text: SOURCE, repaired: [] });
  expect(declined).toMatchObject([{ line: 1, reason: { id: "test/blocker", args: { line: 2 } } }]);
});

test("--force keeps the changes, and the blocker has the line of the result", async () => {
  const { text, declined } = await runSteps([prependComment, reportSecondLineBlocker], { args: ["--force"] });
  expect(text).toBe(`// first\n${SOURCE}`);
  expect(declined).toMatchObject([{ line: 2 }]);
});

test.each([
  [0, "second"],
  [1, "first"],
])("a fallback that leaves %i errors of 1 gives the %s result", async (retryErrorCount, expectedComment) => {
  function reportErrors(migration) {
    migration.newErrors = Array.from({ length: migration.find(SUFFIX) ? retryErrorCount : 1 }, () => ({}));
  }
  function configureRetry(retry) {
    retry.set(SUFFIX, "second");
    return true;
  }
  const fallbacks = [{ from: prependComment, configure: configureRetry }];
  const { text, repaired } = await runSteps([prependComment, reportErrors], { fallbacks });
  expect(text).toBe(`// ${expectedComment}\n${SOURCE}`);
  expect(repaired).toHaveLength(1);
});

test("the text of a repair counts its noun, and arguments stay text", () => {
  expect([MESSAGES.append().text, MESSAGES.append().formatCount(2)]).toEqual([
    "Appended to the entry",
    "Appended to 2 entries",
  ]);
  expect(MESSAGES.blocker({ line: "[[...slug]] $& {{line}}" }).text).toBe("line [[...slug]] $& {{line}} blocks");
});
