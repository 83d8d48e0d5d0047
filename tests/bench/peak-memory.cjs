// Preloaded into each process of a command, to hand its peak memory to the benchmark.
process.on("exit", () => {
  const kilobytes = process.resourceUsage().maxRSS;
  process.getBuiltinModule("node:fs").appendFileSync(process.env.TS_MODULES_MEMORY_LOG, `${kilobytes}\n`);
});
