//! The real window, on a display of its own.
#![cfg(all(feature = "window", target_os = "linux"))]

use std::{
    fs,
    io::{BufRead, BufReader},
    os::unix::fs::FileTypeExt,
    path::{Path, PathBuf},
    process::{Child, Command, Stdio},
    thread,
    time::{Duration, Instant},
};

/// Only so that a failure ends.
const PATIENCE: Duration = Duration::from_secs(120);
const SCREEN: &str = "1280x900x24";

/// A process that ends with the test.
struct Process(Child);

impl Drop for Process {
    fn drop(&mut self) {
        self.0.kill().ok();
        self.0.wait().ok();
    }
}

struct Display {
    name: String,
    /// Xvfb keeps the screen in this file, in XWD format.
    frame_buffer: PathBuf,
    _server: Process,
}

impl Display {
    fn start(folder: &Path) -> Display {
        let mut command = Command::new("Xvfb");
        command
            .args(["-displayfd", "1", "-nolisten", "tcp", "-nocursor", "-screen", "0", SCREEN, "-fbdir"])
            .arg(folder);
        let mut server = Process(command.stdout(Stdio::piped()).spawn().expect("Xvfb is not installed"));
        let mut number = String::new();
        BufReader::new(server.0.stdout.as_mut().expect("a pipe")).read_line(&mut number).expect("a display number");
        assert!(!number.is_empty(), "Xvfb did not start");
        Display { name: format!(":{}", number.trim()), frame_buffer: folder.join("Xvfb_screen0"), _server: server }
    }

    /// The number of black bars that a line down the window's middle crosses, each with white paper above and below.
    fn bars(&self) -> usize {
        let file = fs::read(&self.frame_buffer).expect("the frame buffer");
        let field = |index: usize| u32::from_be_bytes(file.as_chunks().0[index]) as usize;
        let (header_bytes, row_bytes, colours) = (field(0), field(12), field(19));
        let rows = file[header_bytes + 12 * colours..].chunks_exact(row_bytes);
        let column: Vec<u8> = rows.map(|row| row[4 * 500 + 1]).collect();
        let runs: Vec<&[u8]> = column.chunk_by(|above, below| above == below).collect();
        runs.windows(3)
            .filter(|runs| [runs[0][0], runs[1][0], runs[2][0]] == [255, 0, 255] && runs[1].len() > 8)
            .count()
    }

    #[track_caller]
    fn wait_for_bars(&self, count: usize, window: &mut Process) {
        let start = Instant::now();
        while self.bars() != count {
            assert_eq!(window.0.try_wait().expect("a status"), None, "the window has gone");
            assert!(start.elapsed() < PATIENCE, "the page shows {} bars, not {count}", self.bars());
            thread::sleep(Duration::from_millis(20));
        }
    }
}

fn quoin(home: &Path) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_quoin"));
    for name in ["DISPLAY", "WAYLAND_DISPLAY", "WAYLAND_SOCKET"] {
        command.env_remove(name);
    }
    command.env("XDG_CONFIG_HOME", home).env("XDG_DATA_HOME", home).env("XDG_RUNTIME_DIR", home);
    command.env("QUOIN_TEXMF", "").env("WINIT_X11_SCALE_FACTOR", "1");
    command
}

fn is_socket(entry: &fs::DirEntry) -> bool {
    entry.file_type().is_ok_and(|kind| kind.is_socket())
}

fn bars(count: usize) -> String {
    "\\hrule width\\hsize height 12pt \\vskip 12pt\n".repeat(count)
}

#[test]
#[ignore = "needs Xvfb and Mesa"]
fn each_way_of_saving_changes_the_pixels() {
    let (home, work) = (tempfile::tempdir().unwrap(), tempfile::tempdir().unwrap());
    let (root, part) = (work.path().join("paper.tex"), work.path().join("parts/one.tex"));
    let paper = |count| bars(count) + "\\input parts/one\n\\bye\n";
    fs::create_dir(work.path().join("parts")).unwrap();
    fs::write(&part, "").unwrap();
    fs::write(&root, paper(1)).unwrap();
    let display = Display::start(home.path());
    let mut window = Process(quoin(home.path()).arg(&root).env("DISPLAY", &display.name).spawn().unwrap());
    display.wait_for_bars(1, &mut window);
    assert_eq!(fs::read_dir(home.path().join("quoin")).unwrap().flatten().filter(is_socket).count(), 1);

    let in_place: fn(&Path, String) = |path, text| fs::write(path, text).unwrap();
    let by_rename: fn(&Path, String) = |path, text| {
        fs::write(path.with_extension("new"), text).unwrap();
        fs::rename(path.with_extension("new"), path).unwrap();
    };
    let by_delete_and_create: fn(&Path, String) = |path, text| {
        fs::remove_file(path).unwrap();
        fs::write(path, text).unwrap();
    };
    for (round, save) in [in_place, by_rename, by_delete_and_create].into_iter().enumerate() {
        save(&root, paper(round + 2));
        display.wait_for_bars(2 * round + 2, &mut window);
        save(&part, bars(round + 1));
        display.wait_for_bars(2 * round + 3, &mut window);
    }
}

#[test]
#[ignore = "needs Xvfb and Mesa"]
fn the_window_opens_within_two_gibibytes_of_addresses() {
    let home = tempfile::tempdir().unwrap();
    let root = home.path().join("paper.tex");
    fs::write(&root, bars(2) + "\\bye\n").unwrap();
    let (display, plain) = (Display::start(home.path()), quoin(home.path()));
    let mut capped = Command::new("sh");
    capped.args(["-c", r#"ulimit -v 2097152 && exec "$@""#, "sh"]).arg(plain.get_program()).arg(&root);
    capped.env_clear().envs(plain.get_envs().filter_map(|(name, value)| Some((name, value?))));
    let mut window = Process(capped.env("DISPLAY", &display.name).spawn().unwrap());
    display.wait_for_bars(2, &mut window);
}

#[test]
fn without_a_display_one_line_names_quoin_build() {
    let home = tempfile::tempdir().unwrap();
    let no_compositor = home.path().join("no-such-socket");
    for display in [None, Some(("WAYLAND_DISPLAY", no_compositor))] {
        let output = quoin(home.path()).envs(display).output().unwrap();
        let message = String::from_utf8_lossy(&output.stderr);
        assert_eq!((output.status.code(), message.lines().count()), (Some(2), 1), "{message}");
        assert!(message.contains("cannot open a window") && message.contains("quoin build"), "{message}");
    }
}
