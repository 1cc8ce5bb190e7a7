// From an empty folder to a built grammar, with nothing but what the screen offers.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import * as fs from "node:fs";
import * as path from "node:path";
import { nativeBinary } from "../../scripts/vsix";
import type { Scenario } from "./scenario";
import { step } from "./step";
import type { Workbench } from "./workbench";

function sideButton({ page }: Workbench, name: string) {
  return page.locator(".sidebar").getByRole("button", { name, exact: true });
}

/** Takes the name that is proposed for a new file. */
async function acceptName({ page }: Workbench): Promise<void> {
  await page.locator(".quick-input-message", { hasText: "The name of the new file" }).waitFor();
  await page.keyboard.press("Enter");
}

async function firstGrammar(bench: Workbench): Promise<void> {
  const { page, panel } = bench;
  await step("in an empty folder, a button makes a grammar and opens the panel beside it", async () => {
    await page.locator(".activitybar").getByRole("tab", { name: "Categorial Grammar" }).click();
    await sideButton(bench, "New Grammar").click();
    await page.locator(".quick-input-list").getByText("Classical categorial grammar").click();
    await acceptName(bench);
    await bench.line("atoms s, np, n").waitFor();
  });
  await step("a sentence is parsed as it is typed", async () => {
    await bench.box.and(panel.locator(":focus")).waitFor();
    await page.keyboard.type("the old dog");
    await bench.seesVerdict("No derivation");
    await page.keyboard.type(" sleeps");
    await bench.seesVerdict("1 reading");
    await panel.locator(".reading", { hasText: "sleeps(the(old(dog)))" }).waitFor();
  });
  await step("a reading has paraphrases, and a meaning has sentences", async () => {
    const said = panel.getByRole("region", { name: "Sentences with this meaning" });
    await panel.getByText("Paraphrases").click();
    await said.getByRole("button", { name: "the old dog sleeps" }).waitFor();
    await panel.getByText("Paraphrases").click();
    await bench.box.fill("{ sleeps(the(dog)) }");
    await said.getByRole("button", { name: "the dog sleeps" }).click();
    await bench.seesVerdict("1 reading");
    await bench.box.focus();
  });
  await step("its verdict follows the grammar, and names a feature clash", async () => {
    await page.keyboard.press("ControlOrMeta+A");
    await page.keyboard.type("they sleep");
    await bench.seesVerdict("Unknown word");
    await bench.typeLineAfter("type tv", "feature num = sg | pl\nthey : np[pl]\nsleep : np[sg]\\s");
    await bench.seesVerdict("No derivation");
    await panel.getByLabel("Problem").getByRole("button", { name: "np[sg]\\s" }).first().waitFor();
    assert.match(
      await panel.getByLabel("Problem").innerText(),
      /features clash: sleep needs num=sg, and they gives pl/,
    );
  });
  await step("one click mends the clash, and one keeps the sentence", async () => {
    const repair = panel.getByLabel("Repairs").getByRole("button", { name: /^change a feature.*sleep/ });
    await repair.waitFor();
    await bench.picture("clash");
    await repair.click();
    await bench.seesVerdict("1 reading");
    await panel.getByRole("button", { name: "Keep as accept" }).click();
    await panel.getByRole("button", { name: "Keep as accept", pressed: true }).waitFor();
    await bench.line('accept "they sleep"').waitFor();
  });
  await step("the Build button saves the grammar and compiles it", async () => {
    await bench.action("Build").click();
    await bench.notice(/^built grammar\.cgb/).waitFor();
    assert.match(bench.read("grammar.cg"), /^sleep : np\[pl\]\\s$[^]*^accept "they sleep"\n$/m);
    const parsed = execFileSync(
      nativeBinary(),
      ["parse", "grammar.cgb", "they sleep", "--format", "json"],
      { cwd: bench.folder },
    );
    assert.match(parsed.toString(), /"status":"accepted"/);
  });
}

async function furtherWork(bench: Workbench): Promise<void> {
  const { page, panel } = bench;
  await step("a sample is rejected and tried by keyboard", async () => {
    await sideButton(bench, "Sample Sentences").click();
    const sample = panel.locator(".samples li").first();
    const sentence = await sample.locator(".link").innerText();
    await bench.tabTo(sample.getByRole("button", { name: "Reject" }));
    await page.keyboard.press("Enter");
    await sample.getByRole("button", { name: "Reject", pressed: true }).waitFor();
    await bench.line(`reject "${sentence}"`).waitFor();
    await sample.getByLabel("Problem").waitFor();
    await sample.locator("button.failed").waitFor();
    await bench.picture("samples");
    await page.keyboard.press("Shift+Tab");
    await page.keyboard.press("Shift+Tab");
    await page.keyboard.press("Enter");
    await bench.seesSentence(sentence);
    await panel.getByRole("button", { name: "Keep as reject", pressed: true }).waitFor();
  });
  await step("Build tells of an error, and Fix All mends it", async () => {
    await bench.typeLineAfter("sees : tv", "Ann : NP\nBo : np | np");
    await bench.action("Build").click();
    await bench.notice("nothing was built").waitFor();
    await bench.action("Fix All").click();
    await bench.line("Ann : np").filter({ hasNotText: /NP/ }).waitFor();
    await bench.save();
    assert.match(bench.read("grammar.cg"), /^Ann : np\nBo : np$/m);
  });
  await step("a weight gives a score, and markup in a word stays text", async () => {
    await bench.typeLineAfter("Bo : np", '"<i>&amp;</i>" : np @0.25');
    await bench.box.fill("<i>&amp;</i> sleeps");
    await bench.seesVerdict("1 reading");
    await panel.locator("svg .word", { hasText: "<i>&amp;</i>" }).waitFor();
    await panel.getByText("score 0.25").waitFor();
    assert.equal(await panel.locator("i").count(), 0);
  });
}

async function importing(bench: Workbench): Promise<void> {
  const { page } = bench;
  const importFile = async (name: string, text: string) => {
    fs.writeFileSync(path.join(bench.folder, name), text);
    await sideButton(bench, "Import").click();
    await page.locator(".quick-input-list").getByText(name).click();
    await acceptName(bench);
  };
  await step("Import shows why it cannot read a file, and opens one that it can", async () => {
    await importFile("notes.txt", "Nothing here is a lexicon.\n");
    await page.locator(".quick-input-title", { hasText: "If it is in one of these formats" }).waitFor();
    await page.keyboard.press("Escape");
    await bench.notice("cannot import `notes.txt`: it is plain text").waitFor();
    assert.ok(!bench.has("notes.cg"));
    await importFile("rowing.txt", ":- S, NP\nKim => NP\nrows => S\\NP\n");
    await bench.line("Kim : NP").waitFor();
    await bench.panel.getByText("rowing.cg").waitFor();
    await bench.box.fill("Kim rows");
    await bench.seesVerdict("1 reading");
  });
}

export const newcomer: Scenario = {
  name: "newcomer",
  files: {},
  kind: "universal",
  async play(bench) {
    await firstGrammar(bench);
    await furtherWork(bench);
    await step("the tour opens with its pages, although the panel is open", async () => {
      await bench.page.locator(".sidebar").getByText("short tour").click();
      const pages = bench.page.locator("iframe.webview:visible").last().contentFrame().frameLocator("#active-frame");
      await bench.page.locator(".editor-group-container:visible").nth(1).waitFor({ state: "detached" });
      await pages.getByText("A grammar is its lexicon and its tests").waitFor();
      await bench.picture("tour");
      await bench.command("View: Close Editor");
    });
    await importing(bench);
  },
};

/** The extension runs in the browser, as it does where VS Code has no server. */
export const newcomerOnTheWeb: Scenario = {
  name: "web",
  files: {},
  kind: "universal",
  settings: { "remote.extensionKind": { "cgc.cgc": ["web"] } },
  async play(bench) {
    await firstGrammar(bench);
    await importing(bench);
    const workers = await Promise.all(bench.page.workers().map((worker) => worker.evaluate<string>("self.name")));
    assert.match(workers.join(), /ExtensionHostWorker ->/, "the server is a worker of the browser");
  },
};
