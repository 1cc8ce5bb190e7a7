// A grammar is edited: warnings, repairs, the derivations of its tests, and the Test Explorer.

import assert from "node:assert/strict";
import * as fs from "node:fs";
import * as path from "node:path";
import { ROOMY, type Scenario } from "./scenario";
import { step } from "./step";
import type { Workbench } from "./workbench";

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
    await bench.showDerivation("with a telescope", "telescope");
    await bench.seesVerdict("2 readings");
    const first = await panel.locator("svg").innerHTML();
    await panel.getByLabel("Reading 2", { exact: true }).check();
    await panel.getByLabel("Derivation of reading 2").locator("svg").waitFor();
    assert.notEqual(await panel.locator("svg").innerHTML(), first);
  });
  await step("a quick fix makes its warning go", async () => {
    await bench.goTo("and : ");
    await bench.quickFix("use `coordinator`");
    await bench.line("and : coordinator").waitFor();
    await bench.seesWarnings(1);
  });
  await step("the panel marks the gap in a failing sentence, and follows its repair", async () => {
    await bench.showDerivation("John likes", "likes");
    await panel.locator("svg .gap").waitFor({ state: "attached" });
    await bench.typeLineAfter("old : n/n", "# This moves the test down.");
    await bench.goTo("John likes");
    await bench.quickFix("likes : tv");
    await bench.seesWarnings(0);
    await bench.seesVerdict("1 reading");
    await bench.seesSentence("John likes the old dog");
  });
}

async function retypedTest(bench: Workbench): Promise<void> {
  await step("the panel shows the test at the cursor, and follows it as it is retyped", async () => {
    await bench.typeLineAfter("John likes", 'accept "Mary sleeps in the park"');
    await bench.command("cgc: Show Derivation");
    await bench.seesSentence("Mary sleeps in the park");
    await bench.page.keyboard.press("Backspace");
    await bench.seesVerdict("There is no complete test on this line");
    await bench.type(' with a dog"');
    await bench.seesVerdict("2 readings");
    await bench.seesSentence("Mary sleeps in the park with a dog");
  });
}

async function testExplorer(bench: Workbench): Promise<void> {
  const { page } = bench;
  await step("the Test Explorer runs the tests", async () => {
    await bench.typeLineAfter("sleeps John", 'reject "Mary sleeps"');
    await bench.command("Testing: Focus on Test Explorer View");
    await bench.command("Test: Run All Tests");
    await page.locator(".result-summary", { hasText: "5/6" }).waitFor();
  });
  await step("coverage counts the entries, and marks the lines with those that no test uses", async () => {
    await bench.command("Test: Run All Tests with Coverage");
    // Of 16 entries, the tests use all but one of `in` on line 15, and `and` on line 16.
    const file = page.locator(".test-coverage-list-item", { hasText: "english.cg" });
    await file.getByText("87.50%").waitFor();
    await file.click();
    const missed = page.locator(".line-numbers.coverage-deco-miss");
    await missed.first().waitFor();
    assert.deepEqual((await missed.allTextContents()).sort(), ["15", "16"]);
    assert.equal(await missed.and(page.locator(".coverage-deco-hit")).textContent(), "15");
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

async function missingBinary(bench: Workbench): Promise<void> {
  await step("a missing binary is reported with what to do", async () => {
    bench.configure({ "cgc.path": "./no-cgc" });
    await bench.notice("Cannot run").waitFor();
  });
}

export const editing: Scenario = {
  name: "editing",
  settings: ROOMY,
  files: {
    "english.cg": fs.readFileSync(path.join(__dirname, "english.cg"), "utf8"),
    "importer.cg": 'import "words/nouns.cg"\n',
    "words/nouns.cg": "atoms n\n",
  },
  async play(bench) {
    await warningsAndRepairs(bench);
    await retypedTest(bench);
    await testExplorer(bench);
    await bench.command("View: Close All Editor Groups");
    await bench.command("View: Show Explorer");
    await movedFiles(bench);
    await missingBinary(bench);
  },
};
