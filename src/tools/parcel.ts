import type { ToolDeclaration } from "./declaration.ts";
import { defineBundlerMigration } from "./support/bundlers/build-plan.ts";

export const parcel: ToolDeclaration = {
  name: "Parcel",
  role: "bundler",
  packages: ["parcel"],
  binaries: ["parcel"],
};

export const parcelMigration = /* @__PURE__ */ defineBundlerMigration(parcel, (plan) => {
  for (const invocation of plan.invocations) plan.blockUnsupportedBuild(invocation);
});
