/* The plugin of a generated rollup.config.mjs that applies the `strictWrites` of `listBundleMembers`. */

export const KEEP_STRICT_WRITES = String.raw`
/** Makes a failed property write throw in code that was strict, but cannot have a "use strict" of its own. */
function keepStrictWrites(table) {
  const transform = createTransform(table, "strictWrites", ({ strictWrites, code, program, edit }) => {
    function rewriteTarget(target, suffix) {
      if (target?.type !== "MemberExpression") return;
      const { start, end, computed, property } = target;
      const separator = code.lastIndexOf(computed ? "[" : ".", property.start - 1);
      edit(start, start, "new __StrictReference(");
      edit(separator, computed ? separator + 1 : end, computed ? ", (" : ', "' + property.name + '")' + suffix);
      if (computed) edit(end - 1, end, "))" + suffix);
    }
    for (const statement of program.body) {
      const declaration = statement.declaration ?? statement;
      const names = (declaration.declarations ?? [declaration]).flatMap(({ id }) => getBoundNames(id));
      if (!(names.length > 0 ? names : [""]).some((name) => strictWrites.includes(name))) continue;
      walkTree({ statement }, (node) => {
        if (node.type === "ClassBody" || node.body?.body?.[0]?.directive === "use strict") return false;
        if (node.operator === "delete" && node.argument.type === "MemberExpression") {
          edit(node.start, node.start + "delete".length, "");
          rewriteTarget(node.argument, ".deleteProperty()");
        } else if (/^(Assignment|Update)Expression$|^For(In|Of)/.test(node.type)) {
          for (const target of getPatternTargets(node.left ?? node.argument)) rewriteTarget(target, ".value");
        }
      });
    }
  });
  function createReferenceClass() {
    "use strict";
    function StrictReference(object, key) { this.object = object; this.key = key; }
    StrictReference.prototype = {
      get value() { return this.object[this.key]; },
      set value(value) { this.object[this.key] = value; },
      deleteProperty: function () { return delete this.object[this.key]; }
    };
    return StrictReference;
  }
  return { name: "keep-strict-writes", transform, intro: "var __StrictReference = (" + createReferenceClass + ")();" };
}`;
