import path from "node:path";
import { buildSync } from "esbuild";
import { expect, test } from "vitest";

test("the plugin's bundle has the adapters' declarations, and none of their migrations", () => {
  const { outputFiles } = buildSync({
    entryPoints: [path.join(import.meta.dirname, "../../src/index.ts")],
    bundle: true,
    packages: "external",
    platform: "node",
    format: "esm",
    write: false,
  });
  const [{ text }] = outputFiles;
  expect(text).toContain("@jest/globals");
  expect(text.match(/migrateToNode|defineMessages|reportBlocker|\/\/ \S*src\/migrate\//g)).toBeNull();
});
