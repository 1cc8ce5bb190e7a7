// What is typed is what ends up in the file, with no key but the text's own.

import assert from "node:assert/strict";
import snippets from "../../snippets.json";
import { example, ROOMY, type Scenario } from "./scenario";
import { step } from "./step";
import type { Workbench } from "./workbench";

const EXAMPLE = "example.cg";
const AWKWARD = "awkward.cg";
const SNIPPETS = "snippets.cg";
const COMPLETED = "completed.cg";
const TESTED = { "tested.cg": 'atoms s\nyes : s\naccept "yes"\n' };

/** Lines that end in the start of a suggestion, and signs that editors like to pair or indent. */
const AWKWARD_TEXT = [
  "atoms s, np, n, past_participle",
  "feature case = nom | acc",
  "with : pp¦",
  'cat\t: n\t# a 5" nail :( [sic',
  'accept "cat¦"',
  String.raw`"a \"b\" \\", "(" : np[nom|acc] |`,
  "  np[..?a]/n[..?a]",
  "  | n[nom,",
  String.raw`  acc] { \x. $stem(x, $word) } @inflect(noun, children [pl])`,
  'spelling `([^aeiou(])y\\+s"$` => "$1ies"',
  "`[[0-9]\\(\\p{Lu}{` : n",
  'paradigm noun = "~" [sg] | "~+s" [pl]',
  "values oblique = acc",
  "rules composition 2 ov¦",
  'accept "cat" pre¦',
  String.raw`saw : s$/*{np, pp} @0.5 | s/\np`,
  "type¦",
  "",
].join("\n");

/** For each snippet, what is typed at its stops and the text that this makes. */
const FILLINGS: Record<keyof typeof snippets, { stops: string[]; text: string }> = {
  Grammar: {
    stops: ["Ann", "rows"],
    text: 'notation lambek\natoms s, np, n\n\nAnn : np\nrows : np\\s\n\naccept "Ann rows"\n',
  },
  "CCG grammar": {
    stops: ["Bo", "swims"],
    text:
      "notation steedman\ncalculus ccg\nrules composition 2, backward-crossed 2 over S\\NP, raising of NP to S$\n" +
      'atoms S, NP, N\n\nBo : NP\nswims : S\\NP\n\naccept "Bo swims"\n',
  },
  Entry: { stops: ["cat", "n"], text: "cat : n" },
  "Entry with a meaning": { stops: ['"sets off"', "np\\s", "y"], text: '"sets off" : np\\s { \\y. "sets off"(y) }' },
  Type: { stops: ["tv", "(np\\s)/n"], text: "type tv = (np\\s)/n" },
  Feature: { stops: ["case", "nom", "acc"], text: "feature case = nom | acc" },
  Accept: { stops: ["Ann row"], text: 'accept "Ann row"' },
  Reject: { stops: ["rows Ann"], text: 'reject "rows Ann"' },
};

/** An empty file gives no sign that the server has started, and before that nothing is suggested. */
async function openOnceServed(bench: Workbench, name: string): Promise<void> {
  await bench.open("tested.cg");
  await bench.line("1 reading").waitFor();
  await bench.open(name);
}

async function assertSaved(bench: Workbench, name: string, text: string): Promise<void> {
  await bench.save();
  assert.equal(bench.read(name), text);
}

/** At each `¦` of `marked` the typist waits until suggestions are showing, however long that takes. */
async function typeAndCompare(bench: Workbench, name: string, marked: string): Promise<void> {
  const parts = marked.split("¦");
  assert.ok(parts.length > 1, "no suggestion is due in this text");
  for (const part of parts.slice(0, -1)) {
    await bench.typeUntilSuggested(part);
  }
  await bench.type(parts.at(-1) ?? "");
  await assertSaved(bench, name, parts.join(""));
}

async function typeWithSuggestions(bench: Workbench): Promise<void> {
  await step("awkward lines stay as they are typed", async () => {
    await openOnceServed(bench, AWKWARD);
    await typeAndCompare(bench, AWKWARD, AWKWARD_TEXT);
  });
  await step("each snippet is filled in with Tab", async () => {
    await bench.open(SNIPPETS);
    let expected = "";
    for (const name of Object.keys(snippets) as (keyof typeof snippets)[]) {
      // The capital in its name tells a snippet from the keyword.
      await bench.complete(snippets[name].word, new RegExp(name), "Tab");
      await bench.type(`${FILLINGS[name].stops.join("\t")}\t\n`);
      expected += `${FILLINGS[name].text}\n`;
    }
    await assertSaved(bench, SNIPPETS, expected);
  });
  await step("a suggestion that is chosen is written", async () => {
    await bench.open(COMPLETED);
    await bench.type("atoms sentence\n");
    await bench.complete("rains : se", /sentence/, "Enter");
    await bench.complete('\naccept "ra', /rains/, "Tab");
    await bench.type('"\n');
    await assertSaved(bench, COMPLETED, 'atoms sentence\nrains : sentence\naccept "rains"\n');
  });
}

async function typeAnExample(bench: Workbench): Promise<void> {
  await step("the English example is typed into an empty file", async () => {
    await openOnceServed(bench, EXAMPLE);
    // An entry that ends in the name of a category has that name among its suggestions.
    await typeAndCompare(bench, EXAMPLE, example("english.cg").replace(/^[^#\n]* : [a-z_]+$/gm, "$&¦"));
  });
  await step("it gets its warnings inline, and builds", async () => {
    await bench.seesWarnings(0);
    await bench.type("plus : (?X\\?X)/?X\n");
    await bench.seesWarnings(1);
    await bench.save();
    await bench.build();
    await bench.until("the .cgb", () => Promise.resolve(bench.has(`${EXAMPLE}b`)));
  });
}

/** Each key is followed by a repaint, which costs less in a small window. */
const viewport = { width: 900, height: 480 };

export const typingWithSuggestions: Scenario = {
  name: "suggestions",
  settings: ROOMY,
  files: { ...TESTED, [AWKWARD]: "", [SNIPPETS]: "", [COMPLETED]: "" },
  viewport,
  play: typeWithSuggestions,
};

export const typingAnExample: Scenario = {
  name: "example",
  settings: ROOMY,
  files: { ...TESTED, [EXAMPLE]: "", "meanings/constants.cg": example("meanings/constants.cg") },
  viewport,
  play: typeAnExample,
};
