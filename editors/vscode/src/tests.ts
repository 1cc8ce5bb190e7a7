// The `accept` and `reject` tests in the Test Explorer.

import * as vscode from "vscode";
import type { Range } from "vscode-languageclient";
import { coverageOf, EntryCoverage, type Chosen } from "./coverage";
import { asRange, isSame, nameOf } from "./documents";
import { expectTests } from "./fix-menu";
import type { Verdict } from "./protocol";
import type { Server } from "./server";

interface Listed {
  label: string;
  range: Range;
}

interface Listing {
  uri: string;
  /** The main files of the grammars that have it. */
  grammars: string[];
  tests: Listed[];
}

interface Judged extends Listed {
  grammars: { grammar: string; verdict: Verdict; message: string | null }[];
}

/** How long typing must pause before the list of tests is brought up to date, in milliseconds. */
const PAUSE = 300;

/** Gives each test an id that stays the same when lines move. */
function identified<Test extends Listed>(tests: Test[]): Map<string, Test> {
  const seen = new Map<string, number>();
  return new Map(
    tests.map((test) => {
      const repeats = seen.get(test.label) ?? 0;
      seen.set(test.label, repeats + 1);
      return [`${repeats} ${test.label}`, test];
    }),
  );
}

async function isFolder(uri: vscode.Uri): Promise<boolean> {
  return vscode.workspace.fs.stat(uri).then(
    ({ type }) => (type & vscode.FileType.Directory) !== 0,
    () => false,
  );
}

export class TestExplorer implements vscode.Disposable {
  private readonly controller = vscode.tests.createTestController("cgc", "Grammar tests");
  /** The main file of the grammar that each item at the top is run in. A shared file has an item for each. */
  private readonly grammars = new WeakMap<vscode.TestItem, vscode.Uri>();
  /** For each main file, all files of its grammar as they were last told. */
  private readonly members = new Map<string, string>();
  private readonly timers = new Map<string, NodeJS.Timeout>();
  private readonly subscriptions: { dispose(): unknown }[];

  constructor(private readonly server: Server) {
    // A folder that comes or goes is reported alone, without its files.
    const watcher = vscode.workspace.createFileSystemWatcher("**");
    const later = (uri?: vscode.Uri) => {
      const key = uri?.toString() ?? "";
      clearTimeout(this.timers.get(key));
      expectTests(PAUSE);
      this.timers.set(
        key,
        setTimeout(() => void this.discover(uri), PAUSE),
      );
    };
    const changed = (uri: vscode.Uri) => {
      if (uri.path.endsWith(".cg")) {
        later(uri);
      }
    };
    const created = async (uri: vscode.Uri) => {
      changed(uri);
      if (await isFolder(uri)) {
        later();
      }
    };
    const deleted = (uri: vscode.Uri) => {
      changed(uri);
      if ([...this.controller.items].some(([id]) => id.startsWith(`${uri.toString()}/`))) {
        later();
      }
    };
    const edited = (document: vscode.TextDocument) => {
      if (document.languageId === "cg") {
        later(document.uri);
      }
    };
    const analysed = (uris: vscode.Uri[]) => {
      const main = String(uris[0]);
      // An import has come or gone, so other files have gained or lost a grammar.
      if ((this.members.get(main) ?? main) !== uris.join(" ")) {
        later();
      }
      this.members.set(main, uris.join(" "));
    };
    this.controller.refreshHandler = () => this.discover();
    this.controller.createRunProfile("Run", vscode.TestRunProfileKind.Run, this.run.bind(this), true);
    const covering = this.controller.createRunProfile(
      "Coverage of entries",
      vscode.TestRunProfileKind.Coverage,
      this.run.bind(this),
      true,
    );
    covering.loadDetailedCoverage = (_, file) => Promise.resolve(file instanceof EntryCoverage ? file.details() : []);
    this.subscriptions = [
      this.controller,
      watcher,
      watcher.onDidCreate(created),
      watcher.onDidChange(changed),
      watcher.onDidDelete(deleted),
      server.onStarted(() => this.discover()),
      server.onAnalysed(analysed),
      vscode.workspace.onDidOpenTextDocument(edited),
      vscode.workspace.onDidCloseTextDocument(edited),
      vscode.workspace.onDidChangeTextDocument(({ document }) => {
        edited(document);
      }),
    ];
  }

  dispose(): void {
    this.timers.forEach(clearTimeout);
    vscode.Disposable.from(...this.subscriptions).dispose();
  }

  /** Lists the tests of one file, or of all. */
  private async discover(only?: vscode.Uri): Promise<void> {
    const params = only ? { textDocument: { uri: only.toString() } } : {};
    const listings = await this.server.request<Listing[]>("cgc/listTests", params);
    const files = (listings ?? []).flatMap((listing) => listing.grammars.map((main) => this.fileItem(listing, main)));
    const others = [...this.controller.items].map(([, file]) => file).filter((file) => only && !isSame(only, file.uri));
    this.controller.items.replace([...others, ...files]);
    expectTests(0);
  }

  private fileItem({ uri: written, grammars, tests }: Listing, main: string): vscode.TestItem {
    const uri = vscode.Uri.parse(written);
    const grammar = vscode.Uri.parse(main);
    const isShared = grammars.length > 1;
    const id = isShared ? `${uri.toString()} ${grammar.toString()}` : uri.toString();
    const label = isShared ? `${nameOf(uri)} in ${nameOf(grammar)}` : nameOf(uri);
    const file = this.controller.items.get(id) ?? this.controller.createTestItem(id, label, uri);
    this.grammars.set(file, grammar);
    const items = [...identified(tests)].map(([id, { label, range }]) => {
      const item = file.children.get(id) ?? this.controller.createTestItem(id, label, uri);
      item.range = asRange(range);
      return item;
    });
    file.children.replace(items);
    return file;
  }

  private async run(request: vscode.TestRunRequest, token: vscode.CancellationToken): Promise<void> {
    const run = this.controller.createTestRun(request);
    // A test that has only just been typed may not be in the list yet.
    await this.discover();
    const among = (items: readonly vscode.TestItem[], test: vscode.TestItem) =>
      items.some((item) => item === test || item === test.parent);
    const wanted = (test: vscode.TestItem) =>
      (!request.include || among(request.include, test)) && !among(request.exclude ?? [], test);
    const chosen: Chosen = new Map();
    try {
      for (const [, file] of this.controller.items) {
        const tests = [...file.children].map(([, test]) => test).filter(wanted);
        const grammar = this.grammars.get(file);
        if (file.uri && grammar && tests.length > 0 && !token.isCancellationRequested) {
          const lines = await this.runFile(run, file.uri, grammar, tests, token);
          chosen.set(grammar.toString(), { ...chosen.get(grammar.toString()), [file.uri.toString()]: lines });
        }
      }
      if (request.profile?.kind === vscode.TestRunProfileKind.Coverage) {
        (await coverageOf(this.server, chosen, token)).forEach(run.addCoverage.bind(run));
      }
    } finally {
      run.end();
    }
  }

  /** Gives the lines of the tests as they are now. */
  private async runFile(
    run: vscode.TestRun,
    uri: vscode.Uri,
    grammar: vscode.Uri,
    tests: vscode.TestItem[],
    token: vscode.CancellationToken,
  ): Promise<number[]> {
    tests.forEach(run.started.bind(run));
    const results = identified((await this.server.about<Judged[]>(uri, "cgc/runTests", {}, token)) ?? []);
    for (const test of tests) {
      const all = results.get(test.id)?.grammars ?? [];
      const result = all.length === 1 ? all[0] : all.find((each) => isSame(grammar, vscode.Uri.parse(each.grammar)));
      if (!result) {
        run.skipped(test);
      } else if (result.verdict === "passed") {
        run.passed(test);
      } else {
        const message = new vscode.TestMessage(result.message ?? "this test fails");
        message.location = test.range && new vscode.Location(uri, test.range);
        run[result.verdict](test, message);
      }
    }
    return tests.flatMap(({ id }) => results.get(id)?.range.start.line ?? []);
  }
}
