import { ES_EXPORTS_DISALLOWED } from "../../../estree/edits/equals/replace-export.ts";
import type { Binding } from "../../../estree/syntax/names/bindings.ts";
import { Kind } from "../../../estree/syntax/tree.ts";
import { SHARED_GLOBAL_TEMPLATE } from "../../../analysis/scripts/shared-globals.ts";
import { defineMessages } from "../../../text/messages.ts";
import { defineStrategyBlockers } from "./read/blockers.ts";

export const REPAIRS = defineMessages("modules", {
  object: "Converted [[namespace]] to a constant object",
  statics: "Converted [[namespace]] to static members of the merged class",
  properties: "Converted [[namespace]] to properties of the merged function or enum",
  inner: "Removed the nested namespaces of [[namespace]]",
  movedTypes: "Moved [[type-only namespace]] to a new file",
  classObject: "Unwrapped [[static-only class]] and exported an object of the members",
  namedDefault: "Converted [[default export]] to a named export",
  assignmentToDefault: "Converted [[`export =` statement]] to a default export",
  assignmentToNames: "Converted [[`export =` statement]] to named exports",
  alias: "Converted [[import alias]] to a constant or a type alias",
  importRequire: "Converted [[`import = require()` statement]] to an ES import",
});

const NAMESPACE_REPAIRS = defineMessages("namespace", {
  unwrapped: "Unwrapped [[namespace]]",
  intoModule: "Unwrapped [[namespace]] into the module's exports",
  reExported: "Unwrapped [[namespace]] and re-exported the module under the same name",
  namedImports: "Unwrapped [[namespace]] and imported the members by name",
});

const CLASS_REPAIRS: typeof NAMESPACE_REPAIRS = defineMessages("static-class", {
  unwrapped: "Unwrapped [[static-only class]]",
  intoModule: "Unwrapped [[static-only class]] into the module's exports",
  reExported: "Unwrapped [[static-only class]] and re-exported the module under the same name",
  namedImports: "Unwrapped [[static-only class]] and imported the members by name",
});

export function getUnwrapMessages({ declarations }: Binding): typeof NAMESPACE_REPAIRS {
  return declarations.some(({ node }) => node.type === Kind.ClassDeclaration) ? CLASS_REPAIRS : NAMESPACE_REPAIRS;
}

/** Why the simplest repair does not apply. Each text completes "…, because". */
export const CONSTRAINTS = defineMessages("modules", {
  exportsFixed: "the file's exports must not change, since {{cause}}",
  inPlace: "--in-place does not edit its importers",
  tagged: "its name has a `@deprecated` or `@internal` tag",
});

export const BLOCKERS = defineStrategyBlockers("modules", {
  anonymousClass: { cause: "the class is anonymous", remedy: "Add --rule no-default-export to give it a name" },
  suppressedBlock: {
    cause: "a comment disables the rule for another block of it",
    remedy: "Remove that comment, or add one here",
  },
  sloppyMode: { cause: "its members would no longer run in strict mode", remedy: 'Start the file with "use strict"' },
  outerNamespace: {
    cause: "it is exported by a namespace that was not repaired",
    remedy: "Repair that namespace first",
  },
  declarationFile: {
    cause: "a declaration file describes code that the command cannot change",
    remedy: "Migrate its source, or set `allowDefinitionFiles`",
  },
  global: { cause: "it is a global declaration", remedy: "Migrate the scripts to modules first" },
  sharedGlobal: SHARED_GLOBAL_TEMPLATE,
  usedAsObject: { cause: "{{location}} needs it as an object", remedy: "Use its members there" },
  memberAssigned: {
    cause: "{{location}} needs it as an object",
    remedy: "Assign the member through a function of its own file",
  },
  markupUse: {
    cause: "the component's markup at {{location}} may need it as an object",
    remedy: "Use its members in the script",
  },
  exportAssigned: { cause: "`export =` exports its object", remedy: "Export its members instead" },
  constEnum: {
    cause: "it contains a `const enum`, so {{location}} might load a module or expose an export that is now elided",
    remedy: "Remove the `const`",
  },
  empty: { cause: "it is empty, but other code may import or augment it", remedy: "Delete it if none does" },
  nested: { cause: "importers access it through the namespace that enclosed it" },
  augmented: {
    cause: "the module augmentation at {{location}} adds members to it",
    remedy: "Move those members into its file",
  },
  aliased: { cause: "the import alias at {{location}} requires a namespace", remedy: "Add --rule no-import-alias" },
  reExported: { cause: "{{barrel}} re-exports it" },
  severalNames: { cause: "it is exported under several names" },
  needsRenaming: { cause: "its members would need new names" },
  inconsistentNames: { cause: "its members cannot be renamed consistently" },
  importedAsWhole: { cause: "an importer uses it other than to access a member" },
  noNewExports: { cause: "its file must not gain exports, because {{cause}}" },
  noNewFile: { cause: "its types need a new file, and {{cause}}" },
  privateDependency: {
    cause: "in a new file it would need `{{name}}`, which this file does not export",
    remedy: "Export it",
  },
  defaultExportFixed: {
    cause: "the export must not change, because {{cause}}",
    remedy: "Change it manually, or exempt the file from the rule",
  },
  ambientDefault: {
    cause: "a declaration file cannot contain its initialiser",
    remedy: "Declare it under a name first",
  },
  nameRead: { cause: "{{location}} reads its `name`, which would change", remedy: "Name it manually" },
  exportAssignmentFixed: {
    cause: "the export must not change, because {{cause}}",
    remedy: "Change it and the code that loads it manually",
  },
  commonJsFile: { cause: ES_EXPORTS_DISALLOWED },
  unsupportedImporter: {
    cause: "{{location}} loads the file in a form that has no equivalent for ES exports",
    remedy: "Use an `import` declaration there",
  },
  unresolvedAlias: { cause: "the compiler cannot resolve its target", remedy: "Fix that error first" },
  untypedModule: {
    cause: "the module has no type declarations, so its exports are unknown",
    remedy: "Install it, or its types",
  },
  outsideProject: {
    cause: "{{file}} would have to change, and is outside the project",
    remedy: "Run from a tsconfig that includes it",
  },
  readOnly: { cause: "{{file}} would have to change, and is read-only", remedy: "Make it writable" },
  otherFiles: { cause: "other files would have to change, which --in-place forbids" },
  newError: {
    cause: "the repair would add an error: TS{{code}} {{message}}",
    remedy: "Change that code first, or repair it manually",
  },
  noStrategy: {
    cause: "every repair would change what other files import from it",
    remedy: "Move its members out manually",
  },
});
