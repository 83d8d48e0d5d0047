import { defineMessages } from "../../text/messages.ts";

export const MESSAGES = defineMessages("loaders", {
  replaced: "Replaced a TypeScript loader with Node's type stripping in [[file]]",
  dependencyRemoved: "Removed [[unused loader]] from the dependencies",
  nodeVersion: "Commands now run TypeScript in Node without a loader. That needs Node 22.18 or later, in CI too.",
  lockfile: "Nothing uses {{names}} any more, so package.json no longer lists it. Install to update the lockfile.",
  registeredLoader:
    'this loader compiles only CommonJS, and files that no tsconfig includes, such as {{file}}, become ES modules. Add a package.json with "type": "commonjs" to their directory',
  unmigratedFile:
    "{{tool}} runs {{file}}, which no migrated tsconfig includes. It becomes an ES module, which {{tool}} cannot compile. Add it to the `include` of the package's tsconfig.",
  evaluatedCode:
    "{{tool}} cannot evaluate code in a package of ES modules, and `node -e` cannot run this code, which imports a source or has syntax that is not erasable. Move the code to a .ts file of the project.",
  watchedGlob:
    "{{tool}} cannot run ES modules, and `node --watch-path` does not accept the glob {{pattern}}. Replace the glob with a directory.",
});
