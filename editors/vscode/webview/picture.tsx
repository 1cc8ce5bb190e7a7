// One derivation, whose steps can be visited and folded, and whose words lead to their entries.

import { useLayoutEffect, useRef, useState } from "preact/hooks";
import type { Figure, Look } from "../src/protocol";
import { send, useAnswer } from "./editor";
import type { Direction, Tree } from "./tree";

const ARROWS: Record<string, Direction> = { ArrowLeft: "left", ArrowRight: "right", ArrowUp: "up", ArrowDown: "down" };

function stepAt(target: EventTarget | null): number | undefined {
  const name = target instanceof Element ? target.closest<SVGElement>(".step")?.dataset.step : undefined;
  return name === undefined ? undefined : Number(name);
}

/** The server has escaped the user's text in `svg`, and the page's policy would let no script run. */
function FigureView({ figure: { part, svg }, zoom }: { figure: Figure; zoom: number }) {
  const holder = useRef<HTMLDivElement>(null);
  useLayoutEffect(() => {
    const drawn = new DOMParser().parseFromString(svg, "image/svg+xml").documentElement;
    for (const side of ["width", "height"]) {
      drawn.setAttribute(side, String(Number(drawn.getAttribute(side)) * zoom));
    }
    holder.current?.replaceChildren(drawn);
  }, [svg, zoom]);
  return (
    <figure data-part={part?.step}>
      {part && <figcaption>({part.number})</figcaption>}
      <div ref={holder} />
    </figure>
  );
}

interface Props {
  label: string;
  tree: Tree;
  look: Look;
  zoom: number;
  marked: ReadonlySet<number>;
  onFold: (folded: number[]) => void;
  /** The keyboard has come to this step, or has left the picture. */
  onVisit: (step: number | undefined) => void;
  /** The pointer has been moved to this step, or off all. */
  onPoint: (step: number | undefined) => void;
}

export function Picture({ label, tree, look, zoom, marked, onFold, onVisit, onPoint }: Props) {
  const { answer: figures, isCurrent } = useAnswer("draw", look);
  const root = useRef<HTMLDivElement>(null);
  const [current, setCurrent] = useState(0);
  const { folded } = look;
  // The last is the step in its own part, and not where another figure cites it.
  const show = (step: number) => {
    const drawn = [...(root.current?.querySelectorAll(`[data-step="${step}"] rect`) ?? [])];
    drawn.at(-1)?.scrollIntoView({ block: "nearest", inline: "nearest" });
  };
  useLayoutEffect(() => {
    for (const group of (isCurrent && root.current?.querySelectorAll<SVGElement>(".step")) || []) {
      const step = Number(group.dataset.step);
      group.classList.toggle("current", step === current);
      group.classList.toggle("differs", marked.has(step));
      group.classList.toggle("folded", folded.includes(step));
      group.classList.toggle("listed", Boolean(tree.steps[step]?.entry));
    }
  });
  // Folding and zooming move everything, and the keyboard's place should stay in view.
  useLayoutEffect(() => {
    if (root.current?.matches(":focus-visible")) {
      show(current);
    }
  }, [figures, zoom]);

  const visit = (step: number) => {
    setCurrent(step);
    onVisit(step);
  };
  const activate = (at: number) => {
    const step = tree.steps[at];
    if (step?.entry) {
      send("reveal", step.entry);
    } else if (step?.premises) {
      onFold(folded.includes(at) ? folded.filter((other) => other !== at) : [...folded, at]);
    }
  };
  return (
    <div
      class="picture"
      ref={root}
      role="application"
      aria-label={label}
      aria-describedby="details"
      aria-busy={!isCurrent}
      tabIndex={0}
      onFocus={() => {
        onVisit(current);
      }}
      onBlur={() => {
        onVisit(undefined);
      }}
      // Not `pointerover`, which also comes when the picture scrolls or is redrawn under a resting pointer.
      onPointerMove={({ target }) => {
        onPoint(stepAt(target));
      }}
      onPointerLeave={() => {
        onPoint(undefined);
      }}
      onClick={({ target, currentTarget }) => {
        const step = stepAt(target);
        if (step === undefined || !isCurrent) {
          return;
        }
        visit(step);
        const part = currentTarget.querySelector(`[data-part="${step}"]`);
        if (part && !part.contains(target as Node)) {
          part.scrollIntoView({ block: "nearest" });
        } else {
          activate(step);
        }
      }}
      onKeyDown={(event) => {
        const direction =
          event.shiftKey || event.altKey || event.ctrlKey || event.metaKey ? undefined : ARROWS[event.key];
        if (direction) {
          event.preventDefault();
          const next = tree.neighbour(current, direction, folded);
          visit(next);
          show(next);
        } else if (event.key === "Enter" || event.key === " ") {
          event.preventDefault();
          activate(current);
        }
      }}
    >
      {figures?.map((figure, at) => (
        <FigureView key={at} figure={figure} zoom={zoom} />
      ))}
    </div>
  );
}
