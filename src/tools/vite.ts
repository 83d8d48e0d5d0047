import type { ToolDeclaration } from "./declaration.ts";
import { defineBundlerMigration } from "./support/bundlers/build-plan.ts";

export const vite: ToolDeclaration = {
  name: "Vite",
  role: "bundler",
  packages: ["vite"],
  binaries: ["vite"],
};

export const viteMigration = /* @__PURE__ */ defineBundlerMigration(vite, (plan) => {
  for (const invocation of plan.invocations) {
    if (invocation.args[0]?.value === "build") plan.blockUnsupportedBuild(invocation);
  }
});
