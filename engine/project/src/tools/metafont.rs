//! Makes a font's metrics and bitmaps with the installed `mktextfm` and `mktexpk`.

use std::{
    collections::BTreeMap,
    fs, io,
    path::{Path, PathBuf},
    process::{Child, Command, Stdio},
    sync::{Mutex, PoisonError},
    thread,
    time::{Duration, Instant, SystemTime},
};

use quoin_texmf::{Finder, Kind as FileKind};

use super::process::find as find_program;

/// One set of bitmaps serves every size and zoom, so it has twice the printer's resolution.
pub const FINE_DPI: u32 = 2 * PRINTER_DPI;
const PRINTER_DPI: u32 = 600;
const TIME_LIMIT: Duration = Duration::from_secs(30);
const POLL: Duration = Duration::from_millis(5);
/// A file that the scripts need. Without it, the trees in use are not those of an installed Metafont.
const PRINTER_MODES: &str = "modes";

type MadeFont = Result<Vec<u8>, String>;

/// What Metafont is to make.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum FontPart {
    /// A TFM file.
    Metrics,
    /// A PK file.
    Bitmaps,
}

/// Makes a font as `tex` or `dvips` would have it made, and returns the file. `None` if it has no Metafont source.
///
/// Some families, such as EC and the Cyrillic LH, have no source for a size until the installed scripts write it. Only
/// they know which, so they are asked about any name that ends in a size.
pub fn make_font(part: FontPart, font_name: &str, finder: &mut Finder) -> Option<MadeFont> {
    let mut source = |name: &str| finder.find(format!("{name}.mf").as_ref(), FileKind::Metafont).ok();
    if let Some(found) = source(font_name) {
        return Some(FontRequest::new(part, found.path()?).and_then(FontRequest::outcome));
    }
    let may_be_written = font_name.ends_with(|char: char| char.is_ascii_digit()) && source(PRINTER_MODES).is_some();
    may_be_written.then(|| FontRequest::named(part, font_name).and_then(FontRequest::outcome)).filter(Result::is_ok)
}

impl FontPart {
    fn script(self) -> &'static str {
        match self {
            FontPart::Metrics => "mktextfm",
            FontPart::Bitmaps => "mktexpk",
        }
    }
}

/// With the time of the source's last change. Failures are kept too, or each save would wait for them again. It is
/// locked during a run, so that threads that want the same font share one.
static MADE: Mutex<BTreeMap<FontRequest, (Option<SystemTime>, MadeFont)>> = Mutex::new(BTreeMap::new());

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct FontRequest {
    part: FontPart,
    name: String,
    /// The Metafont files beside a source that is not in a TeX tree.
    own_files: Vec<PathBuf>,
}

impl FontRequest {
    /// The script hands the name unquoted to other programs and to Metafont, so only a plain one is safe.
    fn named(part: FontPart, name: &str) -> Result<FontRequest, String> {
        let is_plain = name.starts_with(|char: char| char.is_ascii_alphanumeric())
            && name.chars().all(|char| char.is_ascii_alphanumeric() || matches!(char, '-' | '_'));
        let request = is_plain.then(|| FontRequest { part, name: name.into(), own_files: Vec::new() });
        let script = part.script();
        request.ok_or_else(|| format!("{script} needs a name of letters and digits, with - and _ only after the first"))
    }

    /// For the Metafont program at `source`.
    fn new(part: FontPart, source: &Path) -> Result<FontRequest, String> {
        let request = FontRequest::named(part, &source.file_stem().unwrap_or_default().to_string_lossy())?;
        let is_installed = source.ancestors().any(|folder| folder.ends_with("fonts/source"));
        let folder = (!is_installed).then(|| fs::read_dir(crate::folder_of(source)).ok()).flatten();
        let files = folder.into_iter().flatten().flatten().map(|entry| entry.path());
        let own_files = files.filter(|file| file.extension().is_some_and(|it| it == "mf") && file.is_file()).collect();
        Ok(FontRequest { own_files, ..request })
    }

    fn outcome(self) -> MadeFont {
        let changed = self.own_files.iter().filter_map(|file| file.metadata().ok()?.modified().ok()).max();
        let mut made = MADE.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some((_, outcome)) = made.get(&self).filter(|(time, _)| *time == changed) {
            return outcome.clone();
        }
        let script = self.part.script();
        let absent = || format!("it has only Metafont source, and {script} is not installed");
        let outcome = self.make(&find_program(script).ok_or_else(absent)?, TIME_LIMIT);
        made.insert(self, (changed, outcome.clone()));
        outcome
    }

    /// A large font overflows Metafont's arithmetic at the finer resolution.
    fn make(&self, program: &Path, limit: Duration) -> MadeFont {
        let deadline = Instant::now() + limit;
        let run = |options: &[String]| self.run(program, options, deadline);
        let outcome = match self.part {
            FontPart::Metrics => run(&[]),
            FontPart::Bitmaps => run(&bitmap_options(FINE_DPI)).or_else(|error| {
                if Instant::now() < deadline { run(&bitmap_options(PRINTER_DPI)) } else { Err(error) }
            }),
        };
        outcome.map_err(|reason| format!("{} could not make it from {}.mf: {reason}", self.part.script(), self.name))
    }

    /// The script keeps an installed font's files in TeX's own cache. It would never renew those of the user's font.
    fn run(&self, program: &Path, options: &[String], deadline: Instant) -> io::Result<Vec<u8>> {
        let temporary = tempfile::Builder::new().prefix("quoin-").tempdir()?;
        let folder = temporary.path();
        for file in &self.own_files {
            fs::copy(file, folder.join(file.file_name().unwrap_or_default()))?;
        }
        let [answer, transcript] = ["answer.txt", "transcript.txt"].map(|name| folder.join(name));
        let mut command = Command::new(program);
        command.args(options);
        if !self.own_files.is_empty() {
            command.arg("--destdir").arg(folder);
        }
        command.arg(&self.name).current_dir(folder).env("TMPDIR", folder);
        command.stdin(Stdio::null()).stdout(fs::File::create(&answer)?).stderr(fs::File::create(&transcript)?);
        if !succeeds(&mut command, deadline)? {
            let printed = String::from_utf8_lossy(&fs::read(transcript)?).into_owned();
            let cause = printed.lines().find_map(|line| line.strip_prefix("! ")).or(printed.lines().last());
            return Err(io::Error::other(cause.unwrap_or("it gave no reason")));
        }
        fs::read(folder.join(fs::read_to_string(answer)?.lines().last().unwrap_or_default()))
    }
}

fn bitmap_options(dpi: u32) -> Vec<String> {
    let options = format!("--mfmode ljfour --bdpi {PRINTER_DPI} --mag {} --dpi {dpi}", dpi / PRINTER_DPI);
    options.split(' ').map(String::from).collect()
}

fn succeeds(command: &mut Command, deadline: Instant) -> io::Result<bool> {
    #[cfg(unix)]
    std::os::unix::process::CommandExt::process_group(command, 0);
    let mut child = command.spawn()?;
    while Instant::now() < deadline {
        match child.try_wait()? {
            Some(status) => return Ok(status.success()),
            None => thread::sleep(POLL),
        }
    }
    stop(&mut child);
    Err(io::Error::other("it took too long, and was stopped"))
}

/// Metafont is a child of the script, so the whole group must go.
fn stop(child: &mut Child) {
    #[cfg(unix)]
    {
        use rustix::process::{Pid, Signal, kill_process_group};
        _ = kill_process_group(Pid::from_child(child), Signal::KILL);
    }
    _ = child.kill();
    _ = child.wait();
}

#[cfg(test)]
mod tests {
    use super::*;

    fn made(program: &str, limit: Duration) -> MadeFont {
        let folder = tempfile::tempdir().expect("a folder");
        let source = folder.path().join("own.mf");
        fs::write(&source, program).expect("a file");
        let outcome =
            FontRequest::new(FontPart::Bitmaps, &source)?.make(&find_program("mktexpk").expect("TeX Live"), limit);
        assert_eq!(fs::read_dir(folder.path()).expect("a folder").count(), 1);
        outcome
    }

    #[test]
    fn only_plain_names_reach_the_script() {
        for name in ["--help.mf", "-x.mf", "a b.mf", "a;b.mf", "a$b.mf", "a*.mf"] {
            assert!(FontRequest::new(FontPart::Bitmaps, name.as_ref()).is_err(), "{name}");
        }
        let request = FontRequest::new(FontPart::Bitmaps, "/tree/fonts/source/my-font_10.mf".as_ref());
        assert_eq!(request.map(|request| request.name).as_deref(), Ok("my-font_10"));
    }

    #[test]
    #[ignore = "needs TeX Live"]
    fn a_font_is_made_or_refused_or_stopped() {
        let square = "mode_setup; font_size 10pt#; beginchar(65,5pt#,5pt#,0); fill unitsquare scaled w; endchar; end";
        assert!(made(square, TIME_LIMIT).is_ok_and(|bytes| bytes.starts_with(&[247, 89])));
        assert!(made("errmessage \"no good\"; end", TIME_LIMIT).is_err_and(|reason| reason.contains("no good")));
        assert!(made("forever: endfor", Duration::from_secs(2)).is_err_and(|reason| reason.contains("too long")));
    }
}
