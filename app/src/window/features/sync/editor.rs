//! The command that opens the editor.
//!
//! It is split into words before a file's name is put in, and no shell sees it, so a name stays within one argument.
//! The name is absolute, so it cannot begin with `-` or `+` and pass for an option.

use std::{
    ffi::OsString,
    fs::File,
    io::{self, Read, Seek},
    path::PathBuf,
    process::{Command, Stdio},
    time::{Duration, Instant},
};

use anyhow::{Result, anyhow, bail, ensure};

/// An editor that ends badly after this long did open the file.
const START_TIME: Duration = Duration::from_secs(15);
const MAX_COMPLAINT_BYTES: u64 = 4096;

/// A place in a file on disk.
#[derive(Clone, Debug)]
pub struct FilePosition {
    pub file: PathBuf,
    pub line: usize,
    pub column: usize,
}

#[derive(Clone, Debug, PartialEq)]
enum ArgumentPart {
    Text(char),
    File,
    Line,
    Column,
}

#[derive(Clone, Debug)]
pub struct Editor {
    program: String,
    arguments: Vec<Vec<ArgumentPart>>,
}

impl Editor {
    pub fn parse(command: &str) -> Result<Editor> {
        let mut words = split(command)?.into_iter().map(|word| pieces(&word));
        let program = words.next().transpose()?.unwrap_or_default();
        let letter = |piece: &ArgumentPart| if let ArgumentPart::Text(char) = piece { Some(*char) } else { None };
        let program = program.iter().map(letter).collect::<Option<String>>().filter(|name| !name.is_empty());
        let Some(program) = program else { bail!("the command must begin with a program's name") };
        let mut arguments = words.collect::<Result<Vec<_>>>()?;
        if !arguments.iter().flatten().any(|piece| *piece == ArgumentPart::File) {
            arguments.push(vec![ArgumentPart::File]);
        }
        Ok(Editor { program, arguments })
    }

    fn arguments(&self, position: &FilePosition) -> io::Result<Vec<OsString>> {
        let file = std::path::absolute(&position.file)?;
        let fill = |piece: &ArgumentPart| match piece {
            ArgumentPart::Text(char) => OsString::from(char.to_string()),
            ArgumentPart::File => file.clone().into(),
            ArgumentPart::Line => position.line.to_string().into(),
            ArgumentPart::Column => position.column.to_string().into(),
        };
        Ok(self.arguments.iter().map(|word| word.iter().map(fill).collect()).collect())
    }

    /// Waits for as long as the program runs.
    pub fn open(&self, position: &FilePosition) -> Result<()> {
        let mut command = Command::new(&self.program);
        command.args(self.arguments(position)?).stdin(Stdio::null()).stdout(Stdio::null());
        // A pipe would break, and might take the editor with it, when the window closes.
        let errors = tempfile::tempfile().ok();
        command.stderr(errors.as_ref().and_then(|file| file.try_clone().ok()).map_or_else(Stdio::null, Stdio::from));
        // Nor must Ctrl+C in the window's terminal end an editor with unsaved work.
        #[cfg(unix)]
        std::os::unix::process::CommandExt::process_group(&mut command, 0);
        let started = Instant::now();
        let status = command.status().map_err(|error| match error.kind() {
            io::ErrorKind::NotFound => anyhow!("there is no program `{}`", self.program),
            _ => anyhow!("`{}` cannot be started: {error}", self.program),
        })?;
        let said = errors.and_then(first_line).map(|line| format!(": {line}")).unwrap_or_default();
        ensure!(status.success() || started.elapsed() > START_TIME, "`{}` failed ({status}){said}", self.program);
        Ok(())
    }
}

fn first_line(mut file: File) -> Option<String> {
    let mut bytes = Vec::new();
    file.rewind().and_then(|()| file.take(MAX_COMPLAINT_BYTES).read_to_end(&mut bytes)).ok()?;
    String::from_utf8_lossy(&bytes).lines().map(str::trim).find(|line| !line.is_empty()).map(str::to_owned)
}

/// Quotes of either kind keep words together. A backslash is an ordinary character, as Windows' paths need.
fn split(command: &str) -> Result<Vec<String>> {
    let (mut words, mut word, mut quote) = (Vec::new(), None::<String>, None);
    for char in command.chars() {
        match quote {
            Some(open) if char == open => quote = None,
            None if char == '"' || char == '\'' => {
                quote = Some(char);
                word.get_or_insert_default();
            }
            None if char.is_whitespace() => words.extend(word.take()),
            _ => word.get_or_insert_default().push(char),
        }
    }
    if let Some(open) = quote {
        bail!("a {open} is not closed");
    }
    words.extend(word);
    Ok(words)
}

fn pieces(word: &str) -> Result<Vec<ArgumentPart>> {
    let (mut chars, mut pieces) = (word.chars(), Vec::new());
    while let Some(char) = chars.next() {
        pieces.push(match (char == '%').then(|| chars.next()) {
            None | Some(Some('%')) => ArgumentPart::Text(char),
            Some(Some('f')) => ArgumentPart::File,
            Some(Some('l')) => ArgumentPart::Line,
            Some(Some('c')) => ArgumentPart::Column,
            Some(_) => bail!("in `{word}`, % must be followed by f, l, c or %"),
        });
    }
    Ok(pieces)
}

#[cfg(test)]
#[cfg(unix)]
mod tests {
    use super::*;

    fn position(file: &str) -> FilePosition {
        FilePosition { file: file.into(), line: 12, column: 3 }
    }

    fn arguments(command: &str, file: &str) -> Vec<OsString> {
        Editor::parse(command).unwrap().arguments(&position(file)).unwrap()
    }

    #[test]
    fn a_name_stays_one_argument_and_is_not_read_again() {
        assert_eq!(arguments("code -g %f:%l:%c", "/a b/'%l;$x.tex"), ["-g", "/a b/'%l;$x.tex:12:3"]);
        assert_eq!(arguments("'my vim' \"+go(%l, %c)\" '' a\\b 5%%", "/a"), ["+go(12, 3)", "", "a\\b", "5%", "/a"]);
    }

    #[test]
    fn a_name_never_looks_like_an_option() {
        for name in ["--help.tex", "+q.tex"] {
            assert_eq!(arguments("vim %f", name), [std::env::current_dir().unwrap().join(name)]);
        }
    }

    #[test]
    fn a_faulty_command_is_explained() {
        for (command, cause) in [(" ", "program"), ("%f", "program"), ("ed 'a", "not closed"), ("ed %x", "`%x`")] {
            assert!(Editor::parse(command).unwrap_err().to_string().contains(cause), "{command}");
        }
    }

    #[test]
    fn a_failure_names_its_cause() {
        let folder = tempfile::tempdir().unwrap();
        let missing = folder.path().join("missing").display().to_string();
        let failure =
            |command: &str| Editor::parse(command).unwrap().open(&position(&missing)).unwrap_err().to_string();
        assert_eq!(failure(&missing), format!("there is no program `{missing}`"));
        let message = failure("cat");
        assert!(message.starts_with("`cat` failed (exit status: 1): ") && message.contains(&missing), "{message}");
    }
}
