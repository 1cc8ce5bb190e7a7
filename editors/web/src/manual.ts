// In the manual's pages: a link from each grammar to the playground.

import { fragmentOf } from "./links";

for (const code of document.querySelectorAll("pre > code.language-cg")) {
  const text = code.textContent.replace(/ *#~.*/g, "");
  const sentence = /^accept "([^"\\]*)"/m.exec(text)?.[1] ?? "";
  void fragmentOf({ name: "from-the-manual.cg", text, sentence, goal: "" }).then((fragment) => {
    const link = { href: `../index.html${fragment}`, textContent: "Open in the playground" };
    code.parentElement?.after(Object.assign(document.createElement("a"), link));
  });
}
