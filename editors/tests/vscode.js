// Run by app/tests/lsp/clients.rs, in a folder with main.tex and part.tex. Its argument is the unpacked extension,
// which runs with the real client library, and a stand-in for the editor.
"use strict";

const assert = require("node:assert/strict");
const Module = require("node:module");
const path = require("node:path");
const { setTimeout: sleep } = require("node:timers/promises");
const { vscode, editor } = require("./vscode-stand-in.js");

const load = Module._load;
Module._load = (name, ...rest) => (name === "vscode" ? vscode : load(name, ...rest));

async function waitFor(what, isThere) {
  for (const deadline = Date.now() + 120_000; !isThere(); await sleep(20)) {
    assert(Date.now() < deadline, `never came: ${what}`);
  }
}

async function main() {
  const extension = require(process.argv[2]);
  const settings = require(path.join(process.argv[2], "package.json")).contributes.configuration.properties;
  Object.assign(editor.settings, { path: settings["quoin.path"].default, arguments: ["--no-window", "-o", "../a.svg"] });
  const part = editor.open(path.resolve("part.tex"));
  await extension.activate({ subscriptions: [] });

  const problems = () => editor.diagnostics.get(part.uri.toString()) ?? [];
  await waitFor("the error", () => problems().length === 1);
  const [slip] = problems();
  assert.equal(part.getText(slip.range), "\\centreline");

  const context = { diagnostics: [slip], triggerKind: 1 };
  const [cure] = await editor.providers.CodeActions.provideCodeActions(part, slip.range, context, editor.token);
  cure.edit.edits.forEach(({ range, newText }) => editor.replace(part, range, newText));
  await waitFor("the cure", () => problems().length === 0);
  assert(part.getText().includes("\\drop é😀.\\centerline{Title}"));

  editor.replace(part, new vscode.Range(1, 0, 1, 0), "\\oops ");
  await waitFor("the typed error", () => problems()[0]?.range.start.line === 1);
  assert.equal(await vscode.commands.executeCommand("quoin.showPage"), null);

  editor.diagnostics.clear();
  await vscode.commands.executeCommand("quoin.restart");
  await waitFor("the unsaved error, after a restart", () => problems().length === 1);
  await extension.deactivate();
  assert.deepEqual(editor.complaints, []);
  console.log("All steps passed");
}

main().catch((error) => {
  console.error(error, editor.complaints);
  process.exit(1);
});
