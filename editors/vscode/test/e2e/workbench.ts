// What a user does in VS Code, and what they see.

import type { FrameLocator, Locator, Page } from "playwright-core";

/** How long to wait for anything, in milliseconds. It is generous for the sake of busy machines. */
export const PATIENCE = 90_000;

export class Workbench {
  constructor(readonly page: Page) {
    page.setDefaultTimeout(PATIENCE);
  }

  /** The page of the derivation panel. */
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

  async appears(locator: Locator): Promise<boolean> {
    return locator.waitFor({ timeout: 4_000 }).then(
      () => true,
      () => false,
    );
  }

  async open(name: string): Promise<void> {
    await this.page.locator(".explorer-folders-view").getByText(name, { exact: true }).dblclick();
    await this.page.locator(`.monaco-editor[data-uri$="${name}"] .view-line`).first().waitFor();
  }

  /** Runs a command from the palette. */
  async command(title: string): Promise<void> {
    const row = this.page.locator(".quick-input-list .monaco-list-row", { hasText: title }).first();
    await this.until(`the command ${title}`, async () => {
      await this.page.keyboard.press("F1");
      const input = this.page.locator(".quick-input-box input");
      if (await this.appears(input)) {
        await input.fill(`>${title}`);
      }
      return this.appears(row);
    });
    await row.click();
  }

  line(text: string): Locator {
    return this.page.locator(".editor-instance .view-line", { hasText: text }).first();
  }

  /** Puts the cursor at the end of the line that holds `text`. */
  async goTo(text: string): Promise<void> {
    await this.line(text).click({ position: { x: 2, y: 8 } });
    await this.page.keyboard.press("End");
  }

  async typeLineAfter(text: string, line: string): Promise<void> {
    await this.goTo(text);
    await this.page.keyboard.press("Enter");
    await this.page.keyboard.type(line);
    await this.page.keyboard.press("Home");
    await this.page.keyboard.press("Escape");
  }

  async seesWarnings(count: number): Promise<void> {
    const squiggles = this.page.locator(".editor-instance .squiggly-warning");
    await this.until(`${count} warnings inline`, async () => (await squiggles.count()) === count);
  }

  /** Applies the quick fix at the cursor whose title holds `title`. */
  async quickFix(title: string): Promise<void> {
    const row = this.page.locator(".action-widget .monaco-list-row.focused", { hasText: title });
    await this.until(`the quick fix ${title}`, async () => {
      await this.page.keyboard.press("Escape");
      await this.page.keyboard.press("ControlOrMeta+Period");
      return this.appears(row);
    });
    await this.page.keyboard.press("Enter");
  }

  /** Clicks the lens above the line that holds `text`. VS Code renews lenses some time after an edit. */
  async showDerivation(text: string): Promise<void> {
    await this.until(`the lens of ${text}`, async () => {
      const line = await this.line(text).boundingBox();
      for (const lens of await this.page.locator(".codelens-decoration a").all()) {
        const box = await lens.boundingBox({ timeout: 1_000 }).catch(() => null);
        if (line && box && box.y < line.y && line.y - box.y < 1.5 * line.height) {
          await lens.click({ timeout: 4_000 }).catch(() => undefined);
          break;
        }
      }
      return this.appears(this.panel.getByRole("heading", { name: text }));
    });
  }
}
