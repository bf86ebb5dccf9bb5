//! Documents in the language of 1977.

use std::sync::Arc;

use quoin_boxes::{DateTime, Diagnostic, FileId, Page};
use quoin_dvi::Writer;
use quoin_tex77::{File, Host};

use crate::{Target, samples, target::USUAL_STACK_BYTES};

/// Many damaged documents never end.
const MOST_POLLS: u32 = 20;

pub const TEX77: Target = Target {
    name: "tex77",
    code: &["engine/tex77/src"],
    seeds: || {
        [samples::strings_in(&["engine/tex77/src/tests"]), samples::files("assets/examples/1977.tex", "tex")].concat()
    },
    read: |source: &[u8]| {
        let root: File = File { id: FileId(0), name: "document".into(), bytes: source.into() };
        let mut host: Memory = Memory { root: root.clone(), writer: Writer::default(), polls: 0 };
        quoin_tex77::typeset(&root, DateTime { year: 1977, month: 7, day: 12, minutes: 0 }, &mut host).is_complete
    },
    stack_bytes: USUAL_STACK_BYTES,
};

struct Memory {
    root: File,
    writer: Writer,
    polls: u32,
}

impl Host for Memory {
    fn source(&mut self, name: &str) -> Result<File, String> {
        (name == "itself").then(|| self.root.clone()).ok_or_else(|| "It is nowhere.".into())
    }

    fn font_metrics(&mut self, _: &str) -> Result<Arc<[u8]>, String> {
        Err("It is nowhere.".into())
    }

    fn ship(&mut self, page: Page) {
        // A page may be refused as too large.
        _ = self.writer.write_page(&page);
    }

    fn report(&mut self, _: Diagnostic) {}

    fn reason_to_stop(&mut self) -> Option<String> {
        self.polls += 1;
        (self.polls > MOST_POLLS).then(|| "It goes on too long.".into())
    }
}
