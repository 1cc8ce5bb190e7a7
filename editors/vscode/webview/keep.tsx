// The buttons that make a sentence a test.

import type { Keyword, Phrase } from "../src/protocol";
import { send } from "./editor";

interface Props {
  phrase: Phrase;
  kept: Keyword | null;
  labels: Record<Keyword, string>;
  disabled?: boolean;
}

export function KeepButtons({ phrase, kept, labels, disabled }: Props) {
  return (
    <span class="keep">
      {(["accept", "reject"] as const).map((keyword) => (
        <button
          key={keyword}
          aria-pressed={kept === keyword}
          title={
            kept === keyword ? "The grammar has this test" : `Write this into the grammar as a test: ${keyword} "…"`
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
