// What one window of VS Code goes through.

import * as fs from "node:fs";
import * as path from "node:path";
import { repository } from "../../scripts/vsix";
import type { Workbench } from "./workbench";

export interface Scenario {
  /** Also that of its folder. */
  name: string;
  /** What the folder holds at the start. */
  files: Record<string, string>;
  viewport?: { width: number; height: number };
  play(bench: Workbench): Promise<void>;
}

export function example(name: string): string {
  return fs.readFileSync(path.join(repository, "examples", name), "utf8");
}
