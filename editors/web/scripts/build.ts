// npm run build: writes the playground into `site`, and the manual into `site/manual`.

import { build } from "esbuild";
import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import * as fs from "node:fs";
import * as path from "node:path";
import { addWasm, extension, repository } from "../../vscode/scripts/wasm";
import type { Work } from "../src/shelf";

const web = path.resolve(__dirname, "..");
const site = path.join(web, "site");

/** The playground has one file, so what the example imports is written below it. */
function example(file: string): Work {
  const read = (name: string) => fs.readFileSync(path.resolve(path.dirname(file), name), "utf8");
  const imports = /^import "(.*)"\n/gm;
  const imported = [...read(file).matchAll(imports)].map(([, name = ""]) => read(name));
  const text = [read(file).replace(imports, ""), ...imported].join("\n");
  const sentence = /^accept "([^"\\]*)"(?! as )/m.exec(text)?.[1] ?? "";
  return { name: path.basename(file), text, sentence, goal: "" };
}

async function bundle(entry: string, constants: Record<string, unknown> = {}): Promise<void> {
  const define = Object.fromEntries(Object.entries(constants).map(([name, value]) => [name, JSON.stringify(value)]));
  await build({ entryPoints: [entry], define, outdir: site, bundle: true, minify: true, target: "es2022" });
}

async function playground(): Promise<void> {
  fs.cpSync(path.join(web, "static"), site, { recursive: true, filter: (file) => !file.endsWith(".cg") });
  fs.cpSync(path.join(extension, "media", "panel.css"), path.join(site, "panel.css"));
  fs.cpSync(path.join(extension, "media", "icons", "extension.png"), path.join(site, "icon.png"));
  await addWasm(site, ["browser"]);
  const examples = fs.readdirSync(path.join(repository, "examples")).filter((name) => name.endsWith(".cg"));
  const files = [path.join(web, "static", "welcome.cg"), ...examples.map((name) => path.join(repository, "examples", name))];
  await bundle(path.join(web, "src", "playground.ts"), { EXAMPLES: files.map(example) });
  await bundle(path.join(web, "src", "frame.ts"));
  await bundle(path.join(extension, "webview", "panel.tsx"));

  const made = fs.readdirSync(site);
  const hash = made.reduce((sum, name) => sum.update(fs.readFileSync(path.join(site, name))), createHash("sha256"));
  await bundle(path.join(web, "src", "offline.ts"), { FILES: ["./", ...made], VERSION: hash.digest("hex") });
}

async function manual(): Promise<void> {
  await bundle(path.join(web, "src", "manual.ts"));
  execFileSync("mdbook", ["build"], { cwd: web, stdio: "inherit" });
  fs.rmSync(path.join(site, "manual.js"));
  fs.cpSync(path.join(repository, "examples"), path.join(site, "examples"), { recursive: true });
}

async function main(): Promise<void> {
  fs.rmSync(site, { recursive: true, force: true });
  await playground();
  await manual();
}

main().catch((error: unknown) => {
  const lacksMdbook = (error as { path?: string }).path === "mdbook";
  console.error(lacksMdbook ? "The playground is built. The manual needs mdBook: cargo install mdbook" : error);
  process.exitCode = 1;
});
