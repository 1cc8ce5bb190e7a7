// The binary's server and the one in WebAssembly, side by side.

import { spawn } from "node:child_process";
import * as fs from "node:fs";
import * as path from "node:path";
import { StreamMessageReader } from "vscode-jsonrpc/node";
import { Connection } from "../src/hosted/connection";
import { inNode } from "../src/hosted/in-node";
import type { StartWorker } from "../src/hosted/messages";
import { nativeBinary } from "./vsix";
import { addWasm } from "./wasm";

/** `cgc lsp` in the place of a worker. */
const startBinary: StartWorker = (receive) => {
  const child = spawn(nativeBinary(), ["lsp"]);
  new StreamMessageReader(child.stdout).listen((message) => {
    receive({ messages: [JSON.stringify(message)], isSearching: false });
  });
  return {
    post: (message) => {
      if (typeof message === "string") {
        child.stdin.write(`Content-Length: ${Buffer.byteLength(message)}\r\n\r\n${message}`);
      }
    },
    end: () => child.kill(),
  };
};

/** It leaves `cgc.wasm` and `node-worker.js` in `scratch`. */
export async function bothServers(scratch: string): Promise<{ native: Connection; hosted: Connection }> {
  await addWasm(scratch, ["node"]);
  const module = await WebAssembly.compile(fs.readFileSync(path.join(scratch, "cgc.wasm")));
  const native = new Connection({}, startBinary);
  const hosted = new Connection(module, inNode(path.join(scratch, "node-worker.js")));
  for (const server of [native, hosted]) {
    await server.request("initialize", { capabilities: {} });
  }
  return { native, hosted };
}
