// The picture of a reading, of two that are compared, or of the pieces of a failing sentence.

import { useMemo, useState } from "preact/hooks";
import type { Look, Trial } from "../src/protocol";
import { Picture } from "./picture";
import { FIRST_VIEW, Toolbar, zoomed } from "./toolbar";
import { Tree } from "./tree";
import { Viewport } from "./viewport";

/** In pixels: the room for the number of a part, and the steps in which a resized panel is drawn again. */
const CAPTION = 36;
const GRAIN = 16;

interface Shown {
  label: string;
  tree: Tree;
  marked: Set<number>;
  /** What the user's folds are remembered by. */
  key: string;
}

/** A step of one of the pictures. */
interface Spot {
  key: string;
  step: number;
}

function spotIn({ key }: Shown, step: number | undefined): Spot | undefined {
  return step === undefined ? undefined : { key, step };
}

function pictureOf(label: string, tree: Tree, other?: Tree): Shown {
  const marked = other ? tree.difference(other) : new Set<number>();
  return { label, tree, marked, key: JSON.stringify([label, tree.shape, [...marked]]) };
}

function picturesOf(trial: Trial | null, shown: number, compared: number | null): Shown[] {
  const label = (reading: number) => `Derivation of reading ${reading + 1}`;
  const first = trial?.readings[shown];
  if (!first) {
    return trial?.pieces.length ? [pictureOf("The largest pieces", new Tree(trial.pieces))] : [];
  }
  const second = compared === null ? undefined : trial.readings[compared];
  if (compared === null || !second) {
    return [pictureOf(label(shown), new Tree(first.steps))];
  }
  const [one, other] = new Tree(first.steps).narrowed(new Tree(second.steps));
  return [pictureOf(label(shown), one, other), pictureOf(label(compared), other, one)];
}

/** A step in full, whatever the picture leaves out. */
function Details({ picture: { tree, marked }, at }: { picture: Shown; at: number }) {
  const step = tree.steps[at];
  return (
    step && (
      <>
        <bdi>{tree.words(at).join(" ")}</bdi> : <code>{step.category}</code>
        {step.meaning !== null && <code class="meaning"> {`{ ${step.meaning} }`}</code>}
        {step.premises > 0 && ` by ${step.rule}`}
        {marked.has(at) && ", in this reading only"}
      </>
    )
  );
}

interface Props {
  trial: Trial | null;
  shown: number;
  compared: number | null;
}

export function Derivations({ trial, shown, compared }: Props) {
  const [view, setView] = useState(FIRST_VIEW);
  const [room, setRoom] = useState<number>();
  const [folds, setFolds] = useState<Record<string, number[]>>({});
  const [visited, setVisited] = useState<Spot>();
  const [pointed, setPointed] = useState<Spot>();
  const pictures = useMemo(() => picturesOf(trial, shown, compared), [trial, shown, compared]);
  const [first, second] = pictures;
  if (!trial || !first) {
    return null;
  }
  const zoom = view.layout === "fit" ? 1 : view.zoom;
  const wrapped = (pixels: number) => Math.max(1, Math.floor((pixels - CAPTION) / zoom / GRAIN)) * GRAIN;
  const spot = pointed ?? visited;
  const detailed = pictures.find(({ key }) => key === spot?.key);
  const hasCaptions = pictures.length > 1 || trial.pieces.length > 0;
  const look = ({ label, tree, marked, key }: Shown): Look => ({
    calculus: trial.calculus,
    steps: tree.steps,
    folded: folds[key] ?? tree.phrasesWithout(marked),
    features: view.features,
    meanings: view.meanings,
    width: view.layout === "wrap" && room !== undefined ? wrapped(room) : null,
    marked: [...marked],
    caption: hasCaptions ? label : null,
  });
  const sheet = { ...look(first), compared: second && look(second) };
  return (
    <section class={`derivations ${view.layout}`}>
      <Toolbar view={{ ...view, zoom }} sheet={sheet} onChange={setView} />
      <Viewport
        onResize={setRoom}
        onZoom={(zooming) => {
          setView((before) => zoomed(before, zooming));
        }}
      >
        {pictures.length > 1 && (
          <p class="remark">
            {pictures.some(({ marked }) => marked.size > 0) ? (
              <>
                The readings differ only in “<bdi>{first.tree.words(0).join(" ")}</bdi>”.
              </>
            ) : (
              "The two readings are drawn alike."
            )}
          </p>
        )}
        {room !== undefined &&
          pictures.map((picture) => (
            <div key={picture.key}>
              {hasCaptions && (
                <h2>
                  {picture.label}
                  {picture.marked.size > 0 && <mark>only in this reading</mark>}
                </h2>
              )}
              <Picture
                label={picture.label}
                tree={picture.tree}
                marked={picture.marked}
                look={look(picture)}
                zoom={zoom}
                onFold={(folded) => {
                  setFolds({ ...folds, [picture.key]: folded });
                }}
                onVisit={(step) => {
                  setVisited(spotIn(picture, step));
                  setPointed(undefined);
                }}
                onPoint={(step) => {
                  const next = spotIn(picture, step);
                  setPointed((before) => (before?.key === next?.key && before?.step === step ? before : next));
                }}
              />
            </div>
          ))}
      </Viewport>
      <p id="details" aria-live="polite">
        {detailed && spot ? (
          <Details picture={detailed} at={spot.step} />
        ) : (
          <span class="remark">
            A word leads to its entry, and a phrase's category folds it. Click, or use the arrow keys and Enter.
          </span>
        )}
      </p>
    </section>
  );
}
