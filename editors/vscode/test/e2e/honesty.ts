// A tick means that it passes, and what is saved is what is shown.

import assert from "node:assert/strict";
import type { Scenario } from "./scenario";
import { step } from "./step";
import type { Workbench } from "./workbench";

const GRAMMAR = `notation lambek
atoms s, np
Ann, dog : np
sleeps : np\\s
maybe : s/s
too : s\\s
accept "Ann sleeps" readings 2
accept "dgo sleeps"
`;

async function inThePanel(bench: Workbench): Promise<void> {
  const { page, panel } = bench;
  const repair = (name: RegExp) => panel.getByLabel("Repairs").getByRole("button", { name });
  await step("a repair of a test's spelling corrects the test", async () => {
    await bench.open("ticks.cg");
    await bench.goTo("dgo");
    await bench.command("cgc: Show Derivation");
    await repair(/^change to.*dog/).click();
    await bench.line('accept "dog sleeps"').waitFor();
    await bench.seesSentence("dog sleeps");
    await bench.seesVerdict("1 reading");
  });
  await step("a sentence whose test fails has that test's reason and repair", async () => {
    await bench.box.fill("Ann sleeps");
    await bench.seesVerdict("1 reading; its test fails");
    await panel.getByLabel("Problem").getByText("has 1 reading, not 2").waitFor();
    await repair(/readings 1|1 reading/).waitFor();
    await bench.picture("failing-test");
    await repair(/readings 1|1 reading/).click();
    await panel.locator("button.passed").waitFor();
  });
  await step("two compared readings are saved and copied, with their marks", async () => {
    await bench.box.fill("maybe Ann sleeps too");
    await panel.getByRole("button", { name: "Compare with reading 2" }).click();
    await panel.getByLabel("Derivation of reading 2").locator(".differs").first().waitFor();
    await panel.getByRole("button", { name: "Copy LaTeX" }).click();
    await bench.notice("Copied").waitFor();
    const latex = await page.evaluate<string>("navigator.clipboard.readText()");
    assert.equal(latex.match(/\\textbf\{maybe\}/g)?.length, 2);
    await panel.getByRole("button", { name: "Save SVG" }).click();
    await page.locator(".quick-input-widget").getByRole("button", { name: "OK" }).click();
    await bench.notice("Saved").waitFor();
    assert.match(bench.read("derivation.svg"), /reading 1[^]*opacity="0.4"[^]*reading 2[^]*opacity="0.4"/);
    await bench.command("Notifications: Clear All Notifications");
  });
}

async function inTheTestingView(bench: Workbench): Promise<void> {
  const { page } = bench;
  await step("one test has its own coverage", async () => {
    await bench.goTo('accept "Ann');
    await bench.command("Test: Run Test at Cursor with Coverage");
    // It uses two of the five entries, and both tests together use three.
    await page.locator(".explorer-folders-view").getByText("40%").waitFor();
  });
  await step("with an error in the grammar, the run is errored and says why", async () => {
    await bench.typeLineAfter("too : ", "fox : nn");
    await bench.command("Testing: Focus on Test Explorer View");
    await bench.command("Test: Run All Tests with Coverage");
    await page.locator(".result-summary", { hasText: "0/2" }).waitFor();
    await bench.test(/ticks\.cg.*Errored/).waitFor();
    await page.getByText("ticks.cg has 1 error").first().waitFor();
    assert.equal(await page.locator(".test-coverage-list-item:visible", { hasText: "60.00%" }).count(), 0);
  });
}

export const honesty: Scenario = {
  name: "honesty",
  files: { "ticks.cg": GRAMMAR },
  async play(bench) {
    await inThePanel(bench);
    await inTheTestingView(bench);
  },
};
