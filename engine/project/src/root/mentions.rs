//! Reads one file for the files that it names, and for the start and the end of a document.

use crate::scanner::Scanner;

/// A file that gathers chapters has few commands, and a chapter has very many.
const MOST_CALLS: usize = 500;
const MOST_ARGUMENTS: usize = 4;

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Mention {
    /// `\documentclass`. A standalone figure can also be read in the middle of another document.
    Class {
        is_standalone: bool,
    },
    /// `\documentclass[NAME]{subfiles}`
    SubfileOf(String),
    /// `\begin{document}`
    Body,
    /// `\bye` or its like.
    PlainEnd,
    /// A macro without parameters, which a later file name may have in it.
    Definition {
        name: String,
        text: String,
    },
    /// The folders of `\input@path`.
    InputPath(Vec<String>),
    File(NamedFile),
    /// A macro that reads a file whose name has its parameters in it.
    Wrapper(Signature, NamedFile),
    /// A command that may be such a macro, with its arguments in braces.
    Call {
        name: String,
        arguments: Vec<String>,
    },
}

#[derive(Clone, Debug, PartialEq)]
pub(super) struct NamedFile {
    pub name: String,
    /// What its command adds to the name.
    pub ending: &'static str,
    pub import: Import,
}

impl NamedFile {
    /// With the arguments of a call in place of a macro's parameters.
    pub fn with_arguments(&self, signature: &Signature, arguments: &[String]) -> NamedFile {
        let filled = |text: &str| {
            let mut parts = text.split('#');
            let start: String = parts.next().unwrap_or_default().into();
            parts.fold(start, |filled: String, part: &str| {
                let (digit, rest): (&str, &str) = part.split_at_checked(1).unwrap_or(("", part));
                let index: Option<usize> =
                    digit.parse().ok().and_then(|it: usize| it.checked_sub(1 + signature.optional));
                filled + index.and_then(|index: usize| arguments.get(index)).map_or("#", String::as_str) + rest
            })
        };
        let import: Import = match &self.import {
            Import::FromRoot(folder) => Import::FromRoot(filled(folder)),
            Import::FromCurrent(folder) => Import::FromCurrent(filled(folder)),
            other => other.clone(),
        };
        NamedFile { name: filled(&self.name), ending: self.ending, import }
    }

    fn has_parameter(&self) -> bool {
        self.name.contains('#')
            || matches!(&self.import, Import::FromRoot(it) | Import::FromCurrent(it) if it.contains('#'))
    }
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Signature {
    pub name: String,
    /// How many of its first parameters are optional.
    optional: usize,
}

/// Where the names in a file that is read start from.
#[derive(Clone, Debug, PartialEq)]
pub(super) enum Import {
    /// Where those of the file that reads it do.
    None,
    /// `\import`: this folder, as seen from the document's.
    FromRoot(String),
    /// `\subimport`: this folder, as seen from the one that was last imported.
    FromCurrent(String),
    /// `\subfile`: its own folder.
    OwnFolder,
}

/// In the order of the text. Without `reads_body` they end with [`Mention::Body`].
pub(super) fn mentions_in(text: &[u8], reads_body: bool) -> Vec<Mention> {
    let (mentions, defined, calls, has_text, has_body) = Default::default();
    let mut reader: MentionReader =
        MentionReader { scanner: Scanner::new(text), mentions, defined, calls, has_text, has_body };
    while let Some(command) = reader.scanner.next_command().filter(|_| reads_body || !reader.has_body) {
        reader.follow(command);
    }
    reader.mentions
}

struct MentionReader<'a> {
    scanner: Scanner<'a>,
    mentions: Vec<Mention>,
    /// The macro whose definition began last.
    defined: Signature,
    calls: usize,
    /// A class that comes after text is that of an example.
    has_text: bool,
    has_body: bool,
}

impl MentionReader<'_> {
    fn follow(&mut self, command: &[u8]) {
        let is_outermost: bool = self.scanner.braces == 0;
        match command {
            b"input" | b"include" | b"InputIfFileExists" => {
                let name: String = self.scanner.file_name();
                self.file(&name, "tex", Import::None);
            }
            b"includestandalone" | b"loadglsentries" => self.files("tex"),
            b"subfile" | b"subfileinclude" => {
                let name: String = self.braced();
                self.file(&name, "tex", Import::OwnFolder);
            }
            b"import" | b"inputfrom" | b"includefrom" => self.import(Import::FromRoot),
            b"subimport" | b"subinputfrom" | b"subincludefrom" => self.import(Import::FromCurrent),
            b"usepackage" | b"RequirePackage" | b"RequirePackageWithOptions" => self.files("sty"),
            b"LoadClass" | b"LoadClassWithOptions" => self.files("cls"),
            b"bibliography" | b"addbibresource" | b"addglobalbib" => self.files("bib"),
            b"bibliographystyle" => self.files("bst"),
            b"def" | b"gdef" | b"edef" | b"xdef" | b"newcommand" | b"renewcommand" | b"providecommand" => {
                self.definition()
            }
            b"NewDocumentCommand" | b"DeclareDocumentCommand" => self.document_command(),
            b"iffalse" if is_outermost => self.skip_false_branch(),
            b"documentclass" | b"documentstyle" if !self.has_text => self.class(command == b"documentstyle"),
            b"begin" if is_outermost => self.begin(),
            b"chapter" | b"section" | b"subsection" if is_outermost => self.has_text = true,
            b"end" if self.scanner.is_at(b"{") => {
                let is_document: bool = self.braced() == "document";
                if is_document && self.has_body && self.scanner.is_certain() {
                    self.scanner.rest = &[];
                }
            }
            b"bye" | b"end" | b"enddocument" if is_outermost => self.mentions.push(Mention::PlainEnd),
            b"endinput" if self.scanner.is_certain() => self.scanner.rest = &[],
            [_, ..] if is_outermost && self.calls < MOST_CALLS => self.call(command),
            _ => {}
        }
    }

    fn braced(&mut self) -> String {
        self.scanner.take_while(|byte: u8| byte == b'*');
        self.scanner.argument(b'{', b'}')
    }

    fn file(&mut self, name: &str, ending: &'static str, import: Import) {
        let named: NamedFile = NamedFile { name: name.trim().replace('"', ""), ending, import };
        if named.has_parameter() {
            self.mentions.push(Mention::Wrapper(self.defined.clone(), named));
        } else if !named.name.is_empty() {
            self.mentions.push(Mention::File(named));
        }
    }

    /// The arguments are left to be read, for the commands in them.
    fn call(&mut self, command: &[u8]) {
        let mut ahead: Scanner = self.scanner.clone();
        ahead.argument(b'[', b']');
        let next = || ahead.is_at(b"{").then(|| ahead.argument(b'{', b'}'));
        let arguments: Vec<String> = std::iter::from_fn(next).take(MOST_ARGUMENTS).collect();
        if !arguments.is_empty() {
            self.calls += 1;
            self.mentions.push(Mention::Call { name: String::from_utf8_lossy(command).into(), arguments });
        }
    }

    fn files(&mut self, ending: &'static str) {
        self.scanner.argument(b'[', b']');
        self.braced().split(',').for_each(|name: &str| self.file(name, ending, Import::None));
    }

    fn import(&mut self, from: fn(String) -> Import) {
        let (folder, name): (String, String) = (self.braced(), self.braced());
        self.file(&name, "tex", from(folder.replace('"', "")));
    }

    /// AMS-TeX has `\documentstyle` too.
    fn class(&mut self, is_style: bool) {
        let (options, name): (String, String) = (self.scanner.argument(b'[', b']'), self.braced());
        if name == "subfiles" {
            self.mentions.push(Mention::SubfileOf(options.trim_matches(['{', '}', '"']).into()));
        } else if !(name.is_empty() || name.starts_with('#') || is_style && name == "amsppt") {
            self.mentions.push(Mention::Class { is_standalone: name == "standalone" });
            self.file(&name, "cls", Import::None);
        }
    }

    fn begin(&mut self) {
        let name: String = self.scanner.environment();
        let is_class = |mention: &Mention| matches!(mention, Mention::Class { .. } | Mention::SubfileOf(_));
        match name.as_str() {
            "document" if !self.has_text || !self.has_body && self.mentions.iter().any(is_class) => {
                (self.has_body, self.has_text) = (true, true);
                self.mentions.push(Mention::Body);
            }
            "filecontents" | "filecontents*" => self.scanner.skip_environment(&name),
            "comment" => {}
            _ => self.has_text = true,
        }
    }

    /// The text is left to be read, for the files that it names.
    fn definition(&mut self) {
        let name: String = self.defined_name();
        let mut ahead: Scanner = self.scanner.clone();
        let has_parameters: bool = !ahead.argument(b'[', b']').is_empty();
        self.defined = Signature { name: name.clone(), optional: ahead.is_at(b"[").into() };
        let text: String = ahead.argument(b'{', b'}');
        if name == "input@path" {
            let folders = text.split(['{', '}']).map(str::trim).filter(|folder: &&str| !folder.is_empty());
            self.mentions.push(Mention::InputPath(folders.map(String::from).collect()));
        } else if !has_parameters && !text.is_empty() && !text.contains(['{', '#', '\n']) {
            self.mentions.push(Mention::Definition { name, text });
        }
    }

    fn document_command(&mut self) {
        let (name, parameters): (String, String) = (self.defined_name(), self.braced());
        let before_mandatory: &str = parameters.split('m').next().unwrap_or_default();
        self.defined = Signature { name, optional: before_mandatory.matches(['s', 'o', 'O']).count() };
    }

    /// Without its backslash.
    fn defined_name(&mut self) -> String {
        let mut name: String = self.braced();
        if name.is_empty() {
            let before: &[u8] = self.scanner.rest;
            self.scanner.skip_commands(1);
            name = String::from_utf8_lossy(before[..before.len() - self.scanner.rest.len()].trim_ascii()).into();
        }
        name.trim_start_matches('\\').into()
    }

    fn skip_false_branch(&mut self) {
        let depth: usize = self.scanner.conditionals;
        while let Some(command) = self.scanner.next_command() {
            if self.scanner.conditionals < depth || command == b"else" && self.scanner.conditionals == depth {
                return;
            }
        }
    }
}
