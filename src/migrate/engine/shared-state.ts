import type { CompilerError } from "./diagnostics/errors.ts";
import type { TypeCheck } from "./diagnostics/type-check.ts";
import { StateKey } from "./migration.ts";
import type { Project } from "./workspace/project.ts";
import type { Snapshot } from "./workspace/snapshot.ts";

// The values that steps in different directories pass to each other.

/** The module that was generated for a project of scripts. */
export const SCRIPTS_ENTRY = new StateKey<string>("the entry of the former scripts");

/** The snapshot in which the scripts have just become modules. */
export const MIGRATED_SCRIPTS = new StateKey<Snapshot>("the result of migrating the scripts");

/** Set while the repairs of modules have not been type-checked. */
export const UNCHECKED_MODULE_REPAIRS = new StateKey<{ before: Snapshot; after: Snapshot }>("the unchecked repairs");

/** Forces a type check of module repairs, even if the target sets `defersTypeCheck`. */
export const CHECKS_MODULE_REPAIRS = new StateKey<true>("the setting that checks module repairs");

/** The type check of the result. Later checks reuse its diagnostics. */
export const RESULT_TYPE_CHECK = new StateKey<TypeCheck>("the type check of the result");

/** Selects the errors of the result that are no fault, such as those that the next install resolves. */
export const IS_EXPECTED_ERROR = new StateKey<(error: CompilerError) => boolean>("the filter of expected errors");

/** The projects that are upgraded to TypeScript 7, as they are in the snapshot `before` the upgrade. */
export const UPGRADED_PROJECTS = new StateKey<{ before: Snapshot; projects: readonly Project[] }>(
  "the upgraded projects",
);
