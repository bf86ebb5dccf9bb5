//! The programs that run between passes: bibtex, biber and makeindex. Ghostscript, for figures, is run the same way.
//!
//! What is to run follows from the files that a pass wrote and those that it looked for. Each run is first described
//! as a [`Task`], which holds every byte that the program will read, so a task equal to an earlier one is not run
//! again. In the program's folder the files have names of ours: no name from a document reaches its arguments.

mod biber;
mod bibtex;
mod ghostscript;
mod makeindex;
mod process;

use std::{
    collections::BTreeMap,
    path::{Path, PathBuf},
    sync::Arc,
};

pub(crate) use ghostscript::{Unconverted, eps_to_pdf};
pub(crate) use makeindex::is_command as is_index_command;
use process::Failure;
pub(crate) use process::find as find_program;

use crate::{
    Diagnostic, Kind, Source, Sources,
    files::{self, Disk, File, Written},
    latex,
    run::Surroundings,
};

/// What the tools go by.
pub(crate) struct Leavings<'a> {
    pub written: &'a Written,
    /// The files that the pass looked for and did not write.
    pub sought: Vec<PathBuf>,
    /// What it printed. Some packages name the command that they want run.
    pub messages: Vec<&'a str>,
}

/// The files that the tools made, and what they had to say.
#[derive(Default)]
pub(crate) struct Made {
    pub files: Written,
    pub findings: Vec<Finding>,
}

#[derive(Clone)]
pub(crate) struct Finding {
    kind: Kind,
    message: String,
    clue: Clue,
}

/// How to find the place of a finding.
#[derive(Clone)]
enum Clue {
    None,
    Line(File, usize),
    /// The first of the user's files that has this text.
    Text(String),
}

/// One run of a program.
#[derive(Clone)]
struct Task {
    program: &'static str,
    arguments: Vec<&'static str>,
    /// Each under its name in the program's folder.
    inputs: Vec<(String, File)>,
    output: &'static str,
    /// Reads what the program printed, followed by its transcript.
    findings: fn(&Task, &str) -> Vec<Finding>,
    transcript: Option<&'static str>,
}

enum Plan {
    Run(Task),
    /// These files are missing.
    Lacking(Vec<Finding>),
}

#[derive(Clone, Default)]
struct Outcome {
    output: Option<Arc<[u8]>>,
    findings: Vec<Finding>,
}

/// Remembers the last run for each file made.
#[derive(Default)]
pub(crate) struct Tools {
    done: BTreeMap<PathBuf, (Task, Outcome)>,
}

impl Tools {
    /// `None` if it was cancelled.
    pub fn make(&mut self, pass: &Leavings, disk: &mut Disk, surroundings: &mut dyn Surroundings) -> Option<Made> {
        let mut shelf = Shelf { written: pass.written, disk, surroundings };
        let mut made = Made::default();
        for target in &pass.sought {
            let plan = biber::plan(target, &mut shelf).or_else(|| bibtex::plan(target, &mut shelf));
            let outcome = match plan.or_else(|| makeindex::plan(target, &pass.messages, &mut shelf)) {
                None => continue,
                Some(Plan::Run(task)) => self.perform(target, task, shelf.surroundings)?,
                // A paper may come with its bibliography made, and without the database.
                Some(Plan::Lacking(_)) if shelf.find(target, quoin_texmf::Kind::Source).is_ok() => continue,
                Some(Plan::Lacking(findings)) => Outcome { output: None, findings },
            };
            made.files.extend(outcome.output.map(|bytes| (target.clone(), bytes)));
            made.findings.extend(outcome.findings);
        }
        Some(made)
    }

    fn perform(&mut self, target: &Path, task: Task, surroundings: &mut dyn Surroundings) -> Option<Outcome> {
        let last = self.done.get(target);
        if let Some((_, outcome)) = last.filter(|(last, _)| last.is_same(&task)) {
            return Some(outcome.clone());
        }
        let (program, name) = (task.program, target.display());
        let last_good = last.and_then(|(_, outcome)| outcome.output.clone());
        let unmade = |kind, why| Outcome {
            output: last_good.clone(),
            findings: vec![Finding::new(kind, format!("{name} was not made: {program} {why}"), task.reader())],
        };
        let outcome = match process::run(&task, process::TIME_LIMIT, &mut || surroundings.is_cancelled()) {
            Ok(ending) => task.judge(ending, last_good.clone()),
            Err(Failure::Cancelled) => return None,
            // These two are tried again next time.
            Err(Failure::NotInstalled) => {
                return Some(unmade(Kind::MissingTool, "is not installed, or is not on the PATH".into()));
            }
            Err(Failure::Io(error)) => return Some(unmade(Kind::ToolError, format!("could not be run: {error}"))),
            Err(Failure::Aborted(why)) => unmade(Kind::ToolError, why),
        };
        self.done.insert(target.into(), (task, outcome.clone()));
        Some(outcome)
    }
}

impl Task {
    fn is_same(&self, other: &Task) -> bool {
        let same = |(a, b): (&(String, File), &(String, File))| a.1.name == b.1.name && a.1.bytes == b.1.bytes;
        (self.program, &self.arguments, self.inputs.len()) == (other.program, &other.arguments, other.inputs.len())
            && self.inputs.iter().zip(&other.inputs).all(same)
    }

    /// The command that usually reads what the program makes.
    fn reader(&self) -> Clue {
        let command = match self.program {
            "bibtex" => "\\bibliography{",
            "biber" => "\\printbibliography",
            _ => "\\printindex",
        };
        Clue::Text(command.into())
    }

    /// Biber writes nothing when a database has a mistake, and the citations should not vanish until that is mended.
    fn judge(&self, ending: process::Ending, last_good: Option<Arc<[u8]>>) -> Outcome {
        let mut findings = (self.findings)(self, &ending.printed);
        let is_explained = findings.iter().any(|finding| finding.kind == Kind::ToolError);
        if ending.output.is_none() && !is_explained {
            let last_words = ending.printed.trim().lines().last().unwrap_or("it gave no reason");
            findings.push(self.finding(Kind::ToolError, &format!("failed: {last_words}"), self.reader()));
        }
        Outcome { output: ending.output.or(last_good), findings }
    }

    fn input(&self, name: &str) -> Option<&File> {
        let name = name.trim_start_matches("./");
        self.inputs.iter().find(|(ours, _)| ours == name).map(|(_, file)| file)
    }

    /// With the user's names for the files.
    fn finding(&self, kind: Kind, message: &str, clue: Clue) -> Finding {
        let rename = |message: String, (ours, file): &(String, File)| {
            message.replace(ours, &files::key(&file.name).to_string_lossy())
        };
        Finding::new(kind, format!("{}: {}", self.program, self.inputs.iter().fold(message.into(), rename)), clue)
    }
}

impl Finding {
    fn new(kind: Kind, message: String, clue: Clue) -> Finding {
        Finding { kind, message, clue }
    }

    pub fn is_error(&self) -> bool {
        self.kind == Kind::ToolError
    }

    /// Adds the file that it is about to `sources`.
    pub fn resolve(self, sources: &mut Sources) -> Diagnostic {
        let span = match self.clue {
            Clue::None => None,
            Clue::Text(text) => latex::find_in_users_files(sources, &text).next(),
            Clue::Line(file, line) => {
                let name = files::key(&file.name).to_string_lossy().into_owned();
                let known = sources.iter().find(|(_, source)| source.name == name).map(|(id, _)| id);
                let id = known.unwrap_or_else(|| sources.add(Source::new(name, file.path, file.bytes)));
                sources.get(id).map(|source| source.span(id, source.line_range(line).start))
            }
        };
        let report =
            quoin_boxes::Diagnostic::new(quoin_boxes::DiagnosticKind::Message, self.message, span.unwrap_or_default());
        Diagnostic { kind: self.kind, ..Diagnostic::resolve(report, sources) }
    }
}

/// Where the tools' input comes from. What it takes from the disk is watched.
struct Shelf<'a> {
    written: &'a Written,
    disk: &'a mut Disk,
    surroundings: &'a mut dyn Surroundings,
}

impl Shelf<'_> {
    fn written(&self, name: &Path) -> Option<File> {
        let key = files::key(name);
        self.written.get(&key).map(|bytes| File::in_memory(&key, bytes))
    }

    fn find(&mut self, name: &Path, kind: quoin_texmf::Kind) -> Result<File, String> {
        let written = kind.file_names(name).iter().find_map(|name| self.written(name));
        written.map_or_else(|| self.disk.read(name, kind, self.surroundings), Ok)
    }

    /// The commands in an auxiliary file and those that it reads, such as `("citation", "{knuth}")`, in order.
    fn commands(&mut self, aux: &File) -> Vec<(String, Vec<u8>)> {
        let mut commands = Vec::new();
        self.collect_commands(aux, &mut Vec::new(), &mut commands);
        commands
    }

    fn collect_commands(&mut self, aux: &File, seen: &mut Vec<PathBuf>, commands: &mut Vec<(String, Vec<u8>)>) {
        const READ: [&str; 6] = ["citation", "bibdata", "bibstyle", "@newglossary", "@istfilename", "@glsorder"];
        if seen.contains(&aux.name) {
            return;
        }
        seen.push(aux.name.clone());
        for line in aux.bytes.split(|&byte| byte == b'\n').filter_map(|line| line.strip_prefix(b"\\")) {
            let Some(brace) = memchr::memchr(b'{', line) else { continue };
            let (name, arguments) = (line[..brace].trim_ascii_end(), line[brace..].trim_ascii_end());
            if name == b"@input" {
                // A chapter that `\includeonly` leaves out may have none.
                if let Ok(inner) = self.find(&file_name(argument(arguments)), quoin_texmf::Kind::Source) {
                    self.collect_commands(&inner, seen, commands);
                }
            } else if let Some(name) = READ.iter().find(|known| known.as_bytes() == name) {
                commands.push(((*name).into(), arguments.into()));
            }
        }
    }
}

/// What stands in the first pair of braces.
fn argument(arguments: &[u8]) -> &[u8] {
    arguments.split(|byte| b"{}".contains(byte)).nth(1).unwrap_or_default()
}

/// Without the quotes that TeX puts around spaces.
fn file_name(name: &[u8]) -> PathBuf {
    quoin_texmf::name_to_path(&name.trim_ascii().iter().copied().filter(|&byte| byte != b'"').collect::<Vec<_>>())
}

fn has_ending(file: &Path, ending: &str) -> bool {
    file.extension().is_some_and(|found| found == ending)
}
