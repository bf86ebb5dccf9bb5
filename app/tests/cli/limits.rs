//! Documents that misbehave, run under a cap on memory and time.

use std::{
    fs::{self, File},
    path::{Path, PathBuf},
    process::{Command, Stdio},
    sync::LazyLock,
    thread,
    time::{Duration, Instant},
};

use super::{Folder, Outcome};

const MOST_KILOBYTES: u64 = 2_000_000_000 / 1024;
/// Of processor time, which a busy machine does not stretch.
const MOST_SECONDS: u32 = 60;
/// This is only for a run that waits for ever.
const PATIENCE: Duration = Duration::from_secs(600);
const BUILD: &[&str] = &["build", "a.tex"];
const TEX: &[&str] = &["tex", "-interaction=batchmode", "a.tex"];

const LONG_MACRO: &str = r"\def\a{x}\loop\edef\a{\a\a}\advance\count1 1 \ifnum\count1<20 \repeat";
const LONG_BOX: &str =
    r"\setbox0\hbox{\kern0pt}\loop\setbox0\hbox{\unhcopy0\unhcopy0}\advance\count1 1 \ifnum\count1<20 \repeat";
const COPIES_OF_COPIES: &str =
    r"\setbox0\hbox{}\loop\setbox0\hbox{\copy0\copy0}\advance\count1 1 \ifnum\count1<60 \repeat";
/// A loop that uses its counter like this is not known to be endless before it has met the limit.
const UNFORESEEABLE: &str = r"\count2=\count1 ";

static DEBUG: LazyLock<PathBuf> = LazyLock::new(|| env!("CARGO_BIN_EXE_quoin").into());
/// The program that `QUOIN_RELEASE` names, or else one that is built now.
static RELEASE: LazyLock<PathBuf> = LazyLock::new(|| {
    std::env::var_os("QUOIN_RELEASE").map(PathBuf::from).unwrap_or_else(|| {
        let build = ["build", "--release", "-p", "quoin", "--no-default-features"];
        assert!(Command::new(env!("CARGO")).args(build).status().unwrap().success());
        DEBUG.ancestors().nth(2).unwrap().join("release/quoin")
    })
});

fn for_ever(body: &str) -> String {
    format!(r"\loop\advance\count1 1 {body}\iftrue\repeat")
}

/// Fails if the run is killed by a cap or by its stack, or comes to have 2 GB resident.
#[track_caller]
fn capped(program: &Path, folder: &Folder, arguments: &[&str]) -> Outcome {
    // Most of the address space is stacks and arenas that are never touched.
    let caps = format!(r#"ulimit -v 6000000 && ulimit -t {MOST_SECONDS} && exec "$@""#);
    let mut child = Command::new("/bin/sh")
        .args(["-c", &caps, "sh"])
        .arg(program)
        .args(arguments)
        .current_dir(&folder.0)
        .env("QUOIN_TEXMF", "")
        .stdin(Stdio::null())
        .stdout(Stdio::null())
        .stderr(File::create(folder.0.path().join("stderr")).unwrap())
        .spawn()
        .unwrap();
    let started = Instant::now();
    let status = loop {
        if peak_kilobytes(child.id()).is_some_and(|peak| peak > MOST_KILOBYTES) || started.elapsed() > PATIENCE {
            child.kill().unwrap();
        }
        match child.try_wait().unwrap() {
            Some(status) => break status,
            None => thread::sleep(Duration::from_millis(5)),
        }
    };
    let status = status.code().unwrap_or_else(|| panic!("{arguments:?}, {status}: {}", folder.text("a.tex")));
    Outcome { status, stdout: end_of(folder, "a.log"), stderr: end_of(folder, "stderr") }
}

fn peak_kilobytes(process: u32) -> Option<u64> {
    let status = fs::read_to_string(format!("/proc/{process}/status")).ok()?;
    status.split_once("VmHWM:")?.1.split_whitespace().next()?.parse().ok()
}

fn end_of(folder: &Folder, name: &str) -> String {
    let bytes = fs::read(folder.0.path().join(name)).unwrap_or_default();
    String::from_utf8_lossy(&bytes[bytes.len().saturating_sub(8000)..]).into()
}

/// The error is placed in the line that has `text`.
#[track_caller]
fn meets_limit(program: &Path, arguments: &[&str], text: &str, limit: &str) {
    let outcome = capped(program, &Folder::with(&[("a.tex", &format!("\\relax\n{text}\n\\bye"))]), arguments);
    outcome.check(1, limit);
    outcome.check(1, if arguments == TEX { "\nl.2 " } else { "a.tex:2:" });
}

#[test]
fn recursion_and_growing_lists_meet_their_limits() {
    for (text, limit) in [
        (r"\def\a{\a x}\a".into(), "[input stack size=10000]"),
        (r"\toks0={\the\toks0 x}\the\toks0 ".into(), "[input stack size=10000]"),
        (r"\def\a{\number\a}\a".into(), "[expansion depth=10000]"),
        (r"\def\a{\begingroup\a}\a".into(), "[grouping levels=255]"),
        (r"\input a".into(), "[text input levels=15]"),
        (r"\def\a#1{\a{#1#1}}\a x".into(), "[main memory size=5000000]"),
        (format!(r"\setbox0\hbox{{\kern0pt}}{}", for_ever(r"\setbox0\hbox{\unhcopy0\unhcopy0}")), "[main memory size="),
        (for_ever(r"\setbox0\hbox{\box0}"), "[box nesting=10000]"),
        (for_ever(r"\setbox0\hbox{\vadjust{\box0}}"), "[box nesting=10000]"),
    ] {
        meets_limit(&DEBUG, BUILD, &text, limit);
        meets_limit(&DEBUG, TEX, &text, limit);
    }
}

#[test]
fn the_deepest_boxes_are_drawn_and_dropped() {
    let text = r"\loop\setbox0\hbox{\box0\vrule height1pt width1sp}\advance\count1 1 \ifnum\count1<9999 \repeat\shipout\box0\end";
    let folder = Folder::with(&[("a.tex", text)]);
    capped(&DEBUG, &folder, &["build", "a.tex", "-o", "a.png", "--dpi", "10"]).check(0, "");
    assert!(folder.bytes("a.png").starts_with(b"\x89PNG"));
}

#[test]
fn the_deepest_boxes_are_written_and_listed_on_threads_that_do_not_run_the_engine() {
    let text = r"\setbox0\null\loop\setbox0\hbox{\box0}\advance\count1 1 \ifnum\count1<9999 \repeat\shipout\box0\shipout\null\end";
    let folder = Folder::with(&[("a.tex", text)]);
    capped(&DEBUG, &folder, TEX).check(0, "(2 pages");
    capped(&DEBUG, &folder, &["build", "a.tex", "-o", "first.dvi", "--pages", "1"]).check(0, "");
    assert_eq!(folder.page_numbers("first.dvi").len(), 1);
    assert_eq!(folder.run(&["boxes", "a.tex", "--json"]).stdout.matches(r#""kind":"hbox""#).count(), 10_000);
}

#[test]
fn huge_pages_are_refused() {
    meets_limit(&DEBUG, BUILD, r"\shipout\hbox{\kern16000pt\kern16000pt}", "Huge page cannot be shipped out");
    let folder = Folder::with(&[("a.tex", r"\shipout\hbox{\special{papersize=5000pt,5000pt}x}\end")]);
    capped(&DEBUG, &folder, &["build", "a.tex", "-o", "a.png", "--dpi", "600"]).check(2, "pixels");
}

#[test]
fn a_loop_that_only_counts_is_stopped_long_before_its_limit() {
    let folder = Folder::with(&[("a.tex", &format!("One\\vfill\\eject\n{}", for_ever("")))]);
    let outcome = capped(&DEBUG, &folder, BUILD);
    outcome.check(1, "A loop counts as it goes");
    outcome.check(1, "a.tex:2:");
    assert_eq!(folder.page_numbers("a.dvi"), [1]);
}

#[test]
fn a_timeout_says_where_the_run_was_and_keeps_its_pages() {
    let folder = Folder::with(&[("a.tex", &format!("One\\vfill\\eject\n{}", for_ever(UNFORESEEABLE)))]);
    let outcome = capped(&DEBUG, &folder, &["build", "a.tex", "--timeout", "3"]);
    outcome.check(1, "[seconds=3]");
    outcome.check(1, "a.tex:2:");
    assert_eq!(folder.page_numbers("a.dvi"), [1]);
    for seconds in ["0", "-1", "soon", "inf"] {
        folder.run(&["build", "a.tex", "--timeout", seconds]).check(2, "--timeout takes a positive number");
    }
    Folder::with(&[("a.tex", r"x\bye")]).run(&["build", "a.tex", "--timeout", "1e19"]).check(0, "");
}

#[test]
fn no_command_is_run_and_each_attempt_is_told() {
    let text = "\\immediate\\write18{echo >one}\n\\openin1=\"|echo >two\"\n\\input\"|echo >three\"\n";
    let folder = Folder::with(&[("a.tex", text)]);
    let outcome = folder.run(&["build", "a.tex", "--json"]);
    outcome.check(1, r#""kind":"shell-escape","message":"Shell escape is disabled, so `echo >one' was not run""#);
    outcome.check(1, r#"`echo >two' was not run","file":"a.tex","line":2"#);
    outcome.check(1, "Quoin does not run commands for a document");
    folder.run(&["tex", "-shell-escape", "-interaction=nonstopmode", "a"]).check(1, "I can't find file");
    assert!(folder.text("a.log").contains("runsystem(echo >one)...disabled."));
    assert_eq!(folder.names(), ["a.log", "a.tex"]);
}

#[test]
#[ignore = "needs a release build"]
fn endless_loops_end() {
    meets_limit(&RELEASE, BUILD, r"\def\a{\a}\a", "Endless loop");
    meets_limit(&RELEASE, TEX, r"\toks0={\the\toks0}\the\toks0 \relax", "Endless loop");
    meets_limit(&RELEASE, BUILD, r"\def\a{\hbox{}\a}\noindent\a", "capacity exceeded");
    meets_limit(&RELEASE, BUILD, &for_ever(UNFORESEEABLE), "[steps without a new line");
}

#[test]
#[ignore = "needs a release build"]
fn many_long_lists_meet_the_limit_on_memory() {
    let macros = for_ever(r"\expandafter\edef\csname m\the\count1\endcsname{\a}");
    meets_limit(&RELEASE, BUILD, &format!("{LONG_MACRO}{macros}"), "[megabytes of memory=1200]");
    let boxes = for_ever(r"\setbox\count1\hbox{\unhcopy0}");
    meets_limit(&RELEASE, TEX, &format!("{LONG_BOX}{boxes}"), "[megabytes of memory=1200]");
}

#[test]
#[ignore = "needs a release build"]
fn endless_output_ends() {
    let long = "x".repeat(1000);
    let writing = format!(r"\immediate\openout1=b {}", for_ever(&format!(r"\immediate\write1{{{long}}}")));
    meets_limit(&RELEASE, BUILD, &writing, "[megabytes written to files=128]");
    meets_limit(&RELEASE, BUILD, &for_ever(&format!(r"\message{{{long}}}")), "[megabytes of log=128]");
    meets_limit(&RELEASE, BUILD, &format!(r"\tracingall{}", for_ever(UNFORESEEABLE)), "[megabytes of log=128]");
    meets_limit(&RELEASE, BUILD, &for_ever(r"\setbox0\hbox to1pt{xx}"), "[errors and warnings=100000]");
    meets_limit(&RELEASE, BUILD, &for_ever(r"\openin1=b "), "[files looked for=200000]");
    for command in [BUILD, TEX] {
        meets_limit(&RELEASE, command, &for_ever(r"\shipout\hbox{}"), "[pages=100000]");
        meets_limit(
            &RELEASE,
            command,
            &for_ever(r"\immediate\openout1=b\the\count1\relax"),
            "[files opened for writing=",
        );
    }
}

#[test]
#[ignore = "needs a release build"]
fn one_command_cannot_take_for_ever() {
    meets_limit(&RELEASE, BUILD, &format!(r"{COPIES_OF_COPIES}\shipout\box0 "), "33 million items");
    let with_specials = COPIES_OF_COPIES.replace("{}", r"{\special{}}");
    meets_limit(&RELEASE, BUILD, &format!(r"{with_specials}\shipout\box0 "), "[items on a page=33554432]");
    meets_limit(
        &RELEASE,
        BUILD,
        &format!(r"{COPIES_OF_COPIES}\showboxdepth99 \showbox0 "),
        "[megabytes printed at once=",
    );
    let breaks = LONG_BOX.replace(r"\kern0pt", r"\penalty0\vrule width0pt");
    meets_limit(&RELEASE, BUILD, &format!(r"{breaks}\raggedright\pretolerance10000 \unhbox0\par"), "[trial lines in a");
    meets_limit(&RELEASE, BUILD, &for_ever(r"\font\f=cmr10 at\count1sp "), "not loaded: Not enough room left");
}

#[test]
#[cfg(target_os = "linux")]
fn two_gibibytes_of_addresses_are_enough_to_build_and_to_nest_past_the_limits() {
    let cases = [
        (r"hi\bye", 0, ""),
        (r"\def\a{\setbox0\hbox{\box0}\a}\a", 1, "[box nesting=10000]"),
        (r"\def\a{\csname\a}\a", 1, "[expansion depth=10000]"),
    ];
    for (text, status, message) in cases {
        let folder = tempfile::tempdir().unwrap();
        std::fs::write(folder.path().join("deep.tex"), text).unwrap();
        let mut command = std::process::Command::new("sh");
        command.args(["-c", r#"ulimit -v 2097152 && exec "$0" build deep.tex"#, env!("CARGO_BIN_EXE_quoin")]);
        let output = command.env("QUOIN_TEXMF", "").current_dir(folder.path()).output().unwrap();
        let said = String::from_utf8_lossy(&output.stderr);
        assert!(output.status.code() == Some(status) && said.contains(message), "{text}: {said}");
    }
}

#[test]
fn with_leave_commands_and_pipes_run_and_leave_nothing_behind() {
    let text = r#"\immediate\openout1=asked \immediate\write1{6 * 7}\immediate\closeout1
        \immediate\write18{read sum <asked.tex; echo $(($sum)) >answer.tex}\immediate\write18{echo sorry >&2; false}
        \openin1="|echo 1" \read1 to\more \count255=\input answer \relax\advance\count255 by\more
        \errmessage{is \the\count255}\bye"#;
    let folder = Folder::with(&[("a.tex", text)]);
    let outcome = folder.run(&["build", "a.tex", "--json", "--shell-escape"]);
    outcome.check(1, "is 43");
    outcome.check(1, r#"has failed: sorry","file":"a.tex","line":2"#);
    assert_eq!(folder.names(), ["a.tex"]);
    folder.run(&["build", "a.tex", "--json"]).check(1, "use --shell-escape");
}
