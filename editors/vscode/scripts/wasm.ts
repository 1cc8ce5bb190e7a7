// Building the server as WebAssembly, and the workers that run it.

import { build } from "esbuild";
import { execFileSync } from "node:child_process";
import * as fs from "node:fs";
import * as path from "node:path";

export const extension = path.resolve(__dirname, "..");
export const repository = path.resolve(extension, "..", "..");

/** Writes `cgc.wasm` and the `workers` into `folder`. `CGC_WASM` may name a folder that `scripts/wasm.py` has filled. */
export async function addWasm(folder: string, workers: ("node" | "browser")[]): Promise<void> {
  const built = process.env.CGC_WASM ?? path.join(repository, "target", "wasm-bound");
  if (!process.env.CGC_WASM) {
    const python = process.platform === "win32" ? "python" : "python3";
    execFileSync(python, [path.join(repository, "scripts", "wasm.py"), built], { stdio: "inherit" });
  }
  fs.cpSync(path.join(built, "cgc_wasm_bg.wasm"), path.join(folder, "cgc.wasm"));
  for (const platform of workers) {
    await build({
      entryPoints: [path.join(extension, "src", "hosted", `${platform}-worker.ts`)],
      alias: { "cgc-wasm": path.join(built, "cgc_wasm.js") },
      outdir: folder,
      platform,
      bundle: true,
      minify: true,
      target: "es2022",
    });
  }
}
