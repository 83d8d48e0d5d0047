import { format, resolveConfig } from "prettier";

/** @type {import("eslint-doc-generator").GenerateOptions} */
export default {
  configEmoji: [
    ["scripts", "📜"],
    ["erasable", "🧽"],
    ["node", "🟢"],
  ],
  ignoreConfig: ["all", "disable-overlapping"],
  ruleDocSectionInclude: ["Why", "Examples", "Fixes", "When to leave it off"],
  // Otherwise the generator and Prettier would each reject the other's tables.
  postprocess: async (content, filepath) => format(content, { ...(await resolveConfig(filepath)), filepath }),
};
