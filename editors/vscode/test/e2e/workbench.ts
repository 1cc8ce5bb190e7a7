// What a user does in VS Code, and what they see.

import * as fs from "node:fs";
import * as path from "node:path";
import type { FrameLocator, Locator, Page } from "playwright-core";
import { fromCaller } from "../../scripts/vsix";
import { flags } from "./flags";

/** How long to wait for anything, in milliseconds. It is generous for the sake of busy machines. */
export const PATIENCE = 90_000;

/** How long suggestions are given to appear, in milliseconds. */
const SUGGESTING = 300;
/** The time between two keys of a person. VS Code drops suggestions that a faster typist overtakes. */
const KEYSTROKE = 100;

/** The milliseconds that VS Code's own extensions are given after its last phase of starting. */
const STRAGGLING = 3_000;

const MOST_TABS = 25;

const NAMED_KEYS: Record<string, string> = { "\n": "Enter", "\t": "Tab" };

function isLetter(key: string): boolean {
  return /[\p{L}\p{N}]/u.test(key);
}

export class Workbench {
  private readonly triedSigns = new Set<string>();

  constructor(
    readonly page: Page,
    readonly folder: string,
    private readonly settings?: Record<string, unknown>,
  ) {
    page.setDefaultTimeout(PATIENCE);
    if (settings) {
      this.configure({});
    }
  }

  has(name: string): boolean {
    return fs.existsSync(path.join(this.folder, name));
  }

  read(name: string): string {
    return fs.readFileSync(path.join(this.folder, name), "utf8");
  }

  /** Gives this window these settings, besides those of its scenario. */
  configure(settings: Record<string, unknown>): void {
    fs.mkdirSync(path.join(this.folder, ".vscode"), { recursive: true });
    const all = JSON.stringify({ ...this.settings, ...settings });
    fs.writeFileSync(path.join(this.folder, ".vscode", "settings.json"), all);
  }

  /** Saves how the window looks, if pictures were asked for. */
  async picture(name: string): Promise<void> {
    if (flags.pictures !== undefined) {
      await this.page.screenshot({ path: path.join(fromCaller(flags.pictures), `${name}.png`) });
    }
  }

  notice(text: string | RegExp): Locator {
    return this.page.locator(".notification-list-item", { hasText: text }).first();
  }

  /** A button above the editor. */
  action(title: string): Locator {
    return this.page.locator(".editor-actions").getByRole("button", { name: title });
  }

  get box(): Locator {
    return this.panel.getByRole("textbox", { name: "Sentence" });
  }

  async seesSentence(sentence: string): Promise<void> {
    await this.until(`the panel to show ${sentence}`, async () => (await this.box.inputValue()) === sentence);
  }

  async seesVerdict(text: string): Promise<void> {
    await this.panel.locator('.verdict[aria-busy="false"]').getByText(text, { exact: true }).waitFor();
  }

  /** Opens the panel on the file in hand, and tries `sentence`. */
  async trySentence(sentence: string): Promise<void> {
    await this.command("cgc: Try a Sentence");
    await this.box.fill(sentence);
  }

  /** A row of the Testing view. */
  test(label: RegExp): Locator {
    return this.page.locator(".test-explorer").getByRole("treeitem", { name: label });
  }

  /** Presses Tab until `control` has the focus, as one does without a mouse. */
  async tabTo(control: Locator): Promise<void> {
    await control.waitFor();
    for (let presses = 0; !(await control.evaluate((own) => own === document.activeElement)); presses++) {
      if (presses === MOST_TABS) {
        throw new Error(`Tab does not lead to ${control.toString()}`);
      }
      await this.page.keyboard.press("Tab");
    }
  }

  /** The page of the panel. */
  get panel(): FrameLocator {
    return this.page.frameLocator("iframe.webview").frameLocator("#active-frame");
  }

  /** Repeats `attempt` until it holds. */
  async until(what: string, attempt: () => Promise<boolean>): Promise<void> {
    const deadline = Date.now() + PATIENCE;
    while (!(await attempt())) {
      if (Date.now() > deadline) {
        throw new Error(`gave up waiting for ${what}`);
      }
      await this.page.waitForTimeout(200);
    }
  }

  async appears(locator: Locator, timeout = 4_000): Promise<boolean> {
    return locator.waitFor({ timeout }).then(
      () => true,
      () => false,
    );
  }

  /** Opens a file from the Explorer, whose rows can move under the pointer. */
  async open(name: string): Promise<void> {
    await this.until(`${name} to open`, async () => {
      await this.page.locator(".explorer-folders-view").getByText(name, { exact: true }).dblclick();
      return this.appears(this.page.locator(`.monaco-editor.focused[data-uri$="${name}"] .view-line`).first());
    });
  }

  /** Runs a command from the palette. */
  async command(title: string): Promise<void> {
    const row = this.page.locator(".quick-input-list .monaco-list-row", { hasText: title }).first();
    await this.until(`the command ${title}`, async () => {
      await this.page.keyboard.press("F1");
      const input = this.page.locator(".quick-input-box input");
      // A view that is still loading may take the focus, which closes the palette.
      await input.fill(`>${title}`, { timeout: 4_000 }).catch(() => undefined);
      return this.appears(row);
    });
    await row.click();
  }

  line(text: string): Locator {
    return this.page.locator(".editor-instance .view-line", { hasText: text }).first();
  }

  /** Puts the cursor at the end of the line that holds `text`. */
  async goTo(text: string): Promise<void> {
    await this.until(`the line ${text}`, () =>
      this.line(text)
        .click({ position: { x: 2, y: 8 }, timeout: 2_000 })
        .then(
          () => true,
          // After a long line the starts of all lines are out of view.
          () => this.scrollLeft().then(() => false),
        ),
    );
    await this.page.keyboard.press("End");
  }

  /** Turns the mouse wheel by one notch over the editor. */
  private async scroll(right: number, down: number): Promise<void> {
    await this.page.locator(".editor-instance .monaco-editor").first().hover();
    await this.page.mouse.wheel(right, down);
  }

  private async scrollLeft(): Promise<void> {
    for (let notch = 0; notch < 20; notch++) {
      await this.scroll(-100, 0);
    }
  }

  async typeLineAfter(text: string, line: string): Promise<void> {
    await this.goTo(text);
    await this.type(`\n${line}`);
  }

  /** The list of suggestions, while it has any. */
  get suggestions(): Locator {
    return this.page.locator(".suggest-widget.visible:not(.message)");
  }

  /**
   * A suggestion can take a key only once it has appeared. So the typist waits for suggestions before
   * each Enter and Tab, and after a word before any sign that has not been tried there yet.
   */
  private pausesBetween(key: string, next: string | undefined): boolean {
    if (next === undefined || next in NAMED_KEYS) {
      return key !== "\n";
    }
    const isNewSign = isLetter(key) && !isLetter(next) && !this.triedSigns.has(next);
    if (isNewSign) {
      this.triedSigns.add(next);
    }
    return isNewSign;
  }

  /** Types `text` key by key. */
  async type(text: string): Promise<void> {
    const keys = Array.from(text);
    // Between pauses a key goes down before the last is up, so that not each costs a frame.
    let rolled: Promise<void>[] = [];
    for (const [at, key] of keys.entries()) {
      const pauses = this.pausesBetween(key, keys[at + 1]);
      if (!pauses && /[ -~]/.test(key)) {
        rolled.push(this.page.keyboard.press(key));
        continue;
      }
      await Promise.all(rolled);
      rolled = [];
      if (pauses && isLetter(key)) {
        await this.page.waitForTimeout(KEYSTROKE);
      }
      const name = NAMED_KEYS[key];
      await (name === undefined ? this.page.keyboard.type(key) : this.page.keyboard.press(name));
      if (pauses) {
        await this.appears(this.suggestions, SUGGESTING);
      }
    }
  }

  /** Types `text`, slowing down for its end, and waits for the suggestions that are due there. */
  async typeUntilSuggested(text: string): Promise<void> {
    await this.type(text.slice(0, -1));
    await this.type(text.slice(-1));
    await this.suggestions.waitFor();
  }

  /** Types `prefix`, and takes the suggestion `label` with the arrow key and `key`. */
  async complete(prefix: string, label: RegExp, key: "Enter" | "Tab"): Promise<void> {
    await this.typeUntilSuggested(prefix);
    await this.suggestions.locator(".monaco-list-row", { hasText: label }).first().waitFor();
    const chosen = this.suggestions.locator(".monaco-list-row.focused", { hasText: label });
    await this.until(`the suggestion ${label.source}`, async () => {
      await this.page.keyboard.press("ArrowDown");
      return this.appears(chosen, 1_000);
    });
    await this.page.keyboard.press(key);
  }

  /** Saves the open file, which has to have changes. */
  async save(): Promise<void> {
    const unsaved = this.page.locator(".tab.active.dirty");
    await unsaved.waitFor();
    await this.page.keyboard.press("ControlOrMeta+S");
    await unsaved.waitFor({ state: "detached" });
  }

  async build(): Promise<void> {
    await this.command("Tasks: Run Build Task");
    await this.page.locator(".quick-input-list .monaco-list-row", { hasText: "cgc: build" }).first().click();
  }

  /** Only what is in view is underlined, so the status bar has to agree. */
  async seesWarnings(count: number): Promise<void> {
    await this.until(`${count} warnings inline`, () => this.showsWarnings(count));
  }

  private async showsWarnings(count: number): Promise<boolean> {
    const problems = await this.page.locator('[id="status.problems"]').innerText();
    const [errors, warnings] = problems.trim().split(/\s+/).map(Number);
    const underlined = await this.page.locator(".editor-instance .squiggly-warning").count();
    return errors === 0 && warnings === count && underlined === count;
  }

  /**
   * For its first seconds VS Code is still loading its own providers of fixes, and with each it forgets a request
   * that is on its way, whatever the language.
   */
  async hasStarted(): Promise<void> {
    const lastPhase = `performance.getEntriesByName("code/didCreateWorkbenchContributions/4")[0]?.startTime`;
    await this.until("VS Code to start", () =>
      this.page.evaluate<boolean>(`performance.now() > ${lastPhase} + ${STRAGGLING}`),
    );
  }

  async askForFixes(): Promise<void> {
    await this.hasStarted();
    await this.page.keyboard.press("ControlOrMeta+Period");
  }

  /** Applies the quick fix at the cursor whose title holds `title`. */
  async quickFix(title: string): Promise<void> {
    await this.askForFixes();
    await this.page.locator(".action-widget .monaco-list-row.focused", { hasText: title }).waitFor();
    await this.page.keyboard.press("Enter");
  }

  /** Clicks the lens above the line that holds `text`, until `word` is drawn. VS Code renews lenses late. */
  async showDerivation(text: string, word: string): Promise<void> {
    await this.until(`the lens of ${text}`, async () => {
      const line = await this.line(text).boundingBox();
      for (const lens of await this.page.locator(".codelens-decoration a").all()) {
        const box = await lens.boundingBox({ timeout: 1_000 }).catch(() => null);
        if (line && box && box.y < line.y && line.y - box.y < 1.5 * line.height) {
          await lens.click({ timeout: 4_000 }).catch(() => undefined);
          break;
        }
      }
      return this.appears(this.panel.locator("svg", { hasText: word }).first());
    });
  }
}
