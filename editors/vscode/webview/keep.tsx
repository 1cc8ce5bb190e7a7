// The buttons that make a sentence a test.

import type { Kept, Keyword, Phrase } from "../src/protocol";
import { send } from "./editor";

const TITLES = {
  passed: "The grammar has this test, and it passes",
  failed: "The grammar has this test, and it fails",
  errored: "The grammar has this test, and an error that keeps it from running",
};

interface Props extends Kept {
  phrase: Phrase;
  labels: Record<Keyword, string>;
  disabled?: boolean;
}

export function KeepButtons({ phrase, kept, verdict, labels, disabled }: Props) {
  return (
    <span class="keep">
      {(["accept", "reject"] as const).map((keyword) => (
        <button
          key={keyword}
          aria-pressed={kept === keyword}
          class={(kept === keyword && verdict) || undefined}
          title={
            kept === keyword && verdict ? TITLES[verdict] : `Write this into the grammar as a test: ${keyword} "…"`
          }
          disabled={disabled}
          onClick={() => send("keep", { ...phrase, keyword })}
        >
          {labels[keyword]}
        </button>
      ))}
    </span>
  );
}
