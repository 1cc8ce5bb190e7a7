// Two grammars import one file.

import assert from "node:assert/strict";
import type { Scenario } from "./scenario";
import { step } from "./step";

export const sharing: Scenario = {
  name: "sharing",
  files: {
    "core.cg": 'notation lambek\natoms s, np\nfeature num = sg | pl\nsleep : np[sg]\\s\nrest : np[sg]\\s\naccept "it sleep"\n',
    "a.cg": 'import "core.cg"\nit : np[sg]\nthey : np[pl]\nreject "they sleep"\n',
    "b.cg": 'import "core.cg"\nshe : np[sg]\nit, we : np[pl]\nreject "we rest"\n',
  },
  async play(bench) {
    const { page, panel } = bench;
    const choice = panel.getByRole("combobox", { name: "Grammar" });
    const status = (text: string) => page.locator(".statusbar-item", { hasText: text });
    await step("the panel names its grammar, and lets the user choose", async () => {
      await bench.open("core.cg");
      await status("Part of a.cg (1 of 2)").waitFor();
      await bench.trySentence("she sleep");
      await bench.seesVerdict("Unknown word");
      await choice.selectOption({ label: "b.cg" });
      await bench.seesVerdict("1 reading");
      await choice.selectOption({ label: "a.cg" });
      await bench.box.fill("they rest");
    });
    await step("a repair that would break a test of the other grammar says so", async () => {
      await panel.getByRole("button", { name: /rest.*which breaks.*we rest.*in b\.cg/ }).first().waitFor();
      await bench.picture("sharing");
      assert.doesNotMatch(await panel.getByLabel("Problem").innerText(), /no other test breaks/);
    });
    await step("the panel and the shared file follow the user to the other grammar", async () => {
      await bench.goTo("atoms");
      await bench.open("b.cg");
      await panel.locator(".file").getByText("b.cg", { exact: true }).and(panel.locator("span")).waitFor();
      await bench.seesVerdict("Unknown word");
      await bench.open("core.cg");
      await status("Part of b.cg (1 of 2)").waitFor();
    });
    await step("Build from the shared file builds both", async () => {
      await bench.command("cgc: Build");
      await bench.notice(/^built b\.cgb.*; built a\.cgb/).waitFor();
    });
    await step("a shared test has a result in each grammar", async () => {
      await bench.command("Testing: Focus on Test Explorer View");
      await bench.test(/core\.cg in b\.cg/).waitFor();
      await bench.command("Test: Run All Tests");
      await bench.test(/core\.cg in a\.cg.*Passed/).waitFor();
      await bench.test(/core\.cg in b\.cg.*Failed/).waitFor();
    });
  },
};
