#!/usr/bin/env node
// A named import of `enableCompileCache` would fail to link in an unsupported Node, before the version check.
import module from "node:module";
import { ensureSupportedNode } from "./node-version.ts";

ensureSupportedNode();
// The cache applies only to modules that load after this call.
module.enableCompileCache();
await import("./hook-command.ts");
