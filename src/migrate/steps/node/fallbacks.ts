import type { Fallback } from "../../engine/migration.ts";
import { CHECKS_MODULE_REPAIRS, UNCHECKED_MODULE_REPAIRS } from "../../engine/shared-state.ts";
import { findRejectedDualPackages } from "./modules/dual-packages.ts";
import { PREPARED_SOURCES, RETAINED_REQUIRES } from "./source-steps.ts";

/**
 * Retries with `require` retained: an import is typed where `require` returned `any`, and may resolve to another API.
 */
export const preserveRequires: Fallback["configure"] = (retry, failed) => {
  const prepared = failed.get(PREPARED_SOURCES);
  const failingFiles = new Set(failed.newErrors.map(({ file }) => file));
  const keepsRequires = failingFiles.intersection(prepared.typedRequires);
  const dualPackages = new Set([
    ...prepared.dualPackages,
    ...findRejectedDualPackages(failed.newErrors, failed.snapshot),
  ]);
  retry.set(RETAINED_REQUIRES, { keepsRequires, dualPackages });
  return keepsRequires.size > 0 || dualPackages.size > prepared.dualPackages.size;
};

/**
 * Retries with the module repairs type-checked separately, so that each rejected one falls back to its next strategy.
 */
export const checkModuleRepairs: Fallback["configure"] = (retry, failed) => {
  const retained = failed.find(RETAINED_REQUIRES);
  if (retained) retry.set(RETAINED_REQUIRES, retained);
  retry.set(CHECKS_MODULE_REPAIRS, true);
  return failed.find(UNCHECKED_MODULE_REPAIRS) !== undefined;
};
