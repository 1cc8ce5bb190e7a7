// npm test [-- FOLDER]: plays the built site in Chromium, and saves pictures of it in FOLDER.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import * as fs from "node:fs";
import * as http from "node:http";
import type { AddressInfo } from "node:net";
import * as os from "node:os";
import * as path from "node:path";
import { chromium, type Page } from "playwright-core";
import { nativeBinary } from "../../vscode/scripts/vsix";
import { findChromium } from "../../vscode/test/e2e/chromium";
import { step } from "../../vscode/test/e2e/step";

const site = path.resolve(__dirname, "..", "site");
const TYPES: Record<string, string> = { ".html": "text/html", ".js": "text/javascript", ".css": "text/css" };

/** Below a folder, as on most hosts, and with no special headers. */
const host = http.createServer((request, response) => {
  const name = new URL(request.url ?? "", "http://site").pathname.replace(/^\/cgc/, "").replace(/\/$/, "/index.html");
  fs.readFile(path.join(site, name), (error, content) => {
    response.writeHead(error ? 404 : 200, { "Content-Type": TYPES[path.extname(name)] ?? "application/octet-stream" });
    response.end(content);
  });
});

function parts(page: Page) {
  const panel = page.frameLocator("#panel");
  return {
    panel,
    box: panel.getByRole("textbox", { name: "Sentence" }),
    problems: page.getByLabel("Problems"),
    line: (text: string) => page.locator(".cm-line", { hasText: text }),
    button: (name: string) => page.getByRole("button", { name, exact: true }),
    verdict: (text: string) => panel.locator(".verdict[aria-busy=false]", { hasText: text }).waitFor(),
    typeAtEnd: async (text: string) => {
      await page.getByLabel("Grammar source").focus();
      await page.keyboard.press("ControlOrMeta+End");
      await page.keyboard.type(text);
    },
  };
}

async function picture(page: Page, name: string): Promise<void> {
  const folder = process.argv[2];
  if (folder !== undefined) {
    await page.screenshot({ path: path.join(folder, `${name}.png`) });
  }
}

async function firstVisit(page: Page, address: string): Promise<void> {
  const { panel, box, problems, line, button, verdict, typeAtEnd } = parts(page);
  await step("it opens on a warning", async () => {
    await page.goto(address);
    await page.locator(".cm-lintRange-warning").first().waitFor();
  });
  await step("a click mends it", async () => {
    const fix = problems.getByRole("button", { name: "np\\s" }).first();
    await fix.waitFor();
    await page.locator(".token-keyword", { hasText: "atoms" }).waitFor();
    await verdict("1 reading");
    await picture(page, "light");
    await fix.click();
    await line("sleeps : np\\s").waitFor();
    await problems.locator("li").first().waitFor({ state: "detached" });
  });
  await step("a broken entry is marked, and its fix is taken by keyboard", async () => {
    await typeAtEnd("Cy : NP\n");
    await problems.getByRole("button", { name: "change to `np`" }).press("Enter");
    await line("Cy : np").filter({ hasNotText: /NP/ }).waitFor();
    await problems.locator("li").first().waitFor({ state: "detached" });
  });
  await step("words are completed and explained", async () => {
    await typeAtEnd('accept "Cy sle');
    await page.getByRole("option", { name: "sleeps" }).click();
    await page.keyboard.type('"\n');
    await line('accept "Cy sleeps"').waitFor();
    await line("old : n/n").locator(".token-type").first().hover();
    await page.locator(".hover", { hasText: "takes" }).waitFor();
  });
  await step("a sentence is tried and kept", async () => {
    await box.fill("Cy sees the cat");
    await panel.locator(".reading", { hasText: "see(Cy, the(cat))" }).waitFor();
    await panel.getByRole("button", { name: "Keep as accept" }).click();
    await line('accept "Cy sees the cat"').waitFor();
  });
  await step("the native cgc opens the downloaded .cgb", async () => {
    const [download] = await Promise.all([page.waitForEvent("download"), button("Download .cgb").click()]);
    const file = path.join(fs.mkdtempSync(path.join(os.tmpdir(), "cgc-web-")), download.suggestedFilename());
    await download.saveAs(file);
    assert.match(execFileSync(nativeBinary(), ["parse", file, "Cy sleeps"], { encoding: "utf8" }), /accepted, 1 reading/);
    fs.rmSync(path.dirname(file), { recursive: true });
  });
}

async function keepingWork(page: Page, address: string): Promise<void> {
  const { panel, box, line, button, verdict, typeAtEnd } = parts(page);
  const menu = page.getByLabel("Grammar", { exact: true });
  await step("a link holds the grammar and the sentence as text, and overwrites nothing", async () => {
    await typeAtEnd('"<img src=x>" : np\n');
    await box.fill("<img src=x> sleeps");
    await verdict("1 reading");
    await button("Share link").click();
    await page.getByText("Copied a link").waitFor();
    const link = await page.evaluate(() => navigator.clipboard.readText());
    await typeAtEnd("# written later\n");
    await page.goto("about:blank");
    await page.goto(link);
    await panel.locator("svg .word", { hasText: "<img src=x>" }).waitFor();
    assert.equal(await menu.inputValue(), "welcome-2.cg");
    assert.equal((await page.locator("img[src=x]").count()) + (await panel.locator("img").count()), 0);
    await menu.selectOption("welcome.cg");
    await line("# written later").waitFor();
    await page.goto(link.slice(0, -40));
    await page.getByText("damaged or cut short").waitFor();
  });
  await step("another tool's lexicon is imported", async () => {
    const buffer = Buffer.from(":- S, NP\nKim => NP\nrows => S\\NP\n");
    await page.locator("#files").setInputFiles({ name: "rowing.txt", mimeType: "text/plain", buffer });
    await line("Kim : NP").waitFor();
  });
  await step("an example's grammar in the manual opens with a click", async () => {
    await page.getByRole("link", { name: "Manual" }).click();
    await page.goto(`${address}manual/meanings.html`);
    await picture(page, "manual");
    await page.getByRole("link", { name: "Open in the playground" }).first().click();
    await line("but : coordinator").waitFor();
    await verdict("1 reading");
  });
  await step("it comes back without a network, in the dark, on a tablet", async () => {
    await menu.selectOption("german.cg");
    await page.evaluate(() => navigator.serviceWorker.ready.then(() => undefined));
    host.close();
    host.closeAllConnections();
    await page.emulateMedia({ colorScheme: "dark" });
    await page.setViewportSize({ width: 768, height: 1024 });
    await page.goto(address);
    await box.fill("der Hund sucht den Mann");
    await panel.locator("svg .word", { hasText: /^sucht$/ }).waitFor();
    assert.ok(await page.evaluate(() => document.documentElement.scrollWidth <= innerWidth));
    await picture(page, "dark");
  });
}

/** Each link in the manual's pages leads to a file of the site. */
function checkLinks(): void {
  const manual = path.join(site, "manual");
  for (const name of fs.readdirSync(manual).filter((each) => each.endsWith(".html") && each !== "404.html")) {
    for (const [, link = ""] of fs.readFileSync(path.join(manual, name), "utf8").matchAll(/ (?:href|src)="([^"#:]+)["#]/g)) {
      assert.ok(fs.statSync(path.join(manual, link), { throwIfNoEntry: false })?.isFile(), `${name}: ${link}`);
    }
  }
}

async function main(): Promise<void> {
  await new Promise<void>((resolve) => host.listen(0, "127.0.0.1", resolve));
  const address = `http://127.0.0.1:${(host.address() as AddressInfo).port}/cgc/`;
  const browser = await chromium.launch({ executablePath: findChromium(), args: ["--disable-gpu"] });
  const permissions = ["clipboard-read", "clipboard-write"];
  const page = await browser.newPage({ viewport: { width: 1280, height: 720 }, permissions });
  const faults: string[] = [];
  page.on("pageerror", (error) => faults.push(String(error)));
  page.on("request", (request) => /^(blob:|data:)/.test(request.url()) || request.url().startsWith(address) || faults.push(request.url()));
  try {
    await firstVisit(page, address);
    await keepingWork(page, address);
  } catch (error) {
    await picture(page, "failure");
    console.error(faults);
    throw error;
  } finally {
    await browser.close();
  }
  assert.deepEqual(faults, []);
  checkLinks();
}

main().catch((error: unknown) => {
  console.error(error);
  process.exit(1);
});
