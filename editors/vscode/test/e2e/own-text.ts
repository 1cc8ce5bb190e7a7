// Nothing that the user has written is lost or changed behind their back.

import assert from "node:assert/strict";
import type { Scenario } from "./scenario";
import { step } from "./step";
import type { Workbench } from "./workbench";

const GRAMMAR = `notation lambek
atoms s, np, n
the : np/n
dog : n
sleeps : np\\s
accept "the dog sleeps" readings 1 means { sleeps(the(dog)) }
`;

async function keeping(bench: Workbench): Promise<void> {
  const { page, panel } = bench;
  await step("Keep finds the test of the same sentence, and its expectations come back", async () => {
    await bench.open("own.cg");
    await bench.trySentence("The dog sleeps.");
    await panel.getByRole("button", { name: "Keep as accept", pressed: true }).waitFor();
    await panel.getByRole("button", { name: "Keep as reject" }).dblclick();
    await bench.seesVerdict("1 reading; its test fails");
    await bench.line('reject "the dog sleeps"').waitFor();
    await panel.getByRole("button", { name: "Keep as accept" }).click();
    await bench.seesVerdict("1 reading");
    assert.equal(await bench.notice("could not be changed").count(), 0);
    await bench.goTo("dog : n");
    await bench.save();
    assert.equal(bench.read("own.cg"), GRAMMAR);
  });
  await step("the panel comes back with its sentence after a reload", async () => {
    await bench.command("Developer: Reload Window");
    await page.waitForEvent("load");
    await bench.seesSentence("The dog sleeps.");
    await bench.seesVerdict("1 reading");
    assert.equal(await page.locator(".editor-group-container").count(), 2);
  });
  await step("Ctrl+. and Enter on an entry changes that entry alone", async () => {
    await bench.typeLineAfter("sleeps : ", "barks : s\\np");
    await bench.askForFixes();
    await page.locator(".action-widget, .monaco-editor-overlaymessage").first().waitFor();
    assert.equal(await page.locator(".action-widget", { hasText: "convert" }).count(), 0);
    await page.keyboard.press("Enter");
    await bench.save();
    assert.equal(bench.read("own.cg").replace(/barks : .*\n+/, ""), GRAMMAR);
  });
}

async function undoing(bench: Workbench): Promise<void> {
  const { page } = bench;
  const explorer = page.locator(".explorer-folders-view");
  const imports = (name: string) => () => Promise.resolve(bench.read("closed.cg") === `import "${name}"\n`);
  await step("undoing a move takes back the import of a file that is closed", async () => {
    await explorer.getByText("nouns.cg", { exact: true }).click();
    await page.keyboard.press("F2");
    await explorer.locator("input").fill("names.cg");
    await page.keyboard.press("Enter");
    await page.getByRole("button", { name: "OK", exact: true }).click();
    await explorer.getByText("names.cg", { exact: true }).waitFor();
    await page.locator(".tab.dirty", { hasText: "closed.cg" }).click();
    await bench.save();
    await bench.until("the import to follow", imports("names.cg"));
    await bench.command("View: Close All Editor Groups");

    await explorer.getByText("names.cg", { exact: true }).click();
    await page.keyboard.press("ControlOrMeta+Z");
    await bench.until("the import to go back", imports("nouns.cg"));
    assert.ok(bench.has("nouns.cg"));
    assert.equal(await bench.notice("Failed").count(), 0);
  });
}

export const ownText: Scenario = {
  name: "own-text",
  files: { "own.cg": GRAMMAR, "closed.cg": 'import "nouns.cg"\n', "nouns.cg": "atoms n\n" },
  async play(bench) {
    await keeping(bench);
    await undoing(bench);
  },
};
