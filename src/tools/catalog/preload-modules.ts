/** Packages with a module, `preloadSpecifier`, whose import calls their export `functionName` without arguments. */
export const PRELOAD_MODULES = [
  { packageName: "dotenv", functionName: "config", preloadSpecifier: "dotenv/config" },
] as const;
