// As much of the module `vscode` as the extension and the client library use, with an `editor` for a test to drive.
"use strict";

const fs = require("node:fs");
const { fileURLToPath, pathToFileURL } = require("node:url");

const disposable = { dispose() {} };

class EventEmitter {
  listeners = new Set();
  event = (listener, self, disposables) => {
    const bound = listener.bind(self);
    const subscription = { dispose: () => this.listeners.delete(bound) };
    this.listeners.add(bound);
    disposables?.push(subscription);
    return subscription;
  };
  fire(value) {
    [...this.listeners].forEach((listener) => listener(value));
  }
  dispose() {}
}

class Uri {
  scheme = "file";
  static parse = (text) => Object.assign(new Uri(), { fsPath: fileURLToPath(text) });
  toString() {
    return pathToFileURL(this.fsPath).href;
  }
}

class Position {
  constructor(line, character) {
    Object.assign(this, { line, character });
  }
}

class Range {
  constructor(line, character, endLine, endCharacter) {
    Object.assign(this, { start: new Position(line, character), end: new Position(endLine, endCharacter) });
  }
}

class Diagnostic {
  constructor(range, message, severity) {
    Object.assign(this, { range, message, severity });
  }
}

class WorkspaceEdit {
  edits = [];
  replace(_uri, range, newText) {
    this.edits.push({ range, newText });
  }
}

class CodeActionKind {
  constructor(value) {
    this.value = value;
  }
  append(part) {
    return new CodeActionKind(this.value ? `${this.value}.${part}` : part);
  }
  static Empty = new CodeActionKind("");
}

class TextDocument {
  languageId = "latex";
  version = 1;
  constructor(file) {
    Object.assign(this, { uri: Uri.parse(pathToFileURL(file)), text: fs.readFileSync(file, "utf8") });
  }
  offsetAt({ line, character }) {
    return this.text.split("\n", line).reduce((sum, before) => sum + before.length + 1, character);
  }
  getText(range) {
    return range ? this.text.slice(this.offsetAt(range.start), this.offsetAt(range.end)) : this.text;
  }
}

const changes = new EventEmitter();
const commands = new Map();

const editor = {
  settings: {},
  diagnostics: new Map(),
  /** By the middle of `register...Provider`. */
  providers: {},
  /** The errors that the user would have been shown. */
  complaints: [],
  token: { isCancellationRequested: false, onCancellationRequested: () => disposable },
  open(file) {
    const document = new TextDocument(file);
    vscode.workspace.textDocuments.push(document);
    vscode.window.activeTextEditor = { document, selection: { active: new Position(0, 0) } };
    return document;
  },
  replace(document, range, text) {
    const [start, end] = [range.start, range.end].map((position) => document.offsetAt(position));
    document.text = document.text.slice(0, start) + text + document.text.slice(end);
    document.version += 1;
    changes.fire({ document, contentChanges: [{ range, rangeLength: end - start, text }] });
  },
};

/** Completes a namespace with events that never fire, and with the registration of providers. */
function namespace(members) {
  const missing = (name) => {
    const provider = /^register(\w+)Provider$/.exec(name);
    if (provider) {
      return (_selector, given) => ((editor.providers[provider[1]] = given), disposable);
    }
    return name.startsWith("on") ? () => disposable : undefined;
  };
  return new Proxy(members, { get: (own, name) => own[name] ?? missing(String(name)) });
}

/** The library derives its own classes from these, and tests values against them. */
const PLAIN_CLASSES = `CallHierarchyItem CancellationError CodeAction CodeLens CompletionItem
  DiagnosticRelatedInformation DocumentLink InlayHint Location SymbolInformation TypeHierarchyItem`.split(/\s+/);

const vscode = {
  ...Object.fromEntries(PLAIN_CLASSES.map((name) => [name, class {}])),
  ...{ CodeActionKind, Diagnostic, EventEmitter, Position, Range, Uri, WorkspaceEdit },
  CancellationTokenSource: class {
    token = editor.token;
    cancel() {}
  },
  version: "1.90.0",
  env: { appName: "Stand-in", language: "en" },
  DiagnosticSeverity: { Error: 0, Warning: 1, Information: 2, Hint: 3 },
  CodeActionTriggerKind: { Invoke: 1, Automatic: 2 },
  commands: {
    registerCommand: (name, run) => (commands.set(name, run), { dispose: () => commands.delete(name) }),
    executeCommand: async (name, ...given) => commands.get(name)(...given),
  },
  languages: namespace({
    match: (selector, { languageId }) => Number([selector].flat().some(({ language }) => language === languageId)),
    createDiagnosticCollection: () => ({
      set: (uri, diagnostics) => editor.diagnostics.set(uri.toString(), diagnostics),
      ...disposable,
    }),
  }),
  window: namespace({
    createOutputChannel: () => ({ append: console.error, appendLine: console.error, show() {}, ...disposable }),
    showErrorMessage: async (message) => void editor.complaints.push(message),
    tabGroups: namespace({ all: [] }),
    visibleTextEditors: [],
  }),
  workspace: namespace({
    textDocuments: [],
    getConfiguration: () => ({ get: (name, otherwise) => editor.settings[name] ?? otherwise }),
    onDidChangeTextDocument: changes.event,
  }),
};

module.exports = { vscode, editor };
