// The server as WebAssembly answers as the binary does.
//
// The random grammars are those that `cargo test` leaves in `target/tmp/grown`.

import assert from "node:assert/strict";
import * as fs from "node:fs";
import * as os from "node:os";
import * as path from "node:path";
import { after, before, test } from "node:test";
import { pathToFileURL } from "node:url";
import { bothServers } from "../scripts/servers";
import { repository } from "../scripts/wasm";
import { Connection } from "../src/hosted/connection";
import { inNode } from "../src/hosted/in-node";

const scratch = fs.mkdtempSync(path.join(os.tmpdir(), "cgc-wasm-"));
let native: Connection;
let hosted: Connection;

before(async () => {
  ({ native, hosted } = await bothServers(scratch));
  for (const server of [native, hosted]) {
    server.on("window/showMessage", ({ message }: { message: string }) => assert.fail(message));
  }
});

after(() => {
  native.stop();
  hosted.stop();
  fs.rmSync(scratch, { recursive: true });
});

/** All that a server says of one grammar. */
async function answers(server: Connection, uri: string, text: string): Promise<Record<string, unknown>> {
  const textDocument = { uri, languageId: "cg", version: 1, text };
  let diagnostics: unknown = [];
  server.on("textDocument/publishDiagnostics", (published: { uri: string; diagnostics: unknown }) => {
    diagnostics = published.uri === uri ? published.diagnostics : diagnostics;
  });
  server.notify("textDocument/didOpen", { textDocument });
  const tests = await server.request("cgc/runTests", { textDocument });
  const trials = [];
  for (const [, sentence] of [...text.matchAll(/^accept "([^"\\]*)"/gm)].slice(0, 5)) {
    trials.push(await server.request("cgc/trySentence", { textDocument, sentence }));
  }
  const built = await server.request("cgc/build", { textDocument });
  const all = { diagnostics, tests, trials, built };
  server.notify("textDocument/didClose", { textDocument });
  assert.ok(built);
  return all;
}

for (const folder of ["examples", "tests/cases", "target/tmp/grown"]) {
  void test(`diagnostics, readings and bytes are the same for ${folder}`, async () => {
    const names = fs.readdirSync(path.join(repository, folder), { recursive: true, encoding: "utf8" });
    const files = names.filter((name) => name.endsWith(".cg")).map((name) => path.join(repository, folder, name));
    assert.ok(files.length > 10);
    for (const file of files) {
      hosted.notify("cgc/hold", { uri: pathToFileURL(file).href, bytes: fs.readFileSync(file, "base64") });
    }
    for (const file of files) {
      const ask = (server: Connection) => answers(server, pathToFileURL(file).href, fs.readFileSync(file, "utf8"));
      const [ours, theirs] = await Promise.all([ask(hosted), ask(native)]);
      assert.deepEqual(ours, theirs);
    }
  });
}

void test("deep input gives the usual errors", async () => {
  for (const depth of [199, 2_400, 100_000]) {
    const nested = (open: string, inner: string) => open.repeat(depth) + inner + ")".repeat(depth);
    const text = `atoms s\na : ${nested("s/(", "s")}\nb : s { ${nested("f(", "c")} }\naccept "b"\n`;
    assert.deepEqual(await answers(hosted, "test:/deep.cg", text), await answers(native, "test:/deep.cg", text));
  }
});

void test("an import that the server lacks is asked for", async () => {
  const wanted = new Promise((resolve) => {
    hosted.on("cgc/wanted", resolve);
  });
  await answers(hosted, "test://host/a/main.cg", 'import "../my words.cg"\n');
  assert.deepEqual(await wanted, { uri: "test://host/my%20words.cg" });
});

void test("an edit ends a search that would take long, and the next worker knows the text", async () => {
  let workers = 0;
  const module = await WebAssembly.compile(fs.readFileSync(path.join(scratch, "cgc.wasm")));
  const textDocument = { uri: "test:/long.cg", languageId: "cg", version: 1 };
  const server: Connection = new Connection(module, (receive) => {
    const isFirst = ++workers === 1;
    return inNode(path.join(scratch, "node-worker.js"))((message) => {
      receive(message);
      if (message.isSearching && isFirst) {
        const range = { start: { line: 3, character: 0 }, end: { line: 4, character: 0 } };
        const contentChanges = [{ range, text: 'accept "a"\n' }];
        server.notify("textDocument/didChange", { textDocument: { ...textDocument, version: 2 }, contentChanges });
      }
    });
  });
  await server.request("initialize", { capabilities: {} });
  const text = `calculus lambek\natoms s\na : s | s/s | (s/s)/s | s/(s/s)\naccept "${"a ".repeat(300)}" readings 1\n`;
  server.notify("textDocument/didOpen", { textDocument: { ...textDocument, text } });
  const tests = await server.request<{ verdict: string }[]>("cgc/runTests", { textDocument });
  server.stop();
  assert.deepEqual([workers, tests?.map(({ verdict }) => verdict)], [2, ["passed"]]);
});
