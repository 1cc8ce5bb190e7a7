// Making the .vsix. Either kind has the server as WebAssembly, and a native one has this platform's binary too.

import { createVSIX } from "@vscode/vsce";
import { build } from "esbuild";
import { execFileSync } from "node:child_process";
import * as fs from "node:fs";
import * as path from "node:path";
import { addWasm, extension, repository } from "./wasm";

export { extension, repository };

export type Kind = "native" | "universal";

/** `given` as the user meant it: npm runs scripts in the package's folder, not in theirs. */
export function fromCaller(given: string): string {
  return path.resolve(process.env.INIT_CWD ?? ".", given);
}

function buildRelease(): string {
  const command = ["build", "--release", "--locked", "--bin", "cgc", "--message-format", "json-render-diagnostics"];
  const output = execFileSync("cargo", command, {
    cwd: repository,
    stdio: ["ignore", "pipe", "inherit"],
    maxBuffer: 1 << 28,
  });
  const messages = output.toString().trim().split("\n");
  const binary = messages.map((line) => (JSON.parse(line) as { executable?: string | null }).executable).find(Boolean);
  if (!binary) {
    throw new Error("cargo built no binary");
  }
  return binary;
}

export function nativeBinary(): string {
  return process.env.CGC_BINARY ? fromCaller(process.env.CGC_BINARY) : buildRelease();
}

/** Writes the package into `folder`, and gives its path. */
export async function makeVsix(folder: string, kind: Kind): Promise<string> {
  const inside = (...parts: string[]) => path.join(extension, ...parts);
  for (const made of ["bin", "out"]) {
    fs.rmSync(inside(made), { recursive: true, force: true });
  }
  if (kind === "native") {
    fs.cpSync(nativeBinary(), inside("bin", process.platform === "win32" ? "cgc.exe" : "cgc"), { dereference: true });
  }
  fs.copyFileSync(path.join(repository, "LICENSE"), inside("LICENSE"));
  await addWasm(inside("out"), ["node", "browser"]);
  const common = { bundle: true, minify: true, outdir: inside("out"), target: "es2022", external: ["vscode"] };
  await build({ ...common, entryPoints: [inside("src", "platform", "desktop.ts")], platform: "node" });
  await build({ ...common, entryPoints: [inside("src", "platform", "browser.ts")], format: "cjs" });
  await build({ ...common, entryPoints: [inside("webview", "panel.tsx")] });

  const { version } = JSON.parse(fs.readFileSync(inside("package.json"), "utf8")) as { version: string };
  const target = kind === "native" ? `${process.platform}-${process.arch}` : undefined;
  const packagePath = path.join(folder, `cgc-${version}-${target ?? kind}.vsix`);
  fs.mkdirSync(folder, { recursive: true });
  await createVSIX({ cwd: extension, packagePath, target, dependencies: false, allowMissingRepository: true });
  return packagePath;
}
