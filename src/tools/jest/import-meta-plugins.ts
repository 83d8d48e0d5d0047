export const PLUGIN_FILE_NAME = "jest-import-meta.cjs";

const PLUGIN_HEADER = `// Jest runs the sources as CommonJS, which has no import.meta. This plugin replaces it with an equivalent
// object, and removes declarations of require so that the sources use Jest's, which resolves mocks.
const meta = \`({ dirname: __dirname, filename: __filename, url: require("url").pathToFileURL(__filename).href })\`;
`;

export const TS_JEST_PLUGIN = `${PLUGIN_HEADER}
exports.name = "import-meta";
exports.version = 1;
exports.factory = ({ configSet: { compilerModule: ts } }) => (context) => (file) => {
  const visit = (node) => {
    if (ts.isMetaProperty(node) && node.name.text === "meta") return ts.factory.createIdentifier(meta);
    const name = ts.isVariableStatement(node) && file.statements.includes(node) && node.declarationList.declarations[0].name.text;
    return name === "require" ? undefined : ts.visitEachChild(node, visit, context);
  };
  return ts.visitEachChild(file, visit, context);
};
`;

export const BABEL_PLUGIN = `${PLUGIN_HEADER}
module.exports = ({ template }) => ({
  visitor: {
    MetaProperty(path) {
      if (path.node.property.name === "meta") path.replaceWith(template.expression.ast(meta));
    },
    VariableDeclarator(path) {
      if (path.node.id.name === "require" && !path.scope.parent) path.remove();
    },
  },
});
`;
