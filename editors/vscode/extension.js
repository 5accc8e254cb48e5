// Starts the language server `rel lsp`, and restarts it when the setting rel.path changes.
const vscode = require("vscode");
const { LanguageClient } = require("vscode-languageclient/node");

let client;
let pending = Promise.resolve();

async function stop() {
  const running = client;
  client = undefined;
  if (running?.isRunning()) {
    await running.stop();
  }
}

async function restart() {
  await stop();
  const command = vscode.workspace.getConfiguration("rel").get("path") || "rel";
  const documentSelector = ["file", "untitled"].map((scheme) => ({ scheme, language: "rel" }));
  client = new LanguageClient("rel", "rel", { command, args: ["lsp"] }, { documentSelector });
  try {
    await client.start();
  } catch {
    const message =
      `Could not start "${command} lsp". Put rel on the PATH, or give its full path in the setting rel.path.`;
    vscode.window.showErrorMessage(message, "Open the setting").then((choice) => {
      if (choice) {
        vscode.commands.executeCommand("workbench.action.openSettings", "rel.path");
      }
    });
  }
}

// The steps run one at a time, so that quick changes of the setting leave only one server running.
const enqueue = (step) => (pending = pending.then(step, step));

exports.activate = (context) => {
  context.subscriptions.push(
    vscode.workspace.onDidChangeConfiguration((change) => change.affectsConfiguration("rel.path") && enqueue(restart)),
  );
  return enqueue(restart);
};

exports.deactivate = () => enqueue(stop);
