// npm run bench -- GRAMMAR: the time from an edit to its diagnostics, as WebAssembly and in the binary.

import * as fs from "node:fs";
import * as os from "node:os";
import * as path from "node:path";
import type { Connection } from "../src/hosted/connection";
import { bothServers } from "./servers";
import { fromCaller } from "./vsix";

const TYPED = "aNewWord : N/N\n".repeat(10);

async function medianDelay(server: Connection, text: string): Promise<number> {
  const uri = "bench:/grammar.cg";
  let published: (version: number) => void = () => undefined;
  server.on("textDocument/publishDiagnostics", ({ version }: { version: number }) => {
    published(version);
  });
  const timed = (version: number, method: string, params: object) =>
    new Promise<number>((resolve) => {
      const started = performance.now();
      published = (own) => {
        if (own === version) {
          resolve(performance.now() - started);
        }
      };
      server.notify(method, params);
    });
  await timed(0, "textDocument/didOpen", { textDocument: { uri, languageId: "cg", version: 0, text } });
  const end = { line: Math.floor(text.split("\n").length / 2), character: 0 };
  const delays: number[] = [];
  for (const key of `\n${TYPED}`) {
    const textDocument = { uri, version: delays.length + 1 };
    const contentChanges = [{ range: { start: end, end }, text: key }];
    delays.push(await timed(textDocument.version, "textDocument/didChange", { textDocument, contentChanges }));
    end.character = key === "\n" ? 0 : end.character + 1;
    end.line += Number(key === "\n" && delays.length > 1);
  }
  return delays.sort((one, other) => one - other)[delays.length >> 1] ?? NaN;
}

async function main(grammar: string): Promise<void> {
  const scratch = fs.mkdtempSync(path.join(os.tmpdir(), "cgc-bench-"));
  const { native, hosted } = await bothServers(scratch);
  const text = fs.readFileSync(fromCaller(grammar), "utf8");
  const theirs = await medianDelay(native, text);
  const ours = await medianDelay(hosted, text);
  console.log(`WebAssembly ${ours.toFixed(1)} ms, the binary ${theirs.toFixed(1)} ms: ${(ours / theirs).toFixed(1)}×`);
  native.stop();
  hosted.stop();
  fs.rmSync(scratch, { recursive: true });
}

void main(process.argv[2] ?? "");
