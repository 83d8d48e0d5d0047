// For `node --import`: defines the global `log` that generated programs call.
import { formatLogLine } from "../oracle/format-log-line.js";

globalThis.log = (...values) => console.log(formatLogLine(values));
