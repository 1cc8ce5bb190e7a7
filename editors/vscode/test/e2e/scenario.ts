// What one window of VS Code goes through.

import * as fs from "node:fs";
import * as path from "node:path";
import { repository, type Kind } from "../../scripts/vsix";
import type { Workbench } from "./workbench";

export interface Scenario {
  /** Also that of its folder. */
  name: string;
  /** What the folder holds at the start. */
  files: Record<string, string>;
  /** Without these, it is played with VS Code's own. */
  settings?: Record<string, unknown>;
  /** The package that it is played with, if not the native one. */
  kind?: Kind;
  viewport?: { width: number; height: number };
  play(bench: Workbench): Promise<void>;
}

/** For a scenario that needs much in view at once. None of these bears on typing. */
export const ROOMY = {
  "editor.minimap.enabled": false,
  "editor.fontSize": 13,
  "editor.occurrencesHighlight": "off",
  "breadcrumbs.enabled": false,
  "testing.automaticallyOpenTestResults": "neverOpen",
  "testing.automaticallyOpenPeekView": "never",
};

export function example(name: string): string {
  return fs.readFileSync(path.join(repository, "examples", name), "utf8");
}
