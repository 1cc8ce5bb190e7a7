// The panel of the VS Code extension, in a frame, and the answers to its calls.

import type { Answer, Call, FromPage, Name, Params, SavedPage, ToPage } from "../../vscode/src/messages";
import type { Phrase, Sheet } from "../../vscode/src/protocol";
import { download, notify } from "./page";
import { URI, type Source } from "./source";

export interface Bridge {
  postMessage(message: FromPage): void;
  getState(): SavedPage;
  setState(saved: SavedPage): void;
}

type Handlers = { [Called in Name]: (params: Params<Called>) => Promise<Answer<Called>> | null };

function handlers(source: Source, signal: AbortSignal): Handlers {
  const ask = <Result>(method: string, params: object) => source.ask<Result>(method, params, signal);
  const exported = async (sheet: Sheet, format: string) =>
    (await source.server.request<string>("cgc/exportSteps", { ...sheet, format })) ?? "";
  return {
    try: ({ phrase, most }) => phrase && ask("cgc/trySentence", { ...phrase, most }),
    repair: (phrase) => ask("cgc/repairSentence", phrase),
    samples: (params) => ask("cgc/samples", params),
    say: (params) => ask("cgc/say", params),
    draw: (look) => source.server.request("cgc/drawSteps", look, signal),
    keep: async (params) => {
      source.apply(await ask("cgc/keepSentence", params));
      return null;
    },
    apply: (edit) => {
      source.apply(edit);
      return null;
    },
    choose: () => null,
    reveal: ({ range }) => {
      source.reveal(range);
      return null;
    },
    saveSvg: async (sheet) => {
      download("derivation.svg", await exported(sheet, "svg"));
      return null;
    },
    copyLatex: async (sheet) => {
      const latex = await exported(sheet, "latex");
      await navigator.clipboard.writeText(latex);
      const warning = await source.server.request<string>("cgc/latexWarning", { latex });
      notify(`Copied the derivation as LaTeX. ${warning ?? ""}`);
      return null;
    },
  };
}

export class Panel {
  private readonly calls = new Map<number, AbortController>();

  constructor(
    private readonly source: Source,
    private readonly frame: HTMLIFrameElement,
  ) {
    source.server.on("cgc/analysed", () => {
      this.post({ kind: "changed" });
    });
  }

  /** Starts the page afresh. `onPhrase` hears of each sentence that the user tries. */
  show(name: string, phrase: Phrase, onPhrase: (phrase: Phrase) => void): void {
    const file = { uri: URI, name };
    const bridge: Bridge = {
      getState: () => ({ file, phrase, tab: "sentence" }),
      setState: (saved) => {
        onPhrase(saved.phrase);
      },
      postMessage: (message) => {
        if (message.kind === "ready") {
          this.post({ kind: "shown", file, purpose: null });
        } else if (message.kind === "cancel") {
          this.calls.get(message.id)?.abort();
        } else {
          void this.serve(message);
        }
      },
    };
    for (const call of this.calls.values()) {
      call.abort();
    }
    Object.assign(this.frame, { bridge }).contentWindow?.location.replace("panel.html");
  }

  private post(message: ToPage): void {
    this.frame.contentWindow?.postMessage(message);
  }

  private async serve<Called extends Name>({ id, name, params }: Call<Called>): Promise<void> {
    const call = new AbortController();
    this.calls.set(id, call);
    const answer = await handlers(this.source, call.signal)[name](params);
    if (!call.signal.aborted) {
      this.post({ kind: "answer", id, answer });
    }
    this.calls.delete(id);
  }
}
