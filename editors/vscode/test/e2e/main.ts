// npm run e2e [-- --screenshot] [-- --pictures FOLDER]
//
// Installs the .vsix in real VS Code and edits a grammar there. `--screenshot` writes
// docs/screenshot.png, and `--pictures` saves the panel with a long sentence in both themes.

import assert from "node:assert/strict";
import * as fs from "node:fs";
import * as os from "node:os";
import * as path from "node:path";
import { parseArgs } from "node:util";
import { chromium } from "playwright-core";
import { fromCaller, makeVsix, repository } from "../../scripts/vsix";
import * as codeServer from "./code-server";
import { step } from "./step";
import { createEmptyFiles, typing } from "./typing";
import { Workbench } from "./workbench";

const { values: flags } = parseArgs({ options: { screenshot: { type: "boolean" }, pictures: { type: "string" } } });

/** None of these bears on typing, which has to work as the extension sets it up. */
const SETTINGS = {
  "window.autoDetectColorScheme": true,
  "workbench.startupEditor": "none",
  "workbench.secondarySideBar.defaultVisibility": "hidden",
  "chat.disableAIFeatures": true,
  "editor.minimap.enabled": false,
  "editor.fontSize": 13,
  "editor.hover.enabled": "off",
  "editor.lightbulb.enabled": "off",
  "editor.occurrencesHighlight": "off",
  "files.autoSave": "off",
  "breadcrumbs.enabled": false,
  "testing.automaticallyOpenTestResults": "neverOpen",
  "testing.automaticallyOpenPeekView": "never",
};

const LONG =
  "John and Mary saw the old dog with a telescope in the park and the old old dog in a park with the telescope sleeps";

async function warningsAndRepairs(bench: Workbench): Promise<void> {
  const { page, panel } = bench;
  await step("a clean grammar has readings and no warnings", async () => {
    await bench.open("english.cg");
    await bench.line("2 readings").waitFor();
    await bench.seesWarnings(0);
    await page.keyboard.press("ControlOrMeta+B");
  });
  await step("a nonlinear category and an unbalanced test are marked as they are typed", async () => {
    await bench.typeLineAfter("with, in", "and : (?X\\?X)/?X");
    await bench.seesWarnings(1);
    await bench.typeLineAfter("saw : tv", "likes : iv");
    await bench.typeLineAfter('reject "sleeps John"', 'accept "John likes the old dog"');
    await bench.seesWarnings(2);
    await bench.command("View: Toggle Problems");
    for (const code of ["nonlinear-type", "unbalanced-sentence"]) {
      await page.locator(".markers-panel .monaco-list-row", { hasText: code }).waitFor();
    }
  });
  await step("the panel draws a derivation and steps through its readings", async () => {
    await bench.command("View: Toggle Panel Visibility");
    await bench.showDerivation("with a telescope");
    await panel.getByText("Reading 1 of 2").waitFor();
    const first = await panel.locator("svg").innerHTML();
    await panel.getByLabel("Next reading").click();
    await panel.getByText("Reading 2 of 2").waitFor();
    assert.notEqual(await panel.locator("svg").innerHTML(), first);
  });
  if (flags.screenshot) {
    await step("take the screenshot", async () => {
      await bench.goTo("John likes");
      await page.keyboard.press("ArrowLeft");
      await page.keyboard.press("ArrowLeft");
      await bench.command("Go to Next Problem (Error, Warning, Info)");
      await page.locator(".marker-widget", { hasText: "this sentence parses" }).waitFor();
      // The wheel brings the top of the file back, and the pointer rests where it raises no tooltip.
      await page.mouse.move(650, 110);
      for (let notch = 0; notch < 4; notch++) {
        await page.mouse.wheel(0, -100);
      }
      await page.waitForTimeout(1_000);
      await page.screenshot({ path: path.join(repository, "docs", "screenshot.png") });
      await page.keyboard.press("Escape");
    });
  }
  await step("a quick fix makes its warning go", async () => {
    await bench.goTo("and : ");
    await bench.quickFix("use `coordinator`");
    await bench.line("and : coordinator").waitFor();
    await bench.seesWarnings(1);
  });
  await step("the panel marks the gap in a failing sentence, and follows its repair", async () => {
    await bench.showDerivation("John likes");
    await panel.locator("svg .gap").waitFor({ state: "attached" });
    await bench.typeLineAfter("old : n/n", "# This moves the test down.");
    await bench.goTo("John likes");
    await bench.quickFix("likes : tv");
    await bench.seesWarnings(0);
    await panel.getByText("Reading 1 of 1").waitFor();
    assert.equal(await panel.locator("h1").textContent(), "John likes the old dog");
  });
}

async function longSentence(bench: Workbench): Promise<void> {
  const { page, panel } = bench;
  await bench.typeLineAfter("John likes", `accept "${LONG}"`);
  await bench.command("cgc: Show Derivation");
  await panel.getByRole("heading", { name: LONG }).waitFor();
  await panel.getByLabel("Fit").check();
  const colours = new Set<string>();
  for (const colorScheme of ["dark", "light"] as const) {
    await page.emulateMedia({ colorScheme });
    await panel.locator(`body.vscode-${colorScheme}`).waitFor();
    const word = panel.locator("svg .word").first();
    colours.add(await word.evaluate((text) => getComputedStyle(text).fill));
    if (flags.pictures !== undefined) {
      await page.screenshot({ path: path.join(fromCaller(flags.pictures), `panel-${colorScheme}.png`) });
    }
  }
  assert.equal(colours.size, 2);
}

async function testExplorer(bench: Workbench): Promise<void> {
  const { page } = bench;
  await step("the Test Explorer runs the tests", async () => {
    await bench.typeLineAfter("sleeps John", 'reject "Mary sleeps"');
    await bench.command("Testing: Focus on Test Explorer View");
    await bench.until("five of six tests to pass", async () => {
      await bench.command("Test: Run All Tests");
      return bench.appears(page.locator(".result-summary", { hasText: "5/6" }));
    });
  });
}

async function movedFiles(bench: Workbench): Promise<void> {
  const { page } = bench;
  await step("renaming a folder mends the import of a file in it", async () => {
    await bench.open("importer.cg");
    await page.locator(".explorer-folders-view").getByText("words", { exact: true }).click();
    await page.keyboard.press("F2");
    await page.locator(".explorer-folders-view input").fill("lexicon");
    await page.keyboard.press("Enter");
    await page.getByRole("button", { name: "OK", exact: true }).click();
    await bench.line("lexicon/nouns.cg").waitFor();
  });
}

async function missingBinary(bench: Workbench, folder: string): Promise<void> {
  const { page } = bench;
  await step("a missing binary is reported with what to do", async () => {
    fs.mkdirSync(path.join(folder, ".vscode"), { recursive: true });
    fs.writeFileSync(path.join(folder, ".vscode", "settings.json"), JSON.stringify({ "cgc.path": "./no-cgc" }));
    await page.locator(".notification-list-item", { hasText: "Cannot run" }).first().waitFor();
  });
}

function findChromium(): string {
  const candidates = (process.env.PATH ?? "").split(path.delimiter).map((folder) => path.join(folder, "chromium"));
  return candidates.find((file) => fs.existsSync(file)) ?? assert.fail("this test needs `chromium` on PATH");
}

async function main(scratch: string): Promise<void> {
  const [executablePath, folder] = [findChromium(), path.join(scratch, "grammar")];
  fs.cpSync(path.join(__dirname, "english.cg"), path.join(folder, "english.cg"));
  createEmptyFiles(folder);
  fs.mkdirSync(path.join(folder, "words"));
  fs.writeFileSync(path.join(folder, "words", "nouns.cg"), "atoms n\n");
  fs.writeFileSync(path.join(folder, "importer.cg"), 'import "words/nouns.cg"\n');
  fs.mkdirSync(path.join(scratch, "user", "User"), { recursive: true });
  fs.writeFileSync(path.join(scratch, "user", "User", "settings.json"), JSON.stringify(SETTINGS));
  const { server, url } = codeServer.start(scratch, await makeVsix(scratch));
  process.on("exit", () => {
    codeServer.stop(server);
  });
  // Without a graphics card, drawing directly is far quicker than emulating one.
  const browser = await chromium.launch({ executablePath, args: ["--disable-gpu"] });
  const page = await browser.newPage({ viewport: { width: 1500, height: 760 }, colorScheme: "dark" });
  try {
    const [bench, address] = [new Workbench(page), await url];
    await page.goto(`${address}/?folder=${encodeURIComponent(folder)}`);
    await warningsAndRepairs(bench);
    await step("a sentence of 25 words is drawn in the colours of each theme", () => longSentence(bench));
    await testExplorer(bench);
    await bench.command("View: Close All Editor Groups");
    await bench.command("View: Show Explorer");
    await movedFiles(bench);
    await typing(bench, folder);
    await missingBinary(bench, folder);
  } catch (error) {
    await page.screenshot({ path: path.join(scratch, "failure.png") });
    throw error;
  } finally {
    await browser.close();
  }
}

const scratch = fs.mkdtempSync(path.join(os.tmpdir(), "cgc-e2e-"));
main(scratch).then(
  () => {
    // Handlers run in order, so VS Code has been stopped by then.
    process.on("exit", () => {
      fs.rmSync(scratch, { recursive: true, force: true, maxRetries: 5 });
    });
    console.log("The end-to-end test passed.");
    process.exit(0);
  },
  (error: unknown) => {
    console.error(error, `\nThe editor's logs and last screen are in ${scratch}`);
    process.exit(1);
  },
);
