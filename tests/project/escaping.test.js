import { execFileSync } from "node:child_process";
import { expect, test } from "vitest";
import { quoteShellPath } from "../../src/project/commands/quote.ts";
import { escapeGitignorePath, createIgnoreMatcher } from "../../src/project/file-listing.ts";

const NAMES = ["a.ts", "a b.ts", "$id.ts", "`a`.ts", 'it\'s "a".ts', "[id]/a.ts", "#a", "!a", "a*", "a;b", "~a", "a "];

test.each(NAMES)("the shell passes %j on unchanged", (name) => {
  expect(execFileSync("sh", ["-c", `printf %s ${quoteShellPath(name)}`], { encoding: "utf8" })).toBe(name);
});

test.each(NAMES)("a .gitignore line matches only %j", (name) => {
  const isIgnored = createIgnoreMatcher("/app", `/${escapeGitignorePath(name)}`);
  expect([...NAMES, "i/a.ts"].filter((other) => isIgnored(`/app/${other}`))).toEqual([name]);
});
