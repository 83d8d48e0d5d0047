/** Packages that replace what `require` loads, and so have no effect on an `import`. */
export const REQUIRE_MOCKS: ReadonlySet<string> = new Set([
  "proxyquire",
  "rewire",
  "mock-require",
  "mockery",
  "ts-mock-imports",
  "rewiremock",
]);
