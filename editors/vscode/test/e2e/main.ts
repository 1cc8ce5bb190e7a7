// npm run e2e [-- --only SCENARIO] [-- --pictures FOLDER] [-- --screenshot]
//
// Installs the .vsix in real VS Code and plays each scenario in a window of its own.

import assert from "node:assert/strict";
import * as fs from "node:fs";
import * as os from "node:os";
import * as path from "node:path";
import { chromium, type Browser } from "playwright-core";
import { makeVsix, type Kind } from "../../scripts/vsix";
import { findChromium } from "./chromium";
import * as codeServer from "./code-server";
import { editing } from "./editing";
import { flags } from "./flags";
import { honesty } from "./honesty";
import { hurriedFix, hurry } from "./hurry";
import { longSentence } from "./long-sentence";
import { newcomer, newcomerOnTheWeb } from "./newcomer";
import { ownText } from "./own-text";
import type { Scenario } from "./scenario";
import { screenshot } from "./screenshot";
import { sharing } from "./sharing";
import { typingAnExample, typingWithSuggestions } from "./typing";
import { Workbench } from "./workbench";

/** The longest comes first, so that the others are played beside it. */
const SCENARIOS = [
  typingAnExample,
  newcomer,
  editing,
  ownText,
  honesty,
  sharing,
  longSentence,
  typingWithSuggestions,
  newcomerOnTheWeb,
  hurry,
  hurriedFix,
];
/** A typist mostly waits for suggestions, which leaves time for one more window. */
const WINDOWS = 2;

/** These make code-server start as VS Code does on a desktop, with nothing open. All else is as it comes. */
const SETTINGS = {
  "workbench.startupEditor": "none",
  "workbench.secondarySideBar.defaultVisibility": "hidden",
  "chat.disableAIFeatures": true,
  "files.autoSave": "off",
};

function kindOf(scenario: Scenario): Kind {
  return scenario.kind ?? "native";
}

function write(file: string, text: string): void {
  fs.mkdirSync(path.dirname(file), { recursive: true });
  fs.writeFileSync(file, text);
}

async function play(scenario: Scenario, browser: Browser, address: string, scratch: string): Promise<void> {
  const folder = path.join(fs.mkdtempSync(path.join(scratch, "play-")), scenario.name);
  fs.mkdirSync(folder);
  for (const [name, text] of Object.entries(scenario.files)) {
    write(path.join(folder, name), text);
  }
  const viewport = scenario.viewport ?? { width: 1500, height: 760 };
  const page = await browser.newPage({ viewport, permissions: ["clipboard-read", "clipboard-write"] });
  const bench = new Workbench(page, folder, scenario.settings);
  try {
    await page.goto(`${address}/?folder=${encodeURIComponent(folder)}`);
    await scenario.play(bench);
  } catch (error) {
    await page.screenshot({ path: path.join(scratch, `${scenario.name}.png`) });
    throw error;
  } finally {
    await page.close();
  }
}

async function main(scratch: string): Promise<void> {
  const executablePath = findChromium();
  const named = (name: string) => SCENARIOS.find((each) => each.name === name) ?? assert.fail(`no scenario ${name}`);
  const waiting = flags.screenshot ? [screenshot] : (flags.only?.map(named) ?? [...SCENARIOS]);
  const editors = new Map<Kind, Promise<string>>();
  for (const kind of new Set(waiting.map(kindOf))) {
    const own = path.join(scratch, kind);
    write(path.join(own, "user", "User", "settings.json"), JSON.stringify(SETTINGS));
    const { server, url } = codeServer.start(own, await makeVsix(own, kind));
    editors.set(kind, url);
    process.on("exit", () => {
      codeServer.stop(server);
    });
  }
  // Without a graphics card, drawing directly is far quicker than emulating one.
  const browser = await chromium.launch({ executablePath, args: ["--disable-gpu"] });
  const failed: string[] = [];
  const playInTurn = async () => {
    for (let scenario = waiting.shift(); scenario; scenario = waiting.shift()) {
      const { name } = scenario;
      const address = await (editors.get(kindOf(scenario)) ?? assert.fail());
      await play(scenario, browser, address, scratch).catch((error: unknown) => {
        console.error(error);
        failed.push(name);
      });
    }
  };
  try {
    await Promise.all(Array.from({ length: WINDOWS }, playInTurn));
  } finally {
    await browser.close();
  }
  assert.deepEqual(failed, [], "these scenarios have failed");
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
