// Builds a clone. When npm installs one globally, as the pre-commit framework has it do, it leaves out the build's tools.
import { execSync } from "node:child_process";
import fs from "node:fs";

const isOfOuterInstall = (name) => /^npm_config_(global|location|prefix|install_links|omit|dry_run)$/i.test(name);
const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !isOfOuterInstall(name)));
const run = (command) => execSync(command, { env, stdio: "inherit" });

if (!fs.existsSync("node_modules/esbuild")) run("npm ci --include=dev --ignore-scripts --no-audit --no-fund");
// npm prepares its temporary clone twice.
const isBuilt = /git-clone/.test(process.cwd()) && fs.existsSync("dist/index.js");
if (!isBuilt) run("npm run build");
