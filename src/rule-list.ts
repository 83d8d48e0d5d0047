import type { Rule } from "./plugin/create-rule.ts";
import { consistentDefaultImport } from "./rules/consistent-default-import.ts";
import { importsFirst } from "./rules/imports-first.ts";
import { literalImportPath } from "./rules/literal-import-path.ts";
import { maxNamedImports } from "./rules/max-named-imports.ts";
import { maxNamespaceDepth } from "./rules/max-namespace-depth.ts";
import { noCommonjsInModule } from "./rules/no-commonjs-in-module.ts";
import { noDefaultExport } from "./rules/no-default-export.ts";
import { noExportAssignment } from "./rules/no-export-assignment.ts";
import { noGlobalNamespace } from "./rules/no-global-namespace.ts";
import { noImportAlias } from "./rules/no-import-alias.ts";
import { noImportOfScript } from "./rules/no-import-of-script.ts";
import { noImportRequire } from "./rules/no-import-require.ts";
import { noMissingReference } from "./rules/no-missing-reference.ts";
import { noMutableAlias } from "./rules/no-mutable-alias.ts";
import { noNamespaceInModule } from "./rules/no-namespace-in-module.ts";
import { noReferenceToModule } from "./rules/no-reference-to-module.ts";
import { noStaticOnlyClass } from "./rules/no-static-only-class.ts";
import { noUndeclaredDependency } from "./rules/no-undeclared-dependency.ts";
import { noUnerasableSyntax } from "./rules/no-unerasable-syntax.ts";
import { noUnsafeCycle } from "./rules/no-unsafe-cycle.ts";
import { preferNamespaceKeyword } from "./rules/prefer-namespace-keyword.ts";
import { validCommonjsImport } from "./rules/valid-commonjs-import.ts";
import { validImportName } from "./rules/valid-import-name.ts";
import { validImportPath } from "./rules/valid-import-path.ts";
import { validTripleSlash } from "./rules/valid-triple-slash.ts";

export const rules = {
  "consistent-default-import": consistentDefaultImport,
  "imports-first": importsFirst,
  "literal-import-path": literalImportPath,
  "max-named-imports": maxNamedImports,
  "max-namespace-depth": maxNamespaceDepth,
  "no-commonjs-in-module": noCommonjsInModule,
  "no-default-export": noDefaultExport,
  "no-export-assignment": noExportAssignment,
  "no-global-namespace": noGlobalNamespace,
  "no-import-alias": noImportAlias,
  "no-import-of-script": noImportOfScript,
  "no-import-require": noImportRequire,
  "no-missing-reference": noMissingReference,
  "no-mutable-alias": noMutableAlias,
  "no-namespace-in-module": noNamespaceInModule,
  "no-reference-to-module": noReferenceToModule,
  "no-static-only-class": noStaticOnlyClass,
  "no-undeclared-dependency": noUndeclaredDependency,
  "no-unerasable-syntax": noUnerasableSyntax,
  "no-unsafe-cycle": noUnsafeCycle,
  "prefer-namespace-keyword": preferNamespaceKeyword,
  "valid-commonjs-import": validCommonjsImport,
  "valid-import-name": validImportName,
  "valid-import-path": validImportPath,
  "valid-triple-slash": validTripleSlash,
} satisfies Record<string, Rule>;

export type RuleName = keyof typeof rules;
