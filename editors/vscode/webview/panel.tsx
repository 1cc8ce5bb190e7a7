// The page of the panel: one tab to try a sentence, and one for the sentences that the grammar generates.

import { render } from "preact";
import { useEffect, useState } from "preact/hooks";
import type { NamedFile } from "../src/messages";
import type { Phrase } from "../src/protocol";
import { editor, listen, send } from "./editor";
import { SampleList } from "./samples";
import { SentenceTab } from "./sentence";

const TABS = { sentence: "Sentence", samples: "Samples" };
type Tab = keyof typeof TABS;

/** Which grammar answers, with a choice if several have the file, and where tests go. */
function Whereabouts({ file, grammars }: { file: NamedFile; grammars: NamedFile[] }) {
  const [grammar] = grammars;
  const inOrder = [...grammars].sort((one, other) => one.name.localeCompare(other.name));
  return (
    <span class="file">
      <span title="The file that tests are added to">{file.name}</span>
      {grammar && grammar.uri !== file.uri && " in "}
      {grammar && grammar.uri !== file.uri && grammars.length === 1 && grammar.name}
      {grammar && grammars.length > 1 && (
        <select aria-label="Grammar" value={grammar.uri} onChange={(event) => send("choose", event.currentTarget.value)}>
          {inOrder.map(({ uri, name }) => (
            <option key={uri} value={uri}>
              {name}
            </option>
          ))}
        </select>
      )}
    </span>
  );
}

const saved = editor.getState();

function Panel() {
  const [file, setFile] = useState<NamedFile>();
  const [grammars, setGrammars] = useState<NamedFile[]>([]);
  const [tab, setTab] = useState<Tab>(saved?.tab ?? "sentence");
  const [phrase, setPhrase] = useState<Phrase>(saved?.phrase ?? { sentence: "", goal: "" });
  const [followsTest, setFollowsTest] = useState(false);
  const [revision, setRevision] = useState(0);
  // A new object each time, so that asking twice for one element moves the focus twice.
  const [focus, setFocus] = useState<{ id: string }>();

  useEffect(() => {
    const stop = listen((message) => {
      if (message.kind === "shown") {
        const { purpose } = message;
        setFile(message.file);
        setGrammars([]);
        setFollowsTest(purpose === "test");
        if (purpose !== null) {
          setTab(purpose === "samples" ? "samples" : "sentence");
        }
        if (purpose === "sentence" || purpose === "samples") {
          setFocus({ id: purpose === "sentence" ? "sentence" : "samples-tab" });
        }
      }
      if (message.kind === "grammars") {
        setGrammars(message.grammars);
      } else if (message.kind !== "answer") {
        setRevision((before) => before + 1);
      }
    });
    editor.postMessage({ kind: "ready" });
    return stop;
  }, []);
  useEffect(() => {
    if (file) {
      editor.setState({ file, phrase, tab });
    }
  }, [file, phrase, tab]);
  useEffect(() => focus && document.getElementById(focus.id)?.focus(), [focus]);

  const ask = (asked: Phrase) => {
    setPhrase(asked);
    setFollowsTest(false);
  };
  const open = (chosen: Tab, id: string) => {
    setTab(chosen);
    setFocus({ id });
  };
  const other = tab === "sentence" ? "samples" : "sentence";
  return (
    file !== undefined && (
      <>
        <header>
          <div
            role="tablist"
            onKeyDown={({ key }) => {
              if (key === "ArrowLeft" || key === "ArrowRight") {
                open(other, `${other}-tab`);
              }
            }}
          >
            {(Object.keys(TABS) as Tab[]).map((name) => (
              <button
                key={name}
                id={`${name}-tab`}
                role="tab"
                aria-selected={tab === name}
                tabIndex={tab === name ? 0 : -1}
                onClick={() => {
                  setTab(name);
                }}
              >
                {TABS[name]}
              </button>
            ))}
          </div>
          <Whereabouts file={file} grammars={grammars} />
        </header>
        <div role="tabpanel" aria-labelledby="sentence-tab" hidden={tab !== "sentence"}>
          <SentenceTab {...{ phrase, followsTest, revision }} onAsk={ask} onFollow={setPhrase} />
        </div>
        <div role="tabpanel" aria-labelledby="samples-tab" hidden={tab !== "samples"}>
          <SampleList
            isShown={tab === "samples"}
            revision={revision}
            onTry={(sentence) => {
              ask({ sentence, goal: "" });
              open("sentence", "sentence");
            }}
          />
        </div>
      </>
    )
  );
}

render(<Panel />, document.body);
