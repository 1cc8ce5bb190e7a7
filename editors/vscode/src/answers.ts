// What the extension does for each call of the panel's page.

import * as vscode from "vscode";
import { apply, reveal } from "./documents";
import type { FollowedTest } from "./followed-test";
import type { Answer, Call, Name, Params } from "./messages";
import { notify } from "./notices";
import type { Sheet, Trial, WorkspaceEdit } from "./protocol";
import type { Server } from "./server";

/** What the panel is about. */
export interface Subject {
  uri: vscode.Uri;
  test?: FollowedTest;
}

type Handlers = { [Called in Name]: (params: Params<Called>) => Promise<Answer<Called>> };

let lastTurn: Promise<unknown> = Promise.resolve();

/** Runs `work` after all that came before it, so that the second half of a double click sees what the first did. */
function inTurn<Result>(work: () => Promise<Result>): Promise<Result> {
  const turn = lastTurn.then(work, work);
  lastTurn = turn;
  return turn;
}

function handlers(server: Server, { uri, test }: Subject, token: vscode.CancellationToken): Handlers {
  const ask = <Result>(method: string, params: object) => server.about<Result>(uri, method, params, token);
  const exported = (sheet: Sheet, format: string) => server.request<string>("cgc/exportSteps", { ...sheet, format });
  const change = async (edit: WorkspaceEdit | null) => {
    if (edit && !(await apply(edit))) {
      notify("Warning", "The grammar could not be changed, or has changed meanwhile. Try again.");
    }
    return null;
  };
  return {
    try: async ({ phrase, most }) => {
      if (phrase || !test) {
        return phrase && ask("cgc/trySentence", { ...phrase, most });
      }
      const trial = await ask<Trial>("cgc/trySentence", { position: { line: test.line, character: 0 }, most });
      test.sentence = trial?.sentence ?? test.sentence;
      return trial;
    },
    repair: (phrase) => ask("cgc/repairSentence", phrase),
    samples: (params) => ask("cgc/samples", params),
    say: (params) => ask("cgc/say", params),
    draw: (params) => server.request("cgc/drawSteps", params, token),
    keep: (params) => inTurn(async () => change(await ask("cgc/keepSentence", params))),
    apply: async (edit) => {
      await change(edit);
      // This ticks a step of the tour.
      await vscode.commands.executeCommand("setContext", "cgc.hasRepaired", true);
      return null;
    },
    choose: (main) => server.choose(vscode.Uri.parse(main)).then(() => null),
    reveal: (location) => reveal(location).then(() => null),
    saveSvg: async (sheet) => {
      const folder = uri.scheme === "untitled" ? undefined : vscode.Uri.joinPath(uri, "..");
      const defaultUri = folder && vscode.Uri.joinPath(folder, "derivation.svg");
      const svg = await exported(sheet, "svg");
      const target = svg && (await vscode.window.showSaveDialog({ defaultUri, filters: { SVG: ["svg"] } }));
      if (target) {
        await vscode.workspace.fs.writeFile(target, new TextEncoder().encode(svg));
        notify("Information", `Saved ${vscode.workspace.asRelativePath(target)}.`);
      }
      return null;
    },
    copyLatex: async (sheet) => {
      const latex = await exported(sheet, "latex");
      if (latex !== null) {
        await vscode.env.clipboard.writeText(latex);
        const warning = await server.request<string>("cgc/latexWarning", { latex });
        notify(warning ? "Warning" : "Information", `Copied the derivation as LaTeX. ${warning ?? ""}`.trim());
      }
      return null;
    },
  };
}

export function answer<Called extends Name>(
  server: Server,
  subject: Subject,
  { name, params }: Call<Called>,
  token: vscode.CancellationToken,
): Promise<Answer<Called>> {
  return handlers(server, subject, token)[name](params);
}
