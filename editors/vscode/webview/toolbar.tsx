// How derivations are shown, and the controls for that.

import type { Sheet } from "../src/protocol";
import { send } from "./editor";

const LAYOUTS = { wrap: "Wrap", fit: "Fit", scroll: "Scroll" };
const ZOOMS = [0.25, 0.35, 0.5, 0.65, 0.8, 0.9, 1, 1.15, 1.3, 1.5, 2, 3];

export interface View {
  features: boolean;
  meanings: boolean;
  /** What becomes of a picture that is too wide. */
  layout: keyof typeof LAYOUTS;
  zoom: number;
}

export const FIRST_VIEW: View = { features: true, meanings: false, layout: "wrap", zoom: 1 };

export type Zooming = "in" | "out" | "reset";

export function zoomed(view: View, zooming: Zooming): View {
  const zoom = zooming === "reset" ? 1 : (ZOOMS[ZOOMS.indexOf(view.zoom) + (zooming === "in" ? 1 : -1)] ?? view.zoom);
  return { ...view, zoom, layout: view.layout === "fit" ? "scroll" : view.layout };
}

interface Props {
  view: View;
  /** What is saved or copied. */
  sheet: Sheet;
  onChange: (view: View) => void;
}

export function Toolbar({ view, sheet, onChange }: Props) {
  const toggle = (name: "features" | "meanings", label: string) => (
    <label>
      <input
        type="checkbox"
        checked={view[name]}
        onChange={() => {
          onChange({ ...view, [name]: !view[name] });
        }}
      />
      {label}
    </label>
  );
  const zoom = (zooming: Zooming, label: string, text: string) => (
    <button
      class="small"
      aria-label={label}
      title={label}
      onClick={() => {
        onChange(zoomed(view, zooming));
      }}
    >
      {text}
    </button>
  );
  return (
    <div class="row toolbar" role="group" aria-label="Picture">
      {toggle("features", "Features")}
      {toggle("meanings", "Meanings")}
      <select
        aria-label="Layout"
        title="What becomes of a picture that is too wide"
        value={view.layout}
        onChange={(event) => {
          onChange({ ...view, layout: event.currentTarget.value as View["layout"] });
        }}
      >
        {Object.entries(LAYOUTS).map(([name, label]) => (
          <option key={name} value={name}>
            {label}
          </option>
        ))}
      </select>
      <span class="zoom">
        {zoom("out", "Zoom out", "−")}
        {zoom("reset", "Actual size", `${Math.round(view.zoom * 100)}%`)}
        {zoom("in", "Zoom in", "+")}
      </span>
      <span class="exports">
        <button class="small" onClick={() => send("saveSvg", sheet)}>
          Save SVG
        </button>
        <button class="small" onClick={() => send("copyLatex", sheet)}>
          Copy LaTeX
        </button>
      </span>
    </div>
  );
}
