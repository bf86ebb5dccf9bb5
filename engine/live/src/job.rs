//! What all passes over a document have in common.

use std::{path::Path, sync::Arc};

use quoin_boxes::DateTime;
use quoin_project::{
    LoadedFile,
    choice::{self, Choice, Chooser, Reason},
    drivers, name_key,
    program::{self, FirstLine},
};
use quoin_tex::{Interaction, Options};

use crate::{Clock, Paper, Settings};

/// Stands in the first line for a root file whose own name TeX would not read as written.
const ROOT_ALIAS: &[u8] = b"quoin-root-file";

/// Which of TeX Live's programs a run stands in for.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Mode {
    pub format: String,
    pub writes_pdf: bool,
    /// In PDF mode, in place of the installation's.
    pub paper: Option<Paper>,
    pub allows_commands: bool,
    pub role: Role,
}

/// Whose sake a document is typeset for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Role {
    /// The user's.
    Document,
    /// It is that document's companion, with all chapters.
    AllChapters,
    /// It is another document, and a companion. It too pays no heed to `\includeonly`.
    Other,
}

impl Mode {
    pub fn new(choice: &Choice, settings: &Settings) -> Mode {
        let (format, writes_pdf): (String, bool) = (choice.format.clone(), choice.writes_pdf);
        let paper: Option<Paper> = settings.paper.filter(|_| writes_pdf);
        Mode { format, writes_pdf, paper, allows_commands: settings.allows_commands, role: Role::Document }
    }

    pub fn is_xetex(&self) -> bool {
        program::is_xetex(&self.format)
    }
}

/// What the caller has asked for comes before what the document says.
pub(crate) fn choose(settings: &Settings, chooser: &mut Chooser, root: &Path, text: &[u8]) -> Choice {
    match (settings.program, &settings.format) {
        (Some(program), _) => Choice::of_program(program, Reason::Asked),
        (None, Some(format)) => Choice::of_format(format.clone(), Reason::Asked),
        (None, None) if settings.chooses_program => chooser.choose(root, text),
        (None, None) => {
            let reason: Reason = FirstLine::of(text).format.map_or(Reason::Usual, |_| Reason::FirstLine);
            Choice::of_format(choice::format_of(root, text), reason)
        }
    }
}

/// What the installed pdfTeX or XeTeX tells a document about itself.
#[derive(Clone, Copy)]
pub(crate) struct InstalledPdfTex {
    pub revision: Option<u16>,
    pub xetex_revision: Option<u32>,
    pub shell_escape: u8,
}

/// What TeX is told as it starts. Its options are in every checkpoint, so a change to them discards them all.
pub(crate) struct JobSetup {
    pub root: LoadedFile,
    pub mode: Mode,
    pub installed: InstalledPdfTex,
    pub now: DateTime,
    pub clock: Clock,
}

impl JobSetup {
    pub fn root_name(&self) -> &[u8] {
        let name = self.root.name.file_name().unwrap_or_default().as_encoded_bytes();
        let is_plain = |byte: &u8| byte.is_ascii_alphanumeric() || b"._-".contains(byte);
        if name.iter().all(is_plain) { name } else { ROOT_ALIAS }
    }

    /// Whether this is the name of the run's own log.
    pub fn is_log(&self, name: &Path) -> bool {
        self.root.name.file_stem().is_some_and(|stem| name_key(name) == Path::new(stem).with_added_extension("log"))
    }

    /// Whether the installation lets every document run its few safe commands.
    pub fn allows_restricted_commands(&self) -> bool {
        (self.mode.writes_pdf || self.mode.is_xetex()) && self.installed.shell_escape > 0
    }

    pub fn options(&self) -> Options {
        let (mut options, Mode { format, writes_pdf, paper, allows_commands, role }) = (Options::default(), &self.mode);
        options.first_line =
            if *writes_pdf { self.root_name().into() } else { drivers::first_line(format, self.root_name()) };
        if *role != Role::Document {
            options.first_line.splice(..0, *br"\def\includeonly#1{}\input ");
        }
        options.format = Some(format.clone().into());
        options.pdftex_revision = self.installed.revision.unwrap_or(options.pdftex_revision);
        options.xetex_revision = self.installed.xetex_revision.unwrap_or(options.xetex_revision);
        // A package that is told of a leave that it does not have would fail further on, and less clearly.
        options.shell_escape = if *allows_commands { 1 } else { 2 * u8::from(self.allows_restricted_commands()) };
        options.paper = *paper;
        options.job_name = self.root.name.file_stem().map(|stem| stem.as_encoded_bytes().into());
        (options.interaction, options.most_interaction) = (Some(Interaction::Nonstop), Interaction::Nonstop);
        // LaTeX reads UTF-8 by itself.
        (options.reads_utf8, options.ends_unfinished) = (!format.contains("latex"), true);
        options.joins_accents = !options.reads_utf8;
        options
    }

    /// The time of day stands still for as long as the date does, so that no key has to run what has read it.
    pub fn serves(&self, mode: &Mode, now: DateTime) -> bool {
        self.mode == *mode && DateTime { minutes: self.now.minutes, ..now } == self.now
    }
}

/// The root file under the name that the log gives it.
pub(crate) fn root_file(path: &Path, bytes: Arc<[u8]>) -> LoadedFile {
    LoadedFile { name: Path::new(".").join(path.file_name().unwrap_or_default()), path: Some(path.into()), bytes }
}
