// The list of a sentence's readings, in which one is chosen and another may be compared with it.

import type { Trial } from "../src/protocol";

export interface Choice {
  shown: number;
  compared: number | null;
}

interface Props {
  trial: Trial;
  choice: Choice;
  onChoose: (choice: Choice) => void;
  onMore: () => void;
}

export function ReadingList({ trial, choice: { shown, compared }, onChoose, onMore }: Props) {
  return (
    <div class="readings" role="radiogroup" aria-label="Readings">
      {trial.readings.map(({ meaning, score }, at) => (
        <div key={at} class={at === shown || at === compared ? "reading chosen" : "reading"}>
          <label title={meaning ?? undefined}>
            <input
              type="radio"
              name="reading"
              aria-label={`Reading ${at + 1}`}
              aria-describedby={`meaning-${at}`}
              checked={at === shown}
              onChange={() => {
                onChoose({ shown: at, compared: compared === at ? shown : compared });
              }}
            />
            <span class="number">{at + 1}</span>
            <code id={`meaning-${at}`}>{meaning ?? "Its meaning is too large, or has no normal form."}</code>
          </label>
          {score !== null && <span class="score">score {score}</span>}
          {at !== shown && (
            <button
              class="small"
              aria-label={`Compare with reading ${at + 1}`}
              aria-pressed={at === compared}
              onClick={() => {
                onChoose({ shown, compared: at === compared ? null : at });
              }}
            >
              Compare
            </button>
          )}
        </div>
      ))}
      {trial.hasMore && (
        <button
          class="link"
          onClick={({ currentTarget }) => {
            // The button may go once the readings have come.
            currentTarget.parentElement?.querySelector<HTMLElement>(":checked")?.focus({ preventScroll: true });
            onMore();
          }}
        >
          More readings
        </button>
      )}
    </div>
  );
}
