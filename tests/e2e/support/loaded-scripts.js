/**
 * Makes a Node process write the URL of every loaded script to `scripts.txt`, using the inspector's `scriptParsed`
 * events.
 */
export const LIST_SCRIPTS = {
  env: { NODE_OPTIONS: "--require ./list-scripts.cjs" },
  files: {
    "list-scripts.cjs": `const session = new (require("node:inspector").Session)();
const scripts = [];
session.connect();
session.on("Debugger.scriptParsed", ({ params }) => scripts.push(params.url));
process.on("exit", () => {
  session.post("Debugger.enable");
  // Skips the launcher process, which exits last and would overwrite the child's list.
  if (scripts.some((url) => url.endsWith("/cli/ts-modules.js"))) return;
  require("node:fs").writeFileSync("scripts.txt", scripts.join("\\n"));
});
`,
  },
};
