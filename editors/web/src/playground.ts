// The entry point: the editor, the panel, and the buttons above them.

import { EditorView } from "@codemirror/view";
import type { InitializeResult } from "vscode-languageserver-protocol";
import { decode, encode } from "../../vscode/src/bytes";
import { Connection } from "../../vscode/src/hosted/connection";
import { inBrowser } from "../../vscode/src/hosted/in-browser";
import type { Built, Imported } from "../../vscode/src/protocol";
import { colours } from "./colours";
import { editing } from "./editing";
import { fragmentOf, workOf } from "./links";
import { download, element, notify } from "./page";
import { Panel } from "./panel";
import { showProblems } from "./problems";
import * as shelf from "./shelf";
import { Source } from "./source";

/** The build supplies them, the one to start with first. */
declare const EXAMPLES: [shelf.Work, ...shelf.Work[]];

const INTRODUCTION = {
  capabilities: {
    workspace: { workspaceEdit: { documentChanges: true } },
    textDocument: { codeAction: { codeActionLiteralSupport: {} } },
  },
  initializationOptions: { notifyAnalysed: true },
};
const SHOWN_WARNINGS = 20;

class Playground {
  private work = EXAMPLES[0];
  /** Its text as the shelf last had it. */
  private kept = "";
  private readonly panel: Panel;
  private readonly menu = element("grammars", HTMLSelectElement);

  constructor(
    private readonly source: Source,
    private readonly tokenTypes: string[],
  ) {
    this.panel = new Panel(source, element("panel", HTMLIFrameElement));
    showProblems(source, element("problems", HTMLElement));
    this.menu.onchange = () => {
      const example = EXAMPLES[this.menu.selectedIndex - (this.menu.length - EXAMPLES.length)];
      this.open(example ?? shelf.load(this.menu.value) ?? this.work);
    };
  }

  open(work: shelf.Work): void {
    this.work = work;
    this.kept = work.text;
    notify("");
    this.save({});
    const saver = EditorView.updateListener.of(({ docChanged, state }) => {
      if (docChanged) {
        this.save({ text: state.doc.toString() });
      }
    });
    this.source.show(work.text, [editing(this.source), colours(this.source, this.tokenTypes), saver]);
    this.panel.show(this.work.name, { sentence: work.sentence, goal: work.goal }, this.save.bind(this));
  }

  /** Opens the grammar in the address, or else the last one. */
  async arrive(): Promise<void> {
    const { hash, pathname } = location;
    const linked = hash ? await workOf(hash).catch(() => undefined) : undefined;
    // Otherwise a reload would put the link's text in the place of later edits.
    history.replaceState(null, "", pathname);
    this.open(linked ?? shelf.last() ?? EXAMPLES[0]);
    if (hash && !linked) {
      notify("That link is damaged or cut short, so it was not opened.");
    }
  }

  async share(): Promise<void> {
    const link = location.origin + location.pathname + (await fragmentOf(this.work));
    try {
      await navigator.clipboard.writeText(link);
      notify("Copied a link that holds this grammar and its sentence.");
    } catch {
      notify(`Copy this link: ${link}`);
    }
  }

  downloadSource(): void {
    download(this.work.name, this.work.text);
  }

  async build(): Promise<void> {
    const built = await this.source.ask<Built>("cgc/build", {});
    if (built?.bytes) {
      download(`${this.work.name.replace(/\.cg$/i, "")}.cgb`, decode(built.bytes));
    }
    notify(built ? `${built.bytes ? "Built with" : "Nothing was built:"} ${built.tally}.` : "");
  }

  async import(given: File[]): Promise<void> {
    const files: Record<string, string> = {};
    for (const file of given) {
      files[file.name] = encode(new Uint8Array(await file.arrayBuffer()));
    }
    const names = "grammar.xml" in files ? ["grammar.xml"] : Object.keys(files);
    const imported = names[0] && (await this.source.server.request<Imported>("cgc/import", { files, names }));
    if (!imported) {
      return;
    }
    const { text, refusal, notes, warnings } = imported;
    if (text !== null) {
      this.open({ name: `${names[0]?.replace(/\.[^.]*$/, "") ?? ""}.cg`, text, sentence: "", goal: "" });
    }
    const more = warnings.length > SHOWN_WARNINGS ? [`and ${warnings.length - SHOWN_WARNINGS} more`] : [];
    notify([refusal ?? [], notes, warnings.slice(0, SHOWN_WARNINGS), more].flat().join("\n"));
  }

  forget(): void {
    if (confirm(`Delete ${this.work.name} from this browser?`)) {
      shelf.forget(this.work.name);
      this.open(shelf.load(shelf.names()[0] ?? "") ?? EXAMPLES[0]);
    }
  }

  private save(change: Partial<shelf.Work>): void {
    this.work = { ...this.work, ...change };
    try {
      this.work = shelf.keep(this.work, this.kept);
      this.kept = this.work.text;
    } catch {
      notify("This browser cannot keep this grammar. Download its source before you leave.");
    }
    const group = (label: string, names: string[]) => {
      const made = Object.assign(document.createElement("optgroup"), { label });
      made.append(...names.map((name) => new Option(name)));
      return made;
    };
    const own = group("Your grammars", [...new Set([...shelf.names(), this.work.name])]);
    this.menu.replaceChildren(own, group("Examples", EXAMPLES.map(({ name }) => name)));
    this.menu.value = this.work.name;
  }
}

function wire(playground: Playground): void {
  const files = element("files", HTMLInputElement);
  const buttons: Record<string, () => unknown> = {
    open: files.click.bind(files),
    share: playground.share.bind(playground),
    source: playground.downloadSource.bind(playground),
    build: playground.build.bind(playground),
    forget: playground.forget.bind(playground),
  };
  for (const [id, act] of Object.entries(buttons)) {
    element(id, HTMLButtonElement).onclick = act;
  }
  files.onchange = () => {
    void playground.import([...(files.files ?? [])]);
    files.value = "";
  };
  const onFiles = (event: DragEvent) => {
    if (event.dataTransfer?.types.includes("Files")) {
      event.preventDefault();
      // The editor would paste the file's text.
      event.stopPropagation();
      void playground.import([...event.dataTransfer.files]);
    }
  };
  addEventListener("dragover", onFiles, true);
  addEventListener("drop", onFiles, true);
  addEventListener("hashchange", () => void playground.arrive());
}

async function start(): Promise<void> {
  notify("Loading…");
  const response = await fetch("cgc.wasm");
  const server = new Connection(await WebAssembly.compile(await response.arrayBuffer()), inBrowser("browser-worker.js"));
  server.on("window/showMessage", ({ message }: { message: string }) => {
    notify(message);
  });
  const introduced = await server.request<InitializeResult>("initialize", INTRODUCTION);
  const tokenTypes = introduced?.capabilities.semanticTokensProvider?.legend.tokenTypes ?? [];
  const playground = new Playground(new Source(server, element("editor", HTMLElement)), tokenTypes);
  wire(playground);
  await playground.arrive();
  // Browsers allow this only over HTTPS, and the playground works without it.
  if ("serviceWorker" in navigator) {
    await navigator.serviceWorker.register("offline.js").catch(() => undefined);
  }
}

start().catch((error: unknown) => {
  notify(`The playground could not start: ${String(error)}`);
});
