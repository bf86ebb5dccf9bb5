//! Runs a program in a temporary folder, with no shell.

use std::{
    env, fs, io,
    path::{Path, PathBuf},
    process::{Child, Command, Stdio},
    sync::Arc,
    thread,
    time::{Duration, Instant},
};

use super::Invocation;

/// Biber takes about a minute for some thousands of entries.
pub(crate) const TIME_LIMIT: Duration = Duration::from_secs(120);
/// A style that loops while it writes would fill the disk long before the time is up.
const MAX_FILE_BYTES: u64 = 64 << 20;
const POLL: Duration = Duration::from_millis(2);
const PRINTED: &str = "printed.txt";
/// A program started from the macOS Finder does not have this on its `PATH`.
const MAC_PROGRAMS: &str = "/Library/TeX/texbin";

pub(super) struct ProcessOutput {
    pub output: Option<Arc<[u8]>>,
    pub has_succeeded: bool,
    /// With the transcript after it.
    pub printed: String,
}

#[derive(Debug)]
pub(crate) enum ProcessError {
    Cancelled,
    NotInstalled,
    Io(io::Error),
    /// What became of the program. Whatever it wrote is incomplete.
    Aborted(String),
}

impl From<io::Error> for ProcessError {
    fn from(error: io::Error) -> ProcessError {
        ProcessError::Io(error)
    }
}

pub(super) fn run(
    invocation: &Invocation,
    limit: Duration,
    is_cancelled: &mut dyn FnMut() -> bool,
) -> Result<ProcessOutput, ProcessError> {
    run_with(invocation, |_, _| {}, limit, is_cancelled)
}

/// `prepare` also gets the program's folder.
pub(super) fn run_with(
    invocation: &Invocation,
    prepare: impl FnOnce(&mut Command, &Path),
    limit: Duration,
    is_cancelled: &mut dyn FnMut() -> bool,
) -> Result<ProcessOutput, ProcessError> {
    let program = find(invocation.program).ok_or(ProcessError::NotInstalled)?;
    let temporary = tempfile::Builder::new().prefix("quoin-").tempdir()?;
    let folder = temporary.path();
    invocation.inputs.iter().try_for_each(|(name, file)| fs::write(folder.join(name), &file.bytes))?;
    let printed = fs::File::create(folder.join(PRINTED))?;
    let mut command = Command::new(program);
    command.args(&invocation.arguments).current_dir(folder);
    command.envs(["BIBINPUTS", "BSTINPUTS", "INDEXSTYLE"].map(|path| (path, ".")));
    command.stdin(Stdio::null()).stdout(printed.try_clone()?).stderr(printed);
    prepare(&mut command, folder);
    let has_succeeded = wait_for(&mut command, folder, limit, is_cancelled)?;
    let text = |name| String::from_utf8_lossy(&fs::read(folder.join(name)).unwrap_or_default()).into_owned();
    Ok(ProcessOutput {
        output: fs::read(folder.join(invocation.output)).ok().map(Arc::from),
        has_succeeded,
        printed: [PRINTED].into_iter().chain(invocation.transcript).map(text).collect(),
    })
}

/// Starts it, and says whether it succeeded. The files in `folder` must not grow too large.
pub(crate) fn wait_for(
    command: &mut Command,
    folder: &Path,
    limit: Duration,
    is_cancelled: &mut dyn FnMut() -> bool,
) -> Result<bool, ProcessError> {
    #[cfg(windows)]
    {
        const CREATE_NO_WINDOW: u32 = 0x0800_0000;
        std::os::windows::process::CommandExt::creation_flags(command, CREATE_NO_WINDOW);
    }
    ChildGuard(command.spawn()?).wait(folder, limit, is_cancelled)
}

/// Relative folders on the `PATH` are passed over: they could lead to a file that came with the document.
pub(crate) fn find(program: &str) -> Option<PathBuf> {
    let path = env::var_os("PATH").unwrap_or_default();
    let folders = env::split_paths(&path).filter(|folder| folder.is_absolute()).chain([MAC_PROGRAMS.into()]);
    folders.map(|folder| folder.join(format!("{program}{}", env::consts::EXE_SUFFIX))).find(|file| file.is_file())
}

/// Dropping it ends the program.
struct ChildGuard(Child);

impl ChildGuard {
    /// Says whether it succeeded.
    fn wait(
        mut self,
        folder: &Path,
        limit: Duration,
        is_cancelled: &mut dyn FnMut() -> bool,
    ) -> Result<bool, ProcessError> {
        let started = Instant::now();
        loop {
            match self.0.try_wait()? {
                Some(status) if status.code().is_some() => return Ok(status.success()),
                Some(status) => return Err(ProcessError::Aborted(format!("crashed ({status})"))),
                None if is_cancelled() => return Err(ProcessError::Cancelled),
                None if started.elapsed() > limit => {
                    return Err(ProcessError::Aborted(format!("was stopped after {} seconds", limit.as_secs())));
                }
                None if has_huge_file(folder) => {
                    return Err(ProcessError::Aborted(format!(
                        "was stopped after writing {} MB",
                        MAX_FILE_BYTES >> 20
                    )));
                }
                None => thread::sleep(POLL),
            }
        }
    }
}

impl Drop for ChildGuard {
    fn drop(&mut self) {
        _ = self.0.kill();
        _ = self.0.wait();
    }
}

/// Among those that the program wrote, which are all but the databases.
fn has_huge_file(folder: &Path) -> bool {
    let mut files = fs::read_dir(folder).into_iter().flatten().flatten();
    files.any(|file| {
        !super::lookup::has_ending(&file.path(), "bib") && file.metadata().is_ok_and(|it| it.len() > MAX_FILE_BYTES)
    })
}

#[cfg(all(test, unix))]
mod tests {
    use super::*;

    fn invocation(program: &'static str) -> Invocation {
        Invocation {
            program,
            arguments: vec!["600"],
            inputs: vec![],
            output: "out",
            reports: |_, _| vec![],
            transcript: None,
        }
    }

    #[test]
    fn a_program_is_stopped_when_cancelled_or_out_of_time() {
        assert!(matches!(run(&invocation("sleep"), TIME_LIMIT, &mut || true), Err(ProcessError::Cancelled)));
        assert!(matches!(run(&invocation("sleep"), Duration::ZERO, &mut || false), Err(ProcessError::Aborted(_))));
        assert!(matches!(
            run(&invocation("quoin-no-such-tool"), TIME_LIMIT, &mut || false),
            Err(ProcessError::NotInstalled)
        ));
    }
}
