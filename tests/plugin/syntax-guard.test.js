import { Linter } from "eslint";
import { expect, test } from "vitest";
import { createRule } from "../../src/plugin/create-rule.ts";
import { loadParser } from "../../src/plugin/host-packages.ts";
import { testFix } from "../estree/edits/support.js";

/** Lints `code` with a rule whose fix and suggestion both replace the identifier `target` with `replacement`. */
function lintWithReplacement(code, replacement, filename) {
  const rule = createRule({
    name: "replace",
    meta: {
      type: "problem",
      docs: { description: "Replaces `target`", presets: {} },
      fixable: "code",
      hasSuggestions: true,
      schema: [],
      messages: { replace: "Replace it." },
    },
    create: (context) => ({
      "Identifier[name=target]"(node) {
        const replaceTarget = (fixer) => fixer.replaceText(node, replacement);
        context.report({
          node,
          messageId: "replace",
          fix: replaceTarget,
          suggest: [{ messageId: "replace", fix: replaceTarget }],
        });
      },
    }),
  });
  const config = {
    files: ["**/*.{ts,tsx,js}"],
    languageOptions: { parser: loadParser() },
    plugins: { sample: { rules: { replace: rule } } },
    rules: { "sample/replace": "error" },
  };
  return new Linter().verify(code, config, filename)[0];
}

test.each([
  ["an unbalanced parenthesis", "a();\nb();\ntarget;\nc();\nd();\n", "(x", "main.ts"],
  ["an expression that joins the next statement", "target\n{}\n", "(a = b)", "main.ts"],
  ["a type assertion in a JSX file", "target;\n", "<T>x", "main.tsx"],
  ["an unbalanced parenthesis in JavaScript", "target;\n", "(x", "main.js"],
])("discards a fix and a suggestion with %s", (_, code, replacement, filename) => {
  const message = lintWithReplacement(code, replacement, filename);
  expect(message.messageId).toBe("replace");
  expect([message.fix, message.suggestions]).toEqual([undefined, undefined]);
});

test.each([
  ["<T>x", "main.ts"],
  ["<a />", "main.tsx"],
  ["<a />", "main.js"],
])("keeps the replacement %s in %s", (replacement, filename) => {
  const message = lintWithReplacement("a();\nb();\ntarget;\nc();\nd();\n", replacement, filename);
  expect([message.fix.text, message.suggestions[0].fix.text]).toEqual([replacement, replacement]);
});

testFix(
  "a static block is separated from the last member of the previous class",
  `
    let count = 0
    class First {
      static total = (count = 2)
    }
    class Second {
      static {
        log(First.total, count)
      }
      static readonly size = count ? (count) : count
      static {
        log(Second.size)
      }
    }
  `,
  `
    let count = 0
    let firstTotal = (count = 2)
    ;{
      log(firstTotal, count)
    }
    const secondSize = count ? (count) : count
    ;{
      log(secondSize)
    }
  `,
);
