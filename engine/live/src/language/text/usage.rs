//! Which arguments of which commands are labels, citation keys and file names.

use rustc_hash::FxHashMap;

const REFERENCES: [&str; 27] = [
    "ref",
    "Ref",
    "pageref",
    "eqref",
    "refeq",
    "autoref",
    "Autoref",
    "autopageref",
    "nameref",
    "Nameref",
    "titleref",
    "vref",
    "Vref",
    "vpageref",
    "fullref",
    "subref",
    "footref",
    "thref",
    "prettyref",
    "getrefnumber",
    "getpagerefnumber",
    "namecref",
    "nameCref",
    "lcnamecref",
    "namecrefs",
    "nameCrefs",
    "lcnamecrefs",
];
const LISTS_OF_REFERENCES: [&str; 7] = ["cref", "Cref", "cpageref", "Cpageref", "labelcref", "labelcpageref", "zcref"];
const RANGES_OF_REFERENCES: [&str; 6] =
    ["crefrange", "Crefrange", "cpagerefrange", "Cpagerefrange", "vrefrange", "vpagerefrange"];
/// A command that has `cite` in its name takes keys, unless it also has one of these.
const NOT_CITING: [&str; 12] =
    ["style", "citetext", "declare", "bibcite", "reset", "delim", "font", "format", "setup", "punct", "index", "every"];
const OTHER_CITING: [&str; 6] = ["bibentry", "textcquote", "blockcquote", "Textcquote", "Blockcquote", "defcitealias"];

/// What a name in a command's argument stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Role {
    /// The label that `\label` makes.
    Label,
    /// A label that is referred to.
    Reference,
    Citation,
    /// The key that `\bibitem` makes.
    BibItem,
    File(FileRole),
}

/// What a file is named for, which decides its endings and where it is looked for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum FileRole {
    /// A part of the document.
    Input,
    /// A file that is shown as it stands.
    Listing,
    Figure,
    Package,
    Class,
    /// A database that is named without its ending.
    Bibliography,
    /// One that is named with it.
    BibResource,
    BibliographyStyle,
}

/// Where a command has its names.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Slot {
    /// The pair of braces with this number, counted from 0.
    Braces(usize),
    /// Each of the first so many.
    AllBraces(usize),
    Brackets,
}

/// One use that a command makes of its arguments.
#[derive(Clone, Debug, PartialEq)]
pub(in crate::language) struct Usage {
    pub(super) role: Role,
    pub(super) slot: Slot,
    /// Commas divide several names.
    pub(super) is_list: bool,
    /// What the command puts before the name and after it, as `\ref{fig:#1}` does.
    pub(super) affixes: [String; 2],
}

/// Those of the usual commands, and of the document's own.
#[derive(Debug, Default)]
pub(in crate::language) struct Usages(FxHashMap<String, Vec<Usage>>);

impl Usages {
    pub(in crate::language) fn is_usual(command: &str) -> bool {
        usual(command).is_some()
    }

    pub(in crate::language) fn learn(&mut self, command: &str, usages: Vec<Usage>) {
        self.0.extend((!usages.is_empty()).then(|| (command.to_owned(), usages)));
    }

    pub(super) fn of(&self, command: &str) -> Vec<Usage> {
        let usage = |(role, slot, is_list)| vec![Usage { role, slot, is_list, affixes: Default::default() }];
        usual(command).map(usage).or_else(|| self.0.get(command).cloned()).unwrap_or_default()
    }
}

fn usual(command: &str) -> Option<(Role, Slot, bool)> {
    let (first, file) = (Slot::Braces(0), |role: FileRole| Role::File(role));
    Some(match command {
        "label" | "thlabel" => (Role::Label, first, false),
        "hyperref" => (Role::Reference, Slot::Brackets, false),
        "bibitem" => (Role::BibItem, first, false),
        "input" | "include" | "subfile" | "InputIfFileExists" => (file(FileRole::Input), first, false),
        "includeonly" => (file(FileRole::Input), first, true),
        "lstinputlisting" | "verbatiminput" | "VerbatimInput" => (file(FileRole::Listing), first, false),
        "includegraphics" | "includepdf" => (file(FileRole::Figure), first, false),
        "usepackage" | "RequirePackage" => (file(FileRole::Package), first, true),
        "documentclass" | "LoadClass" => (file(FileRole::Class), first, false),
        "bibliography" => (file(FileRole::Bibliography), first, true),
        "addbibresource" => (file(FileRole::BibResource), first, false),
        "bibliographystyle" => (file(FileRole::BibliographyStyle), first, false),
        _ if REFERENCES.contains(&command) => (Role::Reference, first, false),
        _ if LISTS_OF_REFERENCES.contains(&command) => (Role::Reference, first, true),
        _ if RANGES_OF_REFERENCES.contains(&command) => (Role::Reference, Slot::AllBraces(2), false),
        _ if OTHER_CITING.contains(&command) => (Role::Citation, first, true),
        _ if command.contains("cite") || command.contains("Cite") => (Role::Citation, citing(command)?, true),
        _ => return None,
    })
}

fn citing(command: &str) -> Option<Slot> {
    let name: String = command.to_ascii_lowercase();
    match name {
        _ if NOT_CITING.iter().any(|part: &&str| name.contains(part)) => None,
        _ if name.ends_with("volcite") => Some(Slot::Braces(1)),
        _ if name.ends_with("cites") => Some(Slot::AllBraces(usize::MAX)),
        _ => Some(Slot::Braces(0)),
    }
}
