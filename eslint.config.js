import js from "@eslint/js";
import eslintPlugin from "eslint-plugin-eslint-plugin";
import { defineConfig, globalIgnores } from "eslint/config";
import globals from "globals";
import tseslint from "typescript-eslint";
import tsModules from "./src/index.ts";

export default defineConfig(
  // The demo and the fixtures are wrong on purpose.
  globalIgnores(["dist", "coverage", "tests/demo/project", "tests/fixtures"]),
  js.configs.recommended,
  tseslint.configs.recommended,
  tsModules.configs.strict,
  { rules: { "ts-modules/no-default-export": "error", "no-useless-rename": "error" } },
  {
    files: ["src/**/*.{ts,cts}"],
    extends: [tseslint.configs.strictTypeChecked],
    languageOptions: { parserOptions: { projectService: true, tsconfigRootDir: import.meta.dirname } },
  },
  { files: ["**/*.{js,cjs}"], languageOptions: { globals: globals.node } },
  { files: ["**/*.{cjs,cts}"], rules: { "@typescript-eslint/no-require-imports": "off" } },
  { files: ["src/rules/*.ts"], extends: [eslintPlugin.configs.recommended] },
);
