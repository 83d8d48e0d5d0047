import os from "node:os";
import path from "node:path";
import { defineConfig } from "vitest/config";

const compileCacheDirectory = path.join(os.tmpdir(), "node-compile-cache");

// The compiler makes much short-lived garbage, and is so large that optimising it fully never pays.
const execArgv = ["--max-semi-space-size=64", "--max-inlined-bytecode-size-cumulative=100"];

const onSource = (name, include, exclude = []) => ({
  // Loading the compiler and ESLint takes seconds, so the files of a worker share them.
  test: {
    name,
    include,
    exclude,
    isolate: false,
    testTimeout: 120_000,
    execArgv,
    // Node loads the source itself: Vite's transform turns every use of an import into a getter call.
    experimental: { viteModuleRunner: false, nodeLoader: false },
    // Workers and the commands that they start share the compiled code.
    env: { NODE_COMPILE_CACHE: compileCacheDirectory },
  },
});

export default defineConfig({
  test: {
    // By default one core is left to the main process, which has little to do.
    maxWorkers: "100%",
    coverage: { include: ["src/**/*.ts"], reporter: ["text", "html", "json"] },
    projects: [
      onSource("unit", ["tests/**/*.test.js"], ["tests/{properties,cli,demo,e2e}/**"]),
      onSource("properties", ["tests/properties/*.test.js"]),
      // These start the commands as processes.
      onSource("commands", ["tests/{cli,demo}/*.test.js"]),
      // These install packages from the registry.
      {
        test: {
          name: "e2e",
          include: ["tests/e2e/**/*.test.js"],
          globalSetup: "tests/e2e/support/global-setup.js",
          testTimeout: 600_000,
          hookTimeout: 900_000,
        },
      },
    ],
  },
});
