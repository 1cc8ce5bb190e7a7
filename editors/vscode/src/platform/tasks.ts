// The tasks that build and check a grammar.

import * as vscode from "vscode";

interface Definition extends vscode.TaskDefinition {
  command: "build" | "check";
  file: string;
}

export function registerTasks(binary: () => string | undefined): vscode.Disposable {
  const task = (definition: Definition, scope: vscode.Task["scope"]): vscode.Task => {
    const { command, file } = definition;
    const execution = new vscode.ProcessExecution(binary() ?? "cgc", [command, "--format", "short", "--", file]);
    const name = `${command} ${file === "${file}" ? "the current file" : file}`;
    const made = new vscode.Task(definition, scope ?? vscode.TaskScope.Workspace, name, "cgc", execution, "$cgc");
    made.group = vscode.TaskGroup.Build;
    return made;
  };
  return vscode.tasks.registerTaskProvider("cgc", {
    provideTasks: () =>
      (["build", "check"] as const).map((command) => task({ type: "cgc", command, file: "${file}" }, undefined)),
    resolveTask: ({ definition, scope }) =>
      typeof definition.command === "string" && typeof definition.file === "string"
        ? task(definition as Definition, scope)
        : undefined,
  });
}
