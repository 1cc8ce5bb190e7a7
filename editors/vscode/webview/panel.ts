// The script of the derivation panel's page.

import type { Drawing, Shown, Wish } from "../src/drawing";

declare function acquireVsCodeApi(): { postMessage(wish: Wish): void };
const editor = acquireVsCodeApi();

function element<Kind extends HTMLElement>(id: string, kind: new () => Kind): Kind {
  const found = document.getElementById(id);
  if (!(found instanceof kind)) {
    throw new Error(`the page has no ${id}`);
  }
  return found;
}

const previous = element("previous", HTMLButtonElement);
const next = element("next", HTMLButtonElement);
const meanings = element("meanings", HTMLInputElement);
const fit = element("fit", HTMLInputElement);
const picture = element("picture", HTMLElement);

function status(drawing: Drawing | null): string {
  switch (drawing?.status) {
    case undefined:
      return "There is no complete test on this line.";
    case "accepted":
      return (
        `Reading ${drawing.reading + 1} of ${drawing.readings ?? "an unknown number"}` +
        (drawing.score === null ? "" : `, score ${drawing.score}`)
      );
    case "gave-up":
      return "The search gave up.";
    default:
      return "No derivation. These are the largest pieces.";
  }
}

function show(shown: Shown): void {
  const { drawing } = shown;
  element("status", HTMLElement).textContent = status(drawing);
  meanings.checked = shown.meanings;
  previous.disabled = !drawing?.reading;
  next.disabled = !drawing?.hasNext;
  // While a test is being retyped its last picture stays, faded.
  document.body.classList.toggle("outdated", !drawing);
  if (drawing) {
    element("sentence", HTMLElement).textContent = drawing.sentence;
    element("problem", HTMLElement).textContent = drawing.problem;
    const svg = drawing.svg ? [new DOMParser().parseFromString(drawing.svg, "image/svg+xml").documentElement] : [];
    picture.replaceChildren(...svg);
  }
}

for (const [wish, control] of Object.entries({ previous, next, meanings }) as [Wish, HTMLElement][]) {
  control.addEventListener("click", () => {
    editor.postMessage(wish);
  });
}
fit.addEventListener("change", () => picture.classList.toggle("fit", fit.checked));
window.addEventListener("message", ({ data }: MessageEvent<Shown>) => {
  show(data);
});
editor.postMessage("ready");
