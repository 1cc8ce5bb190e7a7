// Why a sentence fails, and what would mend it.

import { useRef } from "preact/hooks";
import type { Location, Phrase, Problem, Repair } from "../src/protocol";
import { send } from "./editor";

/** A message of cgc's, which has code between backquotes. */
function Message({ text }: { text: string }) {
  const parts = text.split("`");
  const isPaired = parts.length % 2 === 1;
  return <>{isPaired ? parts.map((part, at) => (at % 2 === 1 ? <code key={at}>{part}</code> : part)) : text}</>;
}

function placeOf({ uri, range }: Location): string {
  return `${decodeURIComponent(uri.slice(uri.lastIndexOf("/") + 1))}, line ${range.start.line + 1}`;
}

interface Props {
  problem: Problem;
  repairs: Repair[];
  /** Given where the sentence is to change with a repair. */
  onAsk?: (phrase: Phrase) => void;
}

export function ProblemView({ problem, repairs, onAsk }: Props) {
  // Once one is taken the others are out of date, and a double click takes only one.
  const taken = useRef<Repair[]>(undefined);
  const mend = ({ edit, phrase }: Repair) => {
    if (taken.current === repairs) {
      return;
    }
    taken.current = repairs;
    if (edit) {
      send("apply", edit);
    }
    if (phrase) {
      onAsk?.(phrase);
    }
    // The button is about to go.
    document.getElementById("sentence")?.focus();
  };
  return (
    <section class="problem" aria-label="Problem">
      <p>
        <strong>
          <Message text={problem.message} />
        </strong>
      </p>
      {problem.notes.map((note) => (
        <p key={note}>
          <Message text={note} />
        </p>
      ))}
      {problem.related.map(({ text, message, location }, at) => (
        <p key={at}>
          <button class="link" onClick={() => send("reveal", location)}>
            <code>{text}</code> in {placeOf(location)}
          </button>
          {": "}
          <Message text={message} />
        </p>
      ))}
      {repairs.length > 0 && (
        <div class="row" role="group" aria-label="Repairs">
          {repairs.map((repair, at) => (
            <button
              key={at}
              class={at === 0 ? "primary" : undefined}
              onClick={() => {
                mend(repair);
              }}
            >
              <Message text={repair.title} />
            </button>
          ))}
        </div>
      )}
    </section>
  );
}
