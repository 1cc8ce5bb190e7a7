// The box for a sentence, and all that is known of it.

import { useEffect, useRef, useState } from "preact/hooks";
import type { Phrase, Trial } from "../src/protocol";
import { Derivations } from "./derivations";
import { useAnswer } from "./editor";
import { KeepButtons } from "./keep";
import { ProblemView } from "./problem";
import { ReadingList } from "./readings";
import { Sayings } from "./sayings";

/** How long typing must pause before the sentence is parsed, and before repairs are sought, in milliseconds. */
const PAUSE = { parsing: 80, repairing: 300 };
const FIRST = { shown: 0, compared: null as number | null, most: 5 };

function finding({ status, count, isUpperBound }: Trial): string {
  switch (status) {
    case "accepted":
      if (count === null) {
        return "At least 1 reading";
      }
      return `${isUpperBound ? "At most " : ""}${count} ${count === "1" ? "reading" : "readings"}`;
    case "rejected":
      return "No derivation";
    case "unknown-word":
      return "Unknown word";
    case "gave-up":
      return "The search gave up";
    case "unreadable":
      return "The category cannot be read";
  }
}

function verdict(trial: Trial): string {
  const ofTest = { passed: "", failed: "; its test fails", errored: "; its test cannot run" };
  return finding(trial) + (trial.verdict ? ofTest[trial.verdict] : "");
}

function onFieldKey(event: KeyboardEvent & { currentTarget: HTMLInputElement | HTMLTextAreaElement }): void {
  const isCommand = navigator.userAgent.includes("Macintosh") ? event.metaKey : event.ctrlKey;
  if (event.key === "Enter" && !event.isComposing) {
    event.preventDefault();
  } else if (event.key.toLowerCase() === "a" && isCommand && !event.altKey && !event.shiftKey) {
    // VS Code would select all a moment later, and with it what has been typed since.
    event.preventDefault();
    event.stopPropagation();
    event.currentTarget.select();
  }
}

interface Props {
  phrase: Phrase;
  /** Whether the phrase is that of a test in the editor, and changes with it. */
  followsTest: boolean;
  revision: number;
  onAsk: (phrase: Phrase) => void;
  onFollow: (phrase: Phrase) => void;
}

export function SentenceTab({ phrase, followsTest, revision, onAsk, onFollow }: Props) {
  // What was chosen among the readings holds for one phrase.
  const key = JSON.stringify(phrase);
  const [chosen, setChosen] = useState({ ...FIRST, key });
  const choice = chosen.key === key ? chosen : { ...FIRST, key };

  const [wantsParaphrases, setWantsParaphrases] = useState(false);

  const isMeaning = !followsTest && phrase.sentence.trimStart().startsWith("{");
  const isEmpty = isMeaning || (!followsTest && phrase.sentence.trim() === "");
  const params = { phrase: followsTest ? null : phrase, most: choice.most };
  const { answer, isCurrent } = useAnswer("try", isEmpty ? null : params, revision, PAUSE.parsing);
  useEffect(() => {
    if (followsTest && isCurrent && answer) {
      onFollow({ sentence: answer.sentence, goal: answer.goal });
    }
  }, [answer]);
  // While a test is being retyped its last picture stays, faded.
  const last = useRef(answer);
  last.current = isEmpty ? null : (answer ?? last.current);
  const trial = last.current;

  const fails = answer?.status === "rejected" || answer?.status === "unknown-word";
  const wantsRepairs = isCurrent && (answer?.verdict === "failed" || (fails && answer.kept !== "reject"));
  const repairs = useAnswer("repair", wantsRepairs ? phrase : null, revision, PAUSE.repairing);
  const mending = repairs.isCurrent ? repairs.answer : null;
  const problem = mending?.problem ?? trial?.problem;

  const count = trial?.readings.length ?? 0;
  const shown = Math.max(0, Math.min(choice.shown, count - 1));
  const compared =
    choice.compared !== null && choice.compared < count && choice.compared !== shown ? choice.compared : null;
  const meaning = isMeaning ? phrase.sentence : trial?.readings[shown]?.meaning;
  const sayings = meaning && (
    <Sayings
      {...{ meaning, revision }}
      goal={phrase.goal}
      onTry={(sentence) => {
        onAsk({ ...phrase, sentence });
      }}
    />
  );
  let status = "";
  if (answer) {
    status = verdict(answer);
  } else if (!isEmpty) {
    const missing = followsTest ? "There is no complete test on this line" : "The grammar cannot be read";
    status = isCurrent ? missing : "Parsing…";
  }
  return (
    <>
      <textarea
        id="sentence"
        aria-label="Sentence"
        placeholder="Type a sentence, or a { meaning }"
        dir="auto"
        rows={1}
        spellcheck={false}
        value={phrase.sentence}
        onKeyDown={onFieldKey}
        onInput={(event) => {
          onAsk({ ...phrase, sentence: event.currentTarget.value });
        }}
      />
      <div class="row">
        <span role="status" class={`verdict ${answer?.status ?? ""} ${answer?.verdict ?? ""}`} aria-busy={!isCurrent}>
          {status}
        </span>
        <label title="The category that the words should have, if not that of sentences">
          as
          <input
            class="goal"
            aria-label="Category"
            placeholder="sentence"
            spellcheck={false}
            value={phrase.goal}
            onKeyDown={onFieldKey}
            onInput={(event) => {
              onAsk({ ...phrase, goal: event.currentTarget.value });
            }}
          />
        </label>
        <KeepButtons
          phrase={phrase}
          kept={answer?.kept ?? null}
          verdict={answer?.verdict ?? null}
          labels={{ accept: "Keep as accept", reject: "Keep as reject" }}
          disabled={isMeaning || phrase.sentence.trim() === "" || answer?.status === "unreadable"}
        />
      </div>
      {isMeaning && sayings}
      {isEmpty && !isMeaning && (
        <p class="remark">Its readings appear here as you type, and follow your edits of the grammar.</p>
      )}
      <div class="result" hidden={!trial} aria-busy={!isCurrent || !answer}>
        {problem && (
          <ProblemView problem={problem} repairs={mending?.repairs ?? []} onAsk={followsTest ? undefined : onAsk} />
        )}
        {trial?.caveat && !problem && <p class="remark">Note: {trial.caveat}.</p>}
        {trial && count > 0 && (
          <ReadingList
            trial={trial}
            choice={{ shown, compared }}
            onChoose={(next) => {
              setChosen({ ...choice, ...next });
            }}
            onMore={() => {
              setChosen({ ...choice, most: choice.most * 4 });
            }}
          />
        )}
        <Derivations trial={trial} shown={shown} compared={compared} />
        {!isMeaning && sayings && (
          <details
            class="paraphrases"
            open={wantsParaphrases}
            onToggle={({ currentTarget }) => {
              setWantsParaphrases(currentTarget.open);
            }}
          >
            <summary>Paraphrases</summary>
            {wantsParaphrases && sayings}
          </details>
        )}
      </div>
    </>
  );
}
