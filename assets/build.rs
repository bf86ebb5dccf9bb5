//! Runs Quoin's own IniTeX over the plain macros, so that the binary starts from a finished dump.

#[path = "src/files.rs"]
mod files;

use std::error::Error;
use std::path::PathBuf;
use std::{env, fs, thread};

use quoin_boxes::{DateTime, Diagnostic, FileId, Page};
use quoin_tex::{Engine, FileError, FileKind, Host, InputFile, Options, Output, Progress, STACK_BYTES, Verdict};

/// Fixed, so that every build gives the same bytes.
const DATE: DateTime = DateTime { year: 2026, month: 1, day: 1, minutes: 0 };

fn main() -> Result<(), Box<dyn Error>> {
    // The macros and fonts are compiled into this script, so Cargo reruns it when one of them changes.
    println!("cargo::rerun-if-changed=build.rs");
    let run = thread::Builder::new().stack_size(STACK_BYTES).spawn(dump_plain)?;
    let (host, verdict) = run.join().map_err(|_| "IniTeX panicked")?;
    if verdict != Some(Verdict::Spotless) || host.dump.is_empty() {
        eprintln!("{}", String::from_utf8_lossy(if host.log.is_empty() { &host.terminal } else { &host.log }));
        return Err("IniTeX could not make the plain format; its log is above".into());
    }
    let folder = PathBuf::from(env::var_os("OUT_DIR").ok_or("OUT_DIR is not set")?);
    Ok(fs::write(folder.join("tex.fmt"), host.dump)?)
}

fn dump_plain() -> (Bundle, Option<Verdict>) {
    let mut options = Options::default();
    options.initial = true;
    options.job_name = Some(b"tex".into());
    options.first_line = br"\input quoin-plain \dump".into();
    let mut host = Bundle::default();
    let mut progress = Engine::start(options, &mut host);
    loop {
        match progress {
            Progress::Paused(engine) => progress = engine.run(&mut host),
            Progress::Finished(verdict) => return (host, Some(verdict)),
            _ => return (host, None),
        }
    }
}

/// Reads only bundled files, and keeps what is written in memory.
#[derive(Default)]
struct Bundle {
    dump: Vec<u8>,
    log: Vec<u8>,
    terminal: Vec<u8>,
}

impl Host for Bundle {
    fn read(&mut self, name: &[u8], kind: FileKind) -> Result<InputFile, FileError> {
        let name = String::from_utf8_lossy(name);
        let bytes = match kind {
            FileKind::FontMetrics => quoin_fonts::bundled(&name),
            _ => files::file(&format!("{name}.tex")).or_else(|| files::file(&name)),
        };
        let bytes = bytes.ok_or_else(|| FileError(format!("{name} is not bundled")))?;
        Ok(InputFile { id: FileId(0), name: name.as_bytes().into(), bytes: bytes.into() })
    }

    fn open(&mut self, _: Output, name: &[u8]) -> Result<Vec<u8>, FileError> {
        Ok(name.into())
    }

    fn write(&mut self, output: Output, bytes: &[u8]) {
        match output {
            Output::Format => self.dump.extend(bytes),
            _ => self.log.extend(bytes),
        }
    }

    fn close(&mut self, _: Output) {}

    fn write_terminal(&mut self, bytes: &[u8]) {
        self.terminal.extend(bytes);
    }

    fn read_terminal(&mut self) -> Option<Vec<u8>> {
        None
    }

    fn now(&mut self) -> DateTime {
        DATE
    }

    fn ship(&mut self, _: Page) {}

    fn finish_pages(&mut self, _: i32) -> u64 {
        0
    }

    fn report(&mut self, _: Diagnostic) {}

    fn is_cancelled(&mut self) -> bool {
        false
    }
}
