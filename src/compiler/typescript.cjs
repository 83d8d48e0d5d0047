// Resolves to the compiler that `getCompiler()` selected, which the command calls first.
// Importing "typescript" from an ES module would make Node scan nine megabytes for export names, which takes 130 ms.
const ts = require("typescript");

module.exports = ts;
