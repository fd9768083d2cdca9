// Starts `mlirexpr lsp` for .expr and .rpn files, and starts it anew when its path is changed.

const vscode = require("vscode");
const { LanguageClient } = require("vscode-languageclient/node");

let client;

async function start() {
  const command = vscode.workspace.getConfiguration("mlirexpr").get("path");
  const documentSelector = [{ language: "mlirexpr-infix" }, { language: "mlirexpr-postfix" }];
  client = new LanguageClient("mlirexpr", { command, args: ["lsp"] }, { documentSelector });
  try {
    await client.start();
  } catch {
    vscode.window.showErrorMessage(
      "The mlirexpr language server did not start. Install vapoursynth-mlirexpr, or set mlirexpr.path to its command.",
    );
  }
}

async function stop() {
  if (client?.isRunning()) {
    await client.stop();
  }
}

exports.activate = (context) => {
  // One after another, so that two changes in a row leave one server.
  let started = start();
  const restart = (change) => {
    if (change.affectsConfiguration("mlirexpr.path")) {
      started = started.then(stop).then(start, start);
    }
  };
  context.subscriptions.push(vscode.workspace.onDidChangeConfiguration(restart));
  return started;
};

exports.deactivate = stop;
