const formatValue = (value) => (typeof value === "function" ? "function" : (JSON.stringify(value) ?? String(value)));

/** Returns the line that a generated program's `log(...values)` prints. */
export const formatLogLine = (values) => values.map(formatValue).join(" ");
