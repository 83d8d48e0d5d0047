import { expect, test } from "vitest";
import { expectSameApplication } from "../../../support/application.js";

test.each(["// @generated", "/* eslint-disable @typescript-eslint/no-namespace */"])(
  "a script that starts with %s moves with the others",
  async (header) => {
    const files = await expectSameApplication({
      "src/a.ts": `${header}\nnamespace App { export const size = 1; }\n`,
      "src/b.ts": "namespace App { console.log(size); }\n",
    });
    expect(files["src/a.ts"]).not.toContain("namespace App");
  },
);
