// Making the .vsix, with the cgc binary inside.

import { createVSIX } from "@vscode/vsce";
import { build } from "esbuild";
import { execFileSync } from "node:child_process";
import * as fs from "node:fs";
import * as path from "node:path";

export const extension = path.resolve(__dirname, "..");
export const repository = path.resolve(extension, "..", "..");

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

/** Writes the package for this platform into `folder`, and gives its path. */
export async function makeVsix(folder: string): Promise<string> {
  const binary = process.env.CGC_BINARY ? fromCaller(process.env.CGC_BINARY) : buildRelease();
  const inside = (...parts: string[]) => path.join(extension, ...parts);
  for (const made of ["bin", "out"]) {
    fs.rmSync(inside(made), { recursive: true, force: true });
  }
  fs.cpSync(binary, inside("bin", process.platform === "win32" ? "cgc.exe" : "cgc"), { dereference: true });
  fs.copyFileSync(path.join(repository, "LICENSE"), inside("LICENSE"));
  const common = { bundle: true, minify: true, outdir: inside("out"), target: "es2022" };
  await build({ ...common, entryPoints: [inside("src", "extension.ts")], platform: "node", external: ["vscode"] });
  await build({ ...common, entryPoints: [inside("webview", "panel.tsx")] });

  const { version } = JSON.parse(fs.readFileSync(inside("package.json"), "utf8")) as { version: string };
  const target = `${process.platform}-${process.arch}`;
  const packagePath = path.join(folder, `cgc-${version}-${target}.vsix`);
  fs.mkdirSync(folder, { recursive: true });
  await createVSIX({ cwd: extension, packagePath, target, dependencies: false, allowMissingRepository: true });
  return packagePath;
}
