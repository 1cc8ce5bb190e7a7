// Sentences that the grammar generates.

import { useState } from "preact/hooks";
import type { Phrase, Sample } from "../src/protocol";
import { useAnswer } from "./editor";
import { KeepButtons } from "./keep";
import { ProblemView } from "./problem";

const LENGTHS = [3, 4, 5, 6, 8, 10, 12, 16, 20];
/** Generating waits until typing in the grammar has paused this long, in milliseconds. */
const PAUSE = 200;

/** Why the test of a sample fails, and what would mend it. */
function Failure({ phrase, revision }: { phrase: Phrase; revision: number }) {
  const { answer, isCurrent } = useAnswer("repair", phrase, revision, PAUSE);
  return answer && <ProblemView problem={answer.problem} repairs={isCurrent ? answer.repairs : []} />;
}

interface ListProps {
  sentences: Sample[];
  goal: string;
  isBusy: boolean;
  revision: number;
  onTry: (sentence: string) => void;
}

/** Sentences that can each be tried, accepted or rejected. */
export function SentenceList({ sentences, goal, isBusy, revision, onTry }: ListProps) {
  return (
    <ul class="samples" aria-busy={isBusy}>
      {sentences.map(({ sentence, kept, verdict }) => (
        <li key={sentence} role="group" aria-label={sentence}>
          <button
            class="link"
            dir="auto"
            title="Show its readings"
            onClick={() => {
              onTry(sentence);
            }}
          >
            {sentence}
          </button>
          <KeepButtons
            phrase={{ sentence, goal }}
            kept={kept}
            verdict={verdict}
            labels={{ accept: "Accept", reject: "Reject" }}
          />
          {verdict === "failed" && <Failure phrase={{ sentence, goal }} revision={revision} />}
        </li>
      ))}
    </ul>
  );
}

interface Props {
  isShown: boolean;
  revision: number;
  onTry: (sentence: string) => void;
}

export function SampleList({ isShown, revision, onTry }: Props) {
  const [seed, setSeed] = useState(1);
  const [longest, setLongest] = useState(6);
  const { answer, isCurrent } = useAnswer("samples", isShown ? { seed, longest } : null, revision, PAUSE);
  let remark = "The grammar generates these. Reject any that it should not.";
  if (!answer) {
    remark = isCurrent ? "The grammar cannot be read." : "Generating…";
  } else if (answer.gaveUpAt !== null) {
    remark = `The search gave up at ${answer.gaveUpAt} words.`;
  } else if (answer.sentences.length === 0) {
    remark = `The grammar has no sentence of up to ${longest} words.`;
  }
  return (
    <>
      <div class="row">
        <button
          class="primary"
          onClick={() => {
            setSeed(seed + 1);
          }}
        >
          Other samples
        </button>
        <label>
          of up to
          <select
            value={longest}
            onChange={(event) => {
              setLongest(Number(event.currentTarget.value));
            }}
          >
            {LENGTHS.map((length) => (
              <option key={length} value={length}>
                {length}
              </option>
            ))}
          </select>
          words
        </label>
      </div>
      <p role="status" class="remark">
        {remark}
      </p>
      <SentenceList sentences={answer?.sentences ?? []} goal="" isBusy={!isCurrent} {...{ revision, onTry }} />
    </>
  );
}
