//! Whole runs of IniTeX in memory.

mod cancelling;
mod counting;
mod depth;
mod expansion;
mod fast_paths;
mod pdftex;

use std::time::Duration;

use quoin_boxes::{DateTime, Diagnostic, FileId, Page};

use crate::{Dialect, Engine, FileError, FileKind, Host, InputFile, Interaction, Options, Output, Progress, Verdict};

#[derive(Default)]
struct Memory {
    dump: Vec<u8>,
    source: String,
    written: String,
    pages: Vec<Page>,
    log: String,
    reports: Vec<Diagnostic>,
    clock: Duration,
    is_cancelled: bool,
    wants_remedies: bool,
}

impl Host for Memory {
    fn read(&mut self, name: &[u8], kind: FileKind) -> Result<InputFile, FileError> {
        let bytes = match kind {
            FileKind::Format => &self.dump[..],
            FileKind::Source => self.source.as_bytes(),
            _ => quoin_fonts::bundled(str::from_utf8(name).unwrap()).unwrap(),
        };
        Ok(InputFile { id: FileId(0), name: name.into(), bytes: bytes.into() })
    }
    fn open(&mut self, _: Output, name: &[u8]) -> Result<Vec<u8>, FileError> {
        Ok(name.into())
    }
    fn write(&mut self, output: Output, bytes: &[u8]) {
        match output {
            Output::Format => self.dump.extend(bytes),
            Output::Stream(_) => self.written += &String::from_utf8_lossy(bytes),
            _ => self.log += &String::from_utf8_lossy(bytes),
        }
    }
    fn close(&mut self, _: Output) {}
    fn write_terminal(&mut self, _: &[u8]) {}
    fn read_terminal(&mut self) -> Option<Vec<u8>> {
        None
    }
    fn now(&mut self) -> DateTime {
        DateTime { year: 2026, month: 1, day: 2, minutes: 61 }
    }
    /// Half a second passes with each look.
    fn elapsed(&mut self) -> Duration {
        self.clock += Duration::from_millis(500);
        self.clock
    }
    fn ship(&mut self, page: Page) {
        self.pages.push(page);
    }
    fn finish_pages(&mut self, _: i32) -> u64 {
        0
    }
    fn report(&mut self, diagnostic: Diagnostic) {
        self.reports.push(diagnostic);
    }
    fn wants_inquiries(&self) -> bool {
        self.wants_remedies
    }
    fn inquire(&mut self, inquiry: crate::Inquiry) {
        inquiry.complete(self.reports.last_mut().unwrap());
    }
    fn is_cancelled(&mut self) -> bool {
        self.is_cancelled
    }
}

/// Runs IniTeX, from a dump unless that is empty.
fn run(dump: &[u8], line: &str) -> (Memory, Verdict) {
    run_with(Memory { dump: dump.into(), ..Memory::default() }, 24, line)
}

/// Runs a file with plain TeX's categories, cmr10 and an open `\write1`.
fn run_file(source: &str) -> (Memory, Verdict) {
    let setup = r"\catcode`\#=6 \catcode`\&=4 \font\f=cmr10 \f \immediate\openout1=out \input source ";
    run_with(Memory { source: source.into(), ..Memory::default() }, 24, setup)
}

fn run_with(mut host: Memory, pdftex_revision: u16, line: &str) -> (Memory, Verdict) {
    let options = Options {
        initial: true,
        pdftex_revision,
        dialect: Dialect::Extended,
        format: (!host.dump.is_empty()).then(|| b"sample".into()),
        first_line: format!(r"\catcode`\{{=1 \catcode`\}}=2 {line}\end").into(),
        job_name: Some(b"sample".into()),
        interaction: Some(Interaction::Nonstop),
        ..Options::default()
    };
    let mut progress = Engine::start(options, &mut host);
    loop {
        match progress {
            Progress::Paused(engine) => progress = engine.run(&mut host),
            Progress::Finished(verdict) => return (host, verdict),
            _ => panic!("the run was cancelled"),
        }
    }
}
