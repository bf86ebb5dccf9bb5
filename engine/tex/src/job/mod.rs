//! The job as a whole: its name, its log, its open files and how it is going.

mod counting;
mod streams;
mod work;

use std::rc::Rc;
use std::sync::Arc;

use quoin_boxes::{PageFont, Span};
use quoin_persist::Persist;

pub(crate) use self::counting::{CountingLook, Operand, RoundStart};
pub(crate) use self::streams::{FILE_COUNT, Streams};
pub(crate) use self::work::{
    EarlierState, FILE_STEPS, IdleWork, LINE_STEPS, MESSAGE_STEPS, NODES_PER_STEP, TOKENS_PER_STEP, WorkCount,
};
use crate::host::Verdict;
use crate::inquiry::{Observer, Probe};
use crate::language::{Dialect, FileName, Interaction, Token};
use crate::lists::Mode;
use crate::options::Options;
use crate::state::Environment;
use crate::transcript::Transcript;

#[derive(Clone, Debug, PartialEq, Persist)]
pub(crate) struct Job {
    pub(crate) options: Rc<Options>,
    /// The first line has been acted on.
    pub(crate) has_begun: bool,
    pub(crate) interaction: Interaction,
    pub(crate) verdict: Verdict,
    /// Since the last paragraph ended.
    pub(crate) error_count: i32,
    pub(crate) name: Option<Vec<u8>>,
    pub(crate) log_name: Option<FileName>,
    pub(crate) pages_file: Option<FileName>,
    /// How many have been shipped.
    pub(crate) pages: u32,
    /// As the log's first line has it.
    pub(crate) format: Vec<u8>,
    /// Once it has been used, `\mag` cannot change.
    pub(crate) magnification: Option<i32>,
    /// What the last page or diagnostic carried, for the next to share.
    pub(crate) page_fonts: Arc<[PageFont]>,
    /// Where the last `\pdfsavepos` was shipped, from the lower left corner of the paper.
    pub(crate) last_position: (quoin_boxes::Scaled, quoin_boxes::Scaled),
    pub(crate) open_parentheses: u32,
    pub(crate) after_assignment: Option<Token>,
    pub(crate) has_explained_errmessage: bool,
    pub(crate) ending: ForcedEnd,
    /// The mode that `\tracingcommands` last named.
    pub(crate) shown_mode: Mode,
    pub(crate) streams: Streams,
    pub(crate) out: Transcript,
    pub(crate) work: WorkCount,
    #[persist(skip)]
    pub(crate) observer: Option<Observer>,
}

impl Job {
    /// `is_recording` says that the host has a journal.
    pub(crate) fn new(options: Options, is_recording: bool) -> Self {
        Self {
            out: Transcript::new(options.max_print_line, is_recording),
            interaction: options.interaction.unwrap_or(Interaction::ErrorStop).min(options.most_interaction),
            options: Rc::new(options),
            has_begun: false,
            verdict: Verdict::Spotless,
            error_count: 0,
            name: None,
            log_name: None,
            pages_file: None,
            pages: 0,
            format: b" (INITEX)".into(),
            magnification: None,
            page_fonts: Arc::default(),
            last_position: Default::default(),
            open_parentheses: 0,
            after_assignment: None,
            has_explained_errmessage: false,
            ending: ForcedEnd::default(),
            shown_mode: Mode::None,
            streams: Streams::default(),
            work: WorkCount::default(),
            observer: None,
        }
    }

    pub(crate) fn probe(&self) -> Option<Probe> {
        self.observer.as_ref()?.probe()
    }

    /// Where a group begins, or a box ends.
    #[inline]
    pub(crate) fn consider_pause_at_group(&mut self) {
        if self.out.is_recording() {
            self.work.consider_pause_in_line();
        }
    }

    pub(crate) fn file_name(&self, ending: &str) -> FileName {
        FileName::new([self.name.as_deref().unwrap_or_default(), ending.as_bytes()].concat())
    }

    /// The fonts for a page or a diagnostic to carry.
    pub(crate) fn page_fonts(&mut self, env: &Environment) -> Arc<[PageFont]> {
        self.page_fonts = env.fonts.for_page(&self.page_fonts);
        self.page_fonts.clone()
    }
}

/// How far the closing of a document has come whose text ran out.
#[derive(Clone, Debug, Default, PartialEq, Persist)]
pub(crate) struct ForcedEnd {
    pub(crate) steps: usize,
    /// The end of the root file.
    pub(crate) place: Span,
    /// The last file ended within an argument or a definition, which may have swallowed the document's end.
    pub(crate) has_run_away: bool,
    /// What is missing has been reported.
    pub(crate) is_explained: bool,
    /// How many groups were open when the document's own macros were last given a try.
    pub(crate) tried_at: Option<usize>,
}

pub(crate) fn banner(dialect: Dialect, options: &Options) -> String {
    let program: String = match dialect {
        Dialect::Tex => "TeX, Version 3.141592653".into(),
        Dialect::XeTex => format!("XeTeX, Version 3.141592653-2.6-0.{}", options.xetex_revision),
        _ => format!("pdfTeX, Version 3.141592653-2.6-1.40.{}", options.pdftex_revision),
    };
    format!("This is {program} (Quoin {})", env!("CARGO_PKG_VERSION"))
}
