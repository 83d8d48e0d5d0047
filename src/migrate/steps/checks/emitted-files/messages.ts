import { defineMessages, formatCountedNoun } from "../../../../text/messages.ts";

export const MESSAGES = defineMessages("emit", {
  compared: ({ count }: { count: number }) =>
    `Compared the output paths and module formats of ${formatCountedNoun(count, "compilation")}.`,
  movedOutput:
    'the compiler would write {{newFile}} instead of {{oldFile}}, so whatever loads that path would fail. Set "rootDir" and "outDir" explicitly, and run the command again',
  missingOutput:
    "the compiler would no longer write {{oldFile}}, so whatever loads it would fail. Build it from a tsconfig of its own",
  changedFormat:
    'the module format of {{file}} would change from {{oldFormat}} to {{newFormat}}, so whatever loads it may fail. Set "module" explicitly, or produce that format with a bundler',
  requiredFormat:
    'package.json publishes {{file}} for `require`, but it would become an ES module. Build it from a second tsconfig with "module": "commonjs", or remove that entry point',
  missingPackageScope:
    'package.json publishes {{file}} for `require`, but under "type": "module" Node would load it as an ES module. Make the build write a package.json with "type": "commonjs" into its directory',
  importMeta:
    "this file would need `import.meta`, which the {{format}} build of {{file}} cannot contain. Remove its use of `require`, `__dirname` or `__filename`, or drop that build",
  es5Class:
    'TypeScript 7 does not emit ES5. An ES2015 class cannot be called without `new`, and `for…in` skips its methods. If that is acceptable, set "target" to "es2015" in {{config}}',
  es5Iteration:
    'TypeScript 7 does not emit ES5, which read this value by index. ES2015 iterates a string by code points, and throws for a value without an iterator. If that is acceptable, set "target" to "es2015" in {{config}}',
  es5Package:
    'TypeScript 7 does not emit ES5, so the users of this package would need an ES2015 engine. If that is acceptable, set "target" to "es2015" in {{config}}',
  pinnedRootDirectory: "Set `rootDir`, so that the output keeps its paths, in [[tsconfig]]",
  pinnedFlags: "Added the flags that keep the paths and format of the output to [[tsc call]]",
});
