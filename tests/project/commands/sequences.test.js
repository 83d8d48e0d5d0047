import { spawnSync } from "node:child_process";
import { expect, test } from "vitest";
import { applyEmbeddedEdits } from "../../../src/project/commands/embedded-text.ts";
import { createSequenceEdits } from "../../../src/project/commands/sequences.ts";
import { parseCommandText } from "../../../src/tools/commands.ts";

function addCommand(text) {
  const invocation = parseCommandText({ file: "/a.sh", text }, "/").find(({ binary }) => binary === "tsc");
  const edits = createSequenceEdits(invocation, "convert");
  return edits && applyEmbeddedEdits(edits).get("/a.sh");
}

function runShell(text, compilerStatus, options) {
  const functions = `tsc() { echo tsc; return ${compilerStatus}; }; convert() { echo convert; }`;
  const { stdout, status } = spawnSync("sh", [options, `${functions}\n${text}`], { encoding: "utf8" });
  return { lines: stdout.split("\n"), isSuccess: status === 0 };
}

test.each([
  ["tsc", "tsc && convert"],
  ["echo a && tsc && echo b", "echo a && tsc && convert && echo b"],
  ["tsc 2>&1 | cat", "tsc 2>&1 | cat && convert"],
  ["tsc # build\necho b", "tsc; convert # build\necho b"],
  ["tsc || exit 0", "(tsc || exit 0) && convert"],
  ["tsc || exit 1\necho b", "tsc || exit 1; convert\necho b"],
  ["(tsc || true)", "( (tsc || true) && convert)"],
  ["(cd / && tsc); echo b", "(cd / && tsc && convert); echo b"],
  ["echo a && tsc\necho b", "echo a && (tsc && convert)\necho b"],
  ["false || tsc", "false || (tsc && convert)"],
  ["if true; then tsc; fi\necho b", "if true; then (tsc && convert); fi\necho b"],
  ["if tsc; then echo a; fi", "if (tsc && convert); then echo a; fi"],
  ["tsc & wait", "tsc && convert & wait"],
])("%j keeps its other commands and its status", (text, expected) => {
  expect(addCommand(text)).toBe(expected);
  for (const options of ["-c", "-ec"]) {
    expect(runShell(expected, 0, options).lines).toContain("convert");
    for (const compilerStatus of [0, 2]) {
      const { lines, isSuccess } = runShell(expected, compilerStatus, options);
      const otherLines = lines.filter((line) => line !== "convert");
      expect({ lines: otherLines, isSuccess }).toEqual(runShell(text, compilerStatus, options));
    }
  }
});

test.each(["exec tsc", "A=1 exec npx tsc", "! tsc", "cd a && tsc || true", "echo a && tsc || exit 1\necho b"])(
  "no command can follow %j",
  (text) => {
    expect(addCommand(text)).toBeUndefined();
  },
);
