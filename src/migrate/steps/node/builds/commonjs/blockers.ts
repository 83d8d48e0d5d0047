import { isPublishable } from "../../../../../analysis/graph/published-modules.ts";
import { isInside, isRelative } from "../../../../../file-system/paths.ts";
import { defineMessages, type Message } from "../../../../../text/messages.ts";
import { MANIFEST_FINDERS } from "../../../../../tools/catalog/consumers.ts";
import { PackageModel } from "../../../../../tools/package-model.ts";
import { isTestFile } from "../../../../../tools/test-files.ts";
import { isRequirableEntry } from "../../../../engine/emit/required-outputs.ts";
import type { FileLocation } from "../../../../engine/outcome.ts";
import { PackageEditor } from "../../../../engine/workspace/package-editor.ts";
import { TsconfigEditor } from "../../../../engine/workspace/tsconfig-editor.ts";
import type { PackageAnalysis } from "../../analyze-package.ts";
import { findImports } from "../../package-imports.ts";
import type { CommonJsBuild } from "./find-builds.ts";

const REMEDY = "Or pass --force to publish ES modules, as a new major version";

const MESSAGES = defineMessages("commonjs-build", {
  noOutputDirectory: `the package's users load this build as CommonJS, but beside the sources Node would load it as ES modules. Set "outDir" to a directory without sources. ${REMEDY}`,
  hiddenManifest: `the published build needs a package.json in its output directory to stay CommonJS, and this would read that file instead of the package's own. Use a relative path. ${REMEDY}`,
  hiddenBrowserField: `the published build needs a package.json in its output directory to stay CommonJS, which would hide this field from bundlers. Move it to the "browser" condition of "exports". ${REMEDY}`,
  defaultOfCommonJs: `the published build of the imported file stays CommonJS, so its default export would differ from that of its source. Use a named export. ${REMEDY}`,
  moduleBundle: `the package's users load this bundle as CommonJS, but {{tool}} would write an ES module. Use a bundler that has an option for the format. ${REMEDY}`,
});

interface BuildBlocker extends FileLocation {
  readonly name: string;
  readonly reason: Message;
}

function findImportBlockers(file: string, text: string): BuildBlocker[] {
  const canReadDefaultExport = file.endsWith(".mts") && text.includes(".default");
  return findImports(file, text).flatMap(({ line, specifier: name }): BuildBlocker[] => {
    if (name.startsWith("#") || MANIFEST_FINDERS.includes(name))
      return [{ file, line, name, reason: MESSAGES.hiddenManifest() }];
    const isCommonJsSource = isRelative(name) && name.endsWith(".js");
    return canReadDefaultExport && isCommonJsSource ? [{ file, line, name, reason: MESSAGES.defaultOfCommonJs() }] : [];
  });
}

/** Returns the reasons why a package.json in its output directory cannot keep `build` CommonJS. */
export function findBuildBlockers({ compilation, tsconfig }: CommonJsBuild): BuildBlocker[] {
  const { snapshot, options, sources } = compilation;
  const { outDir } = options;
  if (outDir === undefined || [tsconfig, ...sources].some((file) => isInside(outDir, file))) {
    const line = new TsconfigEditor(snapshot, tsconfig).getLine(["compilerOptions", "outDir"]);
    return [{ file: tsconfig, line, name: "outDir", reason: MESSAGES.noOutputDirectory() }];
  }
  const manifest = new PackageEditor(snapshot);
  const blockers = [...sources]
    .filter((file) => !isTestFile(file.slice(manifest.directory.length)))
    .flatMap((file) => findImportBlockers(file, snapshot.getText(file) ?? ""));
  if (typeof manifest.get(["browser"]) === "object") {
    const line = manifest.getLine(["browser"]);
    blockers.push({ file: manifest.file, line, name: "browser", reason: MESSAGES.hiddenBrowserField() });
  }
  return blockers;
}

/** Returns a blocker for each bundle of a library that was CommonJS, and whose bundler takes the format from `type`. */
export function findBundleBlockers({ scope, entries, builds }: PackageAnalysis): BuildBlocker[] {
  const { file, text } = new PackageEditor(scope.snapshot);
  const model = new PackageModel(file, text);
  if (!isPublishable(model.manifest) || !entries.hasPublishingSetting) return [];
  const entryPaths = model.manifestEntryPoints.filter(isRequirableEntry).map(({ path }) => `${path}/`);
  return builds
    .filter(
      ({ format, scopeDirectory }) =>
        format === "module" &&
        scopeDirectory !== undefined &&
        entryPaths.some((entry) => isInside(scopeDirectory, entry)),
    )
    .map(({ location, tool: { name } }) => ({ ...location, name, reason: MESSAGES.moduleBundle({ tool: name }) }));
}
