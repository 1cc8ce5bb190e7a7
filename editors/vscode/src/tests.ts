// The `accept` and `reject` tests in the Test Explorer.

import * as vscode from "vscode";
import type { Range } from "vscode-languageclient";
import { coverageOf, EntryCoverage } from "./coverage";
import { asRange } from "./documents";
import type { Server } from "./server";

interface Listed {
  label: string;
  range: Range;
}

interface Judged extends Listed {
  verdict: "passed" | "failed" | "skipped";
  message: string | null;
}

/** How long typing must pause before the list of tests is brought up to date, in milliseconds. */
const PAUSE = 500;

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
  private readonly timers = new Map<string, NodeJS.Timeout>();
  private readonly subscriptions: { dispose(): unknown }[];

  constructor(private readonly server: Server) {
    // A folder that comes or goes is reported alone, without its files.
    const watcher = vscode.workspace.createFileSystemWatcher("**");
    const later = (uri?: vscode.Uri) => {
      const key = uri?.toString() ?? "";
      clearTimeout(this.timers.get(key));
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
    const listings = await this.server.request<{ uri: string; tests: Listed[] }[]>("cgc/listTests", params);
    const files = (listings ?? []).map(({ uri, tests }) => this.fileItem(vscode.Uri.parse(uri), tests));
    if (!only) {
      this.controller.items.replace(files);
    } else if (files[0]) {
      this.controller.items.add(files[0]);
    } else {
      this.controller.items.delete(only.toString());
    }
  }

  private fileItem(uri: vscode.Uri, tests: Listed[]): vscode.TestItem {
    const file =
      this.controller.items.get(uri.toString()) ??
      this.controller.createTestItem(uri.toString(), vscode.workspace.asRelativePath(uri), uri);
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
    const among = (items: readonly vscode.TestItem[], test: vscode.TestItem) =>
      items.some((item) => item === test || item === test.parent);
    const wanted = (test: vscode.TestItem) =>
      (!request.include || among(request.include, test)) && !among(request.exclude ?? [], test);
    const tested: vscode.Uri[] = [];
    try {
      for (const [, file] of this.controller.items) {
        const tests = [...file.children].map(([, test]) => test).filter(wanted);
        if (file.uri && tests.length > 0 && !token.isCancellationRequested) {
          await this.runFile(run, file.uri, tests, token);
          tested.push(file.uri);
        }
      }
      if (request.profile?.kind === vscode.TestRunProfileKind.Coverage) {
        (await coverageOf(this.server, tested, token)).forEach(run.addCoverage.bind(run));
      }
    } finally {
      run.end();
    }
  }

  private async runFile(
    run: vscode.TestRun,
    uri: vscode.Uri,
    tests: vscode.TestItem[],
    token: vscode.CancellationToken,
  ): Promise<void> {
    tests.forEach(run.started.bind(run));
    const results = identified((await this.server.about<Judged[]>(uri, "cgc/runTests", {}, token)) ?? []);
    for (const test of tests) {
      const result = results.get(test.id);
      if (result?.verdict === "passed") {
        run.passed(test);
      } else if (result?.verdict === "failed") {
        const message = new vscode.TestMessage(result.message ?? "this test fails");
        message.location = test.range && new vscode.Location(uri, test.range);
        run.failed(test, message);
      } else {
        run.skipped(test);
      }
    }
  }
}
