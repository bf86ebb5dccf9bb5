//! Runs one command in its stage, and makes sure that it ends.

use std::{
    fs::{self, File},
    path::Path,
    process::{Command, Stdio},
    time::Duration,
};

use super::{CommandHost, CommandResult, inputs::Inputs, stage::Stage};
use crate::tools::process::{self, ProcessError};

pub(super) const TIME_LIMIT: Duration = process::TIME_LIMIT;
/// Of what a command has said about its failure.
const MAX_COMPLAINT_LINES: usize = 3;
const MAX_COMPLAINT_CHARS: usize = 400;

/// `None` if it was cancelled.
pub(super) fn run(
    command: &[u8],
    inputs: &Inputs,
    limit: Duration,
    host: &mut dyn CommandHost,
) -> Option<CommandResult> {
    let failure = |what: String| format!("The command `{}' {what}", String::from_utf8_lossy(command));
    let what: String = match run_in_stage(command, inputs, limit, host) {
        Ok(result) => return Some(CommandResult { failure: result.failure.map(failure), ..result }),
        Err(ProcessError::Cancelled) => return None,
        Err(ProcessError::NotInstalled) => "has no shell to run it".into(),
        Err(ProcessError::Io(error)) => format!("could not be run: {error}"),
        Err(ProcessError::Aborted(what)) => what,
    };
    Some(CommandResult { failure: Some(failure(what)), ..CommandResult::default() })
}

fn run_in_stage(
    command: &[u8],
    inputs: &Inputs,
    limit: Duration,
    host: &mut dyn CommandHost,
) -> Result<CommandResult, ProcessError> {
    let temporary: tempfile::TempDir = tempfile::Builder::new().prefix("quoin-").tempdir()?;
    let place: &Path = temporary.path();
    let stage: Stage = Stage::build(place.join("stage"), host.folder(), host.overlay(), inputs)?;
    let mut shell: Command = shell(command);
    shell.current_dir(stage.folder()).env("PWD", stage.folder());
    shell.stdout(File::create(place.join("output"))?).stderr(File::create(place.join("errors"))?);
    let has_succeeded: bool = process::wait_for(&mut shell, place, limit, &mut || host.is_cancelled())?;
    // One that fails without a word, such as `which`, is only being asked something.
    let complaint: String = last_lines(&String::from_utf8_lossy(&fs::read(place.join("errors"))?));
    Ok(CommandResult {
        changes: stage.changes()?,
        printed: fs::read(place.join("output"))?.into(),
        failure: (!has_succeeded && !complaint.is_empty()).then(|| format!("has failed: {complaint}")),
    })
}

fn last_lines(text: &str) -> String {
    let lines: Vec<&str> = text.lines().map(str::trim).filter(|line: &&str| !line.is_empty()).collect();
    lines[lines.len().saturating_sub(MAX_COMPLAINT_LINES)..].join(" ").chars().take(MAX_COMPLAINT_CHARS).collect()
}

/// All that the command starts is in one process group, with a guard that waits for the end of standard input. That end
/// comes when Quoin is done with the command, or is itself killed, and the guard then kills the group.
#[cfg(unix)]
fn shell(command: &[u8]) -> Command {
    use std::os::unix::{ffi::OsStrExt, process::CommandExt};

    const GUARDED: &str =
        r#"exec 3<&0 </dev/null; { read -r _ <&3; kill -KILL 0; } >/dev/null 2>&1 & exec /bin/sh -c "$1" 3<&-"#;
    let mut shell: Command = Command::new("/bin/sh");
    shell.args(["-c", GUARDED, "sh"]).arg(std::ffi::OsStr::from_bytes(command)).process_group(0).stdin(Stdio::piped());
    shell
}

#[cfg(windows)]
fn shell(command: &[u8]) -> Command {
    let mut shell: Command = Command::new("cmd");
    std::os::windows::process::CommandExt::raw_arg(shell.arg("/C"), &*String::from_utf8_lossy(command));
    shell.stdin(Stdio::null());
    shell
}

/// As one word of a command.
pub(super) fn quoted(word: &str) -> String {
    if !word.is_empty() && word.chars().all(|it: char| it.is_ascii_alphanumeric() || "._-/".contains(it)) {
        return word.into();
    }
    if cfg!(windows) { format!("\"{word}\"") } else { format!("'{}'", word.replace('\'', r"'\''")) }
}
