//! A display of its own for the real window, and what its pixels show.

use std::{
    fs,
    io::{BufRead, BufReader},
    path::{Path, PathBuf},
    process::{Child, Command, Stdio},
    thread,
    time::{Duration, Instant},
};

/// Only so that a failure ends.
const PATIENCE: Duration = Duration::from_secs(120);
const SCREEN: &str = "1280x900x24";

/// A process that ends with the test.
pub struct Process(pub Child);

impl Drop for Process {
    fn drop(&mut self) {
        self.0.kill().ok();
        self.0.wait().ok();
    }
}

pub struct Display {
    pub name: String,
    /// Xvfb keeps the screen in this file, in XWD format.
    frame_buffer: PathBuf,
    _server: Process,
}

impl Display {
    pub fn start(folder: &Path) -> Display {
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

    /// The green of each pixel, by rows.
    pub fn screen(&self) -> Vec<Vec<u8>> {
        let file = fs::read(&self.frame_buffer).expect("the frame buffer");
        let field = |index: usize| u32::from_be_bytes(file.as_chunks().0[index]) as usize;
        let (header_bytes, row_bytes, colours) = (field(0), field(12), field(19));
        let rows = file[header_bytes + 12 * colours..].chunks_exact(row_bytes);
        rows.map(|row| row.iter().skip(1).step_by(4).copied().collect()).collect()
    }

    /// The number of black bars that a line down the window's middle crosses, each with white paper above and below.
    fn bars(&self) -> usize {
        let column: Vec<u8> = self.screen().iter().map(|row| row[500]).collect();
        let runs: Vec<&[u8]> = column.chunk_by(|above, below| above == below).collect();
        runs.windows(3)
            .filter(|runs| [runs[0][0], runs[1][0], runs[2][0]] == [255, 0, 255] && runs[1].len() > 8)
            .count()
    }

    #[track_caller]
    pub fn wait_for_bars(&self, count: usize, window: &mut Child) {
        let start = Instant::now();
        while self.bars() != count {
            assert_eq!(window.try_wait().expect("a status"), None, "the window has gone");
            assert!(start.elapsed() < PATIENCE, "the page shows {} bars, not {count}", self.bars());
            thread::sleep(Duration::from_millis(20));
        }
    }
}

pub fn bars(count: usize) -> String {
    "\\hrule width\\hsize height 12pt \\vskip 12pt\n".repeat(count)
}
