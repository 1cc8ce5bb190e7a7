// A German sentence of 30 words is read in the panel, mostly by keyboard, and in every kind of theme.

import assert from "node:assert/strict";
import { example, ROOMY, type Scenario } from "./scenario";
import { step } from "./step";
import type { Workbench } from "./workbench";

const SENTENCE =
  "der alte Mann mit dem kleinen Hund glaubt dass die junge Frau dem müden Kind ein gutes Buch schenkt " +
  "weil der Student den großen roten Tisch des alten Freundes sucht";

/** By the class that VS Code gives the page. */
const THEMES = {
  "vscode-light": "Light Modern",
  "vscode-high-contrast": "Default High Contrast",
  "vscode-high-contrast-light": "Default High Contrast Light",
  "vscode-dark": "Dark Modern",
};
/** What WCAG asks of ordinary text. */
const LEAST_CONTRAST = 4.5;

function luminance(colour: string): number {
  const channels = (colour.match(/[\d.]+/g) ?? []).map((channel) => Number(channel) / 255);
  const [red = 0, green = 0, blue = 0] = channels.map((c) => (c <= 0.04045 ? c / 12.92 : ((c + 0.055) / 1.055) ** 2.4));
  return 0.2126 * red + 0.7152 * green + 0.0722 * blue;
}

function contrast(one: string, other: string): number {
  const ratio = (luminance(one) + 0.05) / (luminance(other) + 0.05);
  return Math.max(ratio, 1 / ratio);
}

/** Every word is drawn at its full size, and nothing lies off to the side. */
async function assertWrapped(bench: Workbench): Promise<void> {
  const { panel } = bench;
  await panel.locator('.picture[aria-busy="false"] svg').first().waitFor();
  const words = await panel.locator(".step.listed .word").allTextContents();
  assert.deepEqual(new Set(words), new Set(SENTENCE.split(" ")));
  assert.ok(await panel.locator(".viewport").evaluate((area) => area.scrollWidth <= area.clientWidth));
  assert.ok(((await panel.locator(".word").first().boundingBox())?.height ?? 0) >= 14);
}

async function themes(bench: Workbench): Promise<void> {
  const { page, panel } = bench;
  for (const [kind, theme] of Object.entries(THEMES)) {
    bench.configure({ "workbench.colorTheme": theme });
    await panel.locator(`body[data-vscode-theme-kind="${kind}"]`).waitFor();
    const paper = await page
      .locator(".part.editor > .content")
      .evaluate((own) => getComputedStyle(own).backgroundColor);
    for (const role of ["word", "category", "rule"]) {
      const ink = await panel
        .locator(`svg .${role}`)
        .first()
        .evaluate((text) => getComputedStyle(text).fill);
      assert.ok(contrast(ink, paper) >= LEAST_CONTRAST, `a ${role} is ${ink} on ${paper} in ${theme}`);
    }
    await bench.picture(kind);
  }
}

async function reading(bench: Workbench): Promise<void> {
  const { page, panel } = bench;
  const press = async (...keys: string[]) => {
    for (const key of keys) {
      await page.keyboard.press(key);
    }
  };
  const viewport = panel.locator(".viewport");
  await step("features are hidden, and a phrase is folded and unfolded, by keyboard", async () => {
    await bench.tabTo(panel.getByLabel("Features"));
    await press("Space");
    await panel.locator("svg .category", { hasText: "[" }).first().waitFor({ state: "detached" });
    await assertWrapped(bench);
    await bench.picture("without-features");
    await bench.tabTo(panel.getByLabel("Derivation of reading 1"));
    await press("ArrowUp", "ArrowUp");
    await panel.locator("#details", { hasText: "der alte Mann mit dem kleinen Hund : np[nom, sg, 3rd]" }).waitFor();
    await press("Enter");
    await panel.locator(".step.folded.current", { hasText: "der … Hund" }).waitFor();
    assert.equal(await panel.locator(".word", { hasText: "kleinen" }).count(), 0);
    await bench.picture("folded");
    await press("Enter");
    await panel.locator(".word", { hasText: "kleinen" }).waitFor();
  });
  await step("the picture zooms, and pans by key and by dragging", async () => {
    const scrolled = () => viewport.evaluate((area) => area.scrollTop);
    const height = async () => (await panel.locator(".word").first().boundingBox({ timeout: 1_000 }))?.height ?? 0;
    const before = await height();
    await press("+", "+", "+");
    await bench.until("larger words", async () => (await height()) > 1.4 * before);
    await panel.locator('.picture[aria-busy="false"]').waitFor();
    const start = await scrolled();
    await press("Shift+ArrowDown");
    await bench.until("the picture to pan", async () => (await scrolled()) > start);
    const [panned, box] = [await scrolled(), (await viewport.boundingBox()) ?? assert.fail("there is no picture")];
    await page.mouse.move(box.x + 200, box.y + 150);
    await page.mouse.down();
    await page.mouse.move(box.x + 200, box.y + 50, { steps: 4 });
    await page.mouse.up();
    await bench.until("the picture to follow the pointer", async () => (await scrolled()) === panned + 100);
    assert.equal(await panel.locator(".folded").count(), 0);
    await press("0");
    await bench.until("the first size", async () => Math.abs((await height()) - before) < 1);
  });
  await step("the details are those of the key or the pointer, whichever moved last", async () => {
    const details = panel.locator("#details");
    await press("ArrowUp", "ArrowRight");
    await details.filter({ hasText: /^alte : / }).waitFor();
    await panel.locator('.picture[aria-busy="false"] .word', { hasText: "kleinen" }).hover();
    await details.filter({ hasText: /^kleinen : / }).waitFor();
    await press("ArrowRight");
    await details.filter({ hasText: /^Mann : / }).waitFor();
    // The picture slides away under the pointer, which rests.
    await press("Shift+ArrowDown");
    await panel.locator(".word:hover", { hasText: "kleinen" }).waitFor({ state: "detached" });
    assert.match(await details.innerText(), /^Mann : /);
  });
  await step("a word leads to its entry", async () => {
    await press("Enter");
    await page.locator(".monaco-editor.focused .view-line", { hasText: "Männern" }).waitFor();
    await panel.locator(".word", { hasText: /^weil$/ }).click();
    await page.locator(".monaco-editor.focused .view-line", { hasText: "weil : " }).waitFor();
  });
  await step("further readings come on request", async () => {
    await panel.getByRole("button", { name: "More readings" }).press("Enter");
    await panel.getByLabel("Reading 6", { exact: true }).waitFor();
    await page.keyboard.press("ArrowUp");
    await panel.getByLabel("Derivation of reading 6").waitFor();
    await page.keyboard.press("ArrowDown");
    await panel.getByLabel("Derivation of reading 1").waitFor();
  });
  await step("two readings are compared, with their difference marked", async () => {
    await panel.getByLabel("Compare with reading 2").press("Enter");
    for (const number of [1, 2]) {
      const picture = panel.getByLabel(`Derivation of reading ${number}`);
      await picture.locator(".step.differs").first().waitFor();
      assert.equal(await picture.locator(".word", { hasText: "Mann" }).count(), 0);
    }
    await panel.getByText("differ only in “roten Tisch des alten Freundes”").waitFor();
    await bench.picture("compared");
    await page.keyboard.press("Enter");
    await panel.getByLabel("Derivation of reading 2").waitFor({ state: "detached" });
  });
  await step("the picture is shrunk to fit, copied as LaTeX and saved as SVG", async () => {
    await panel.getByLabel("Meanings").check();
    await panel.locator("svg .meaning").first().waitFor();
    await assertWrapped(bench);
    await bench.picture("meanings");
    await panel.getByLabel("Meanings").uncheck();
    await panel.getByLabel("Layout").selectOption("fit");
    await panel.locator("figcaption").first().waitFor({ state: "detached" });
    await panel.locator("svg").waitFor();
    assert.ok(await viewport.evaluate((area) => area.scrollWidth <= area.clientWidth));
    await panel.getByRole("button", { name: "Copy LaTeX" }).press("Enter");
    await bench.notice("Copied").waitFor();
    assert.match(await page.evaluate(() => navigator.clipboard.readText()), /\\textbf\{Freundes\}/);
    await panel.getByRole("button", { name: "Save SVG" }).press("Enter");
    await page.locator(".quick-input-list").getByText(".vscode").waitFor();
    await page.keyboard.press("Enter");
    await bench.notice("Saved derivation.svg").waitFor();
    assert.match(bench.read("derivation.svg"), /^<svg [^]*>Freundes</);
  });
}

export const longSentence: Scenario = {
  name: "german",
  settings: ROOMY,
  files: { "german.cg": example("german.cg") },
  viewport: { width: 1500, height: 900 },
  async play(bench) {
    const { page } = bench;
    await step("a sentence of 30 words is drawn in parts that fit the panel", async () => {
      await bench.open("german.cg");
      await bench.action("Try a Sentence").waitFor();
      await page.keyboard.press("ControlOrMeta+B");
      await page.keyboard.press("ControlOrMeta+K");
      await page.keyboard.press("v");
      await bench.box.and(bench.panel.locator(":focus")).waitFor();
      await page.keyboard.insertText(SENTENCE);
      await bench.seesVerdict("6 readings");
      await assertWrapped(bench);
    });
    await step("it can be read in light, dark and both high-contrast themes", () => themes(bench));
    await bench.box.click();
    await reading(bench);
  },
};
