//! What cannot be compared with pdfTeX's log. The rest is in `tests/cases/pdftex`.

use std::time::Duration;

use quoin_boxes::{DateTime, Diagnostic, FileId, Page};

use crate::{Dialect, Engine, FileError, FileKind, Host, InputFile, Interaction, Options, Output, Progress, Verdict};

#[derive(Default)]
struct Memory {
    dump: Vec<u8>,
    log: String,
    reports: Vec<Diagnostic>,
    clock: Duration,
}

impl Host for Memory {
    fn read(&mut self, name: &[u8], kind: FileKind) -> Result<InputFile, FileError> {
        let bytes = match kind {
            FileKind::Format => &self.dump[..],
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
    fn ship(&mut self, _: Page) {}
    fn finish_pages(&mut self, _: i32) -> u64 {
        0
    }
    fn report(&mut self, diagnostic: Diagnostic) {
        self.reports.push(diagnostic);
    }
    fn is_cancelled(&mut self) -> bool {
        false
    }
}

/// Runs IniTeX, from a dump unless that is empty.
fn run(dump: &[u8], line: &str) -> (Memory, Verdict) {
    let options = Options {
        initial: true,
        dialect: Dialect::Extended,
        format: (!dump.is_empty()).then(|| b"sample".into()),
        first_line: format!(r"\catcode`\{{=1 \catcode`\}}=2 {line}\end").into(),
        job_name: Some(b"sample".into()),
        interaction: Some(Interaction::Nonstop),
        ..Options::default()
    };
    let mut host = Memory { dump: dump.into(), ..Memory::default() };
    let mut progress = Engine::start(options, &mut host);
    loop {
        match progress {
            Progress::Paused(engine) => progress = engine.run(&mut host),
            Progress::Finished(verdict) => return (host, verdict),
            _ => panic!("the run was cancelled"),
        }
    }
}

fn expansion(dump: &[u8], commands: &str, text: &str) -> String {
    let (host, _) = run(dump, &format!(r"{commands}\errmessage{{{text}}}"));
    host.reports[0].message.clone()
}

#[test]
fn a_primitive_of_pdf_mode_ends_the_run_with_one_message() {
    let (host, verdict) = run(&[], r"\pdfliteral{0 g}\pdfobj{}");
    assert_eq!((verdict, host.reports.len()), (Verdict::Fatal, 1));
    assert_eq!(host.reports[0].message, r"This document asks for pdfTeX's PDF mode, with \pdfliteral");
    assert!(host.reports[0].help[1].starts_with(r"Remove \pdfliteral"));
}

#[test]
fn font_expansion_is_warned_of_once() {
    let (host, _) = run(&[], r"\font\f=cmr10 \pdffontexpand\f 20 20 5 autoexpand \pdffontexpand\f 20 20 5 ");
    assert_eq!(host.log.matches("does not expand fonts").count(), 1);
    assert!(host.log.contains("No pages of output"));
}

#[test]
fn the_clock_is_the_hosts() {
    let text = r"\the\pdfelapsedtime,\the\pdfelapsedtime,\pdfcreationdate,\the\pdfshellescape";
    assert_eq!(expansion(&[], r"\pdfresettimer", text), "32768,65536,D:20260102010100Z,0");
}

#[test]
fn a_dump_keeps_what_was_done_to_fonts() {
    let setup = r"\font\f=cmr10 \lpcode\f`a=-70 \efcode\f`a=0 \letterspacefont\g\f 100 \tagcode\f`f=-1 \dump";
    let text = r"\the\lpcode\f`a,\the\efcode\f`a,\the\tagcode\f`f,\the\tagcode\g`f,\fontname\g,\the\fontcharwd\g`a";
    assert_eq!(expansion(&run(&[], setup).0.dump, "", text), "-70,0,0,1,cmr10+100ls,6.00002pt");
}
