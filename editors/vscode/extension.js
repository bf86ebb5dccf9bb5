// Starts `quoin lsp`, and tells it where the cursor is.
"use strict";

const vscode = require("vscode");
const { LanguageClient } = require("vscode-languageclient/node");

const LANGUAGES = require("./package.json").activationEvents.map((event) => event.replace("onLanguage:", ""));
const SELECTOR = LANGUAGES.map((language) => ({ scheme: "file", language }));

/** @type {LanguageClient | undefined} */
let client;
/** Starts and stops follow one another, so that there are never two servers. */
let lastTurn = Promise.resolve();

async function start() {
  const settings = vscode.workspace.getConfiguration("quoin");
  const server = { command: settings.get("path"), args: ["lsp", ...settings.get("arguments")] };
  client = new LanguageClient("quoin", "Quoin", server, { documentSelector: SELECTOR });
  try {
    await client.start();
  } catch {
    vscode.window
      .showErrorMessage(`Cannot start "${server.command} lsp". Install Quoin, or set quoin.path.`, "Open Settings")
      .then((choice) => choice && vscode.commands.executeCommand("workbench.action.openSettings", "quoin.path"));
  }
}

async function stop() {
  if (client?.isRunning()) {
    // A server that does not answer is ended by the library.
    await client.stop().catch(() => {});
  }
}

function restart() {
  lastTurn = lastTurn.then(stop).then(start);
  return lastTurn;
}

/** The cursor's place as the protocol has it, if the server knows the editor's file. */
function cursorOf(editor) {
  if (editor && client?.isRunning() && vscode.languages.match(SELECTOR, editor.document)) {
    return client.code2ProtocolConverter.asTextDocumentPositionParams(editor.document, editor.selection.active);
  }
  return undefined;
}

function tellCursor(editor) {
  const cursor = cursorOf(editor);
  return cursor && client.sendNotification("quoin/cursor", cursor);
}

async function showPage() {
  if (!client?.isRunning()) {
    await restart();
  }
  const cursor = cursorOf(vscode.window.activeTextEditor);
  // The library has registered the server's commands.
  return client.isRunning() && vscode.commands.executeCommand("quoin.show", ...(cursor ? [cursor] : []));
}

async function activate(context) {
  context.subscriptions.push(
    vscode.commands.registerCommand("quoin.showPage", showPage),
    vscode.commands.registerCommand("quoin.restart", restart),
    vscode.window.onDidChangeTextEditorSelection((event) => tellCursor(event.textEditor)),
    vscode.window.onDidChangeActiveTextEditor(tellCursor),
    vscode.workspace.onDidChangeConfiguration((event) => event.affectsConfiguration("quoin") && restart()),
  );
  await restart();
  await tellCursor(vscode.window.activeTextEditor);
}

module.exports = { activate, deactivate: () => lastTurn.then(stop) };
