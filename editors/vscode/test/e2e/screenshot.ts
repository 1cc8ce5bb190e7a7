// The picture in the manual.

import * as path from "node:path";
import { repository } from "../../scripts/vsix";
import { ROOMY, type Scenario } from "./scenario";

const GRAMMAR = String.raw`notation lambek
atoms s, np, n
feature num = sg | pl

type vp = np[num=?n]\s

Mary : np[sg]
the : np[num=?n]/n[num=?n]
dog, telescope : n[sg]
dogs : n[pl]
bark : np[sg]\s
saw : vp/np { \y x. see(x, y) }
with : (n[..?a]\n[..?a])/np { \y P x. P(x) & with(x, y) }
  | (vp\vp)/np { \y V x. with(V(x), y) }

accept "Mary saw the dog"
accept "the dogs bark"
reject "the dog bark"
`;

export const screenshot: Scenario = {
  name: "grammar",
  settings: ROOMY,
  files: { "english.cg": GRAMMAR },
  viewport: { width: 1400, height: 750 },
  async play(bench) {
    const { page, panel } = bench;
    await bench.open("english.cg");
    await page.keyboard.press("ControlOrMeta+B");
    await bench.action("Try a Sentence").click();
    await bench.box.fill("Mary saw the dog with the telescope");
    await bench.seesVerdict("2 readings");
    await panel.getByLabel("Features").uncheck();
    await panel.getByLabel("Compare with reading 2").click();
    await bench.goTo("the dogs bark");
    await page.keyboard.press("Home");
    await bench.command("Go to Next Problem (Error, Warning, Info)");
    await page.locator(".marker-widget", { hasText: "this sentence parses" }).waitFor();
    // The wheel brings the top of the file back, and the pointer rests where it raises no tooltip.
    await page.mouse.move(600, 110);
    for (let notch = 0; notch < 4; notch++) {
      await page.mouse.wheel(0, -100);
    }
    await page.waitForTimeout(1_000);
    await page.screenshot({ path: path.join(repository, "docs", "screenshot.png") });
  },
};
