// The user is quicker than the server's answers.

import type { Scenario } from "./scenario";
import { step } from "./step";

const LEXICON = "notation lambek\natoms s, np\nAnn : np\nrows : np\\s\nsees : (np\\s)/np\n";

export const hurry: Scenario = {
  name: "hurry",
  files: { "quick.cg": LEXICON },
  async play(bench) {
    const { page } = bench;
    await step("lenses that come late leave the cursor's line in view", async () => {
      await bench.open("quick.cg");
      await bench.goTo("sees");
      await page.keyboard.insertText(`${'\naccept "Ann rows"'.repeat(60)}\n# The end`);
      await page.locator(".codelens-decoration:visible", { hasText: "Show derivation" }).nth(5).waitFor();
      await bench.line("# The end").waitFor();
    });
  },
};

export const hurriedFix: Scenario = {
  name: "hurried-fix",
  files: { "quick.cg": `${LEXICON}accept "Ann sees Ann"\n` },
  async play(bench) {
    const { page } = bench;
    await bench.open("quick.cg");
    await bench.hasStarted();
    await bench.line("Ann sees Ann").filter({ hasText: "1 reading" }).waitFor();
    await step("a fix that is asked for before it is found comes all the same", async () => {
      for (const [name, word] of [
        ["Bartholomew", "rows"],
        ["Cornelius", "sees Ann"],
        ["Dorothea", "rows"],
        ["Evangeline", "sees Ann"],
      ]) {
        await page.keyboard.press("ControlOrMeta+End");
        await page.keyboard.insertText(`\naccept "${name} ${word}"`);
        await bench.quickFix(`${name} : np`);
        // There are also no warnings before the first has come, so that alone does not show that the fix is made.
        await page.locator(".action-widget").first().waitFor({ state: "hidden" });
        await page.locator(".editor-instance .monaco-editor.focused").waitFor();
        await bench.line(`${name} ${word}`).filter({ hasText: "1 reading" }).waitFor();
        await bench.seesWarnings(0);
      }
    });
  },
};
