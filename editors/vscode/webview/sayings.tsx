// The sentences that have one meaning.

import { useAnswer } from "./editor";
import { SentenceList } from "./samples";

/** The search waits until typing has paused this long, in milliseconds. */
const PAUSE = 200;

interface Props {
  meaning: string;
  goal: string;
  revision: number;
  onTry: (sentence: string) => void;
}

export function Sayings({ meaning, goal, revision, onTry }: Props) {
  const { answer, isCurrent } = useAnswer("say", { meaning, goal }, revision, PAUSE);
  let remark = isCurrent ? "The grammar cannot be read." : "Searching…";
  if (answer) {
    const all = answer.hasMore ? "These are the first sentences" : "These are all the sentences";
    remark = answer.note ? `Note: ${answer.note}.` : `${all} with this meaning.`;
  }
  return (
    <section aria-label="Sentences with this meaning">
      <p role="status" class="remark">
        {remark}
      </p>
      <SentenceList sentences={answer?.sentences ?? []} isBusy={!isCurrent} {...{ goal, revision, onTry }} />
    </section>
  );
}
