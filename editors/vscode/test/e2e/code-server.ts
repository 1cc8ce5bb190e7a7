// Real VS Code, in the form of code-server: installing it once, and running it.

import { execFileSync, spawn, type ChildProcess } from "node:child_process";
import * as fs from "node:fs";
import * as os from "node:os";
import * as path from "node:path";

const VERSION = "4.117.0";
/** The package holds the Node that code-server needs, and the headers for its native modules. */
const nodePackage = `node-${process.platform}-${process.arch}`.replace("darwin-arm64", "bin-darwin-arm64");

const caches = process.env.XDG_CACHE_HOME ?? path.join(os.homedir(), ".cache");
const cache = path.join(process.env.CGC_E2E_CACHE ?? path.join(caches, "cgc-e2e"), `code-server-${VERSION}`);
const nodeHome = path.join(cache, "node_modules", nodePackage);
const home = path.join(cache, "node_modules", "code-server");
const node = path.join(nodeHome, "bin", "node");

function install(): void {
  const done = path.join(cache, "installed");
  if (fs.existsSync(done)) {
    return;
  }
  fs.rmSync(cache, { recursive: true, force: true });
  fs.mkdirSync(cache, { recursive: true });
  fs.writeFileSync(path.join(cache, "package.json"), "{}");
  const PATH = [path.dirname(node), process.env.PATH].join(path.delimiter);
  const npm = (cwd: string, ...command: string[]) => {
    const env = { ...process.env, PATH, npm_config_nodedir: nodeHome };
    execFileSync("npm", [...command, "--prefix", cwd, "--loglevel", "error"], { cwd, env, stdio: "inherit" });
  };
  const editor = path.join(home, "lib", "vscode");
  npm(cache, "install", "--ignore-scripts", `${nodePackage}@22`, `code-server@${VERSION}`);
  npm(editor, "install", "--omit=dev", "--ignore-scripts");
  npm(path.join(editor, "extensions"), "install", "--omit=dev", "--ignore-scripts");
  npm(editor, "rebuild", "@vscode/spdlog", "@vscode/native-watchdog");
  fs.writeFileSync(done, "");
}

/** Starts VS Code with `vsix` installed, keeping all its state in `scratch`. */
export function start(scratch: string, vsix: string): { server: ChildProcess; url: Promise<string> } {
  install();
  const inScratch = (name: string) => path.join(scratch, name);
  const command = [path.join(home, "out", "node", "entry.js"), "--config", inScratch("config.yaml")];
  command.push("--user-data-dir", inScratch("user"), "--extensions-dir", inScratch("extensions"));
  // An empty gallery keeps it from calling a marketplace.
  const env = { ...process.env, EXTENSIONS_GALLERY: "{}", XDG_DATA_HOME: scratch, XDG_CONFIG_HOME: scratch };
  execFileSync(node, [...command, "--install-extension", vsix], { env, stdio: "inherit" });

  command.push("--auth", "none", "--bind-addr", "127.0.0.1:0", "--disable-telemetry", "--disable-update-check");
  command.push("--disable-workspace-trust", "--disable-getting-started-override");
  // In a group of its own, so that its child processes can be stopped with it.
  const server = spawn(node, command, { env, detached: true, stdio: ["ignore", "pipe", "inherit"] });
  const url = new Promise<string>((resolve, reject) => {
    let log = "";
    server.stdout.on("data", (chunk: Buffer) => {
      log += chunk.toString();
      const address = /listening on (http:\/\/127\.0\.0\.1:\d+)\//.exec(log)?.[1];
      if (address) {
        resolve(address);
      }
    });
    server.on("exit", () => {
      reject(new Error(`code-server ended:\n${log}`));
    });
  });
  return { server, url };
}

export function stop(server: ChildProcess): void {
  if (server.pid !== undefined && server.exitCode === null && server.signalCode === null) {
    process.kill(-server.pid, "SIGKILL");
  }
}
