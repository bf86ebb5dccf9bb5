//! Measures the work of the window's thread for each frame, in a book of 1,000 full pages and on a plot of 100,000 points.
//! It judges no time.

use std::{
    fs,
    path::Path,
    sync::Arc,
    thread,
    time::{Duration, Instant},
};

use eframe::egui::{Context, Event, Pos2, RawInput, Rect, pos2, vec2};
use quoin_live::PageSource;

use super::desktop::MockDesktop;
use crate::window::{
    document::{Zoom, xy},
    features::reading,
    shell::{
        Folders, Shell,
        command::Command,
        model::{Action, Model},
    },
};

const PAGES: usize = 1000;
const FRAME_INTERVAL: Duration = Duration::from_micros(16_667);
/// One page is set and shipped many times. Its number makes each a page of its own.
const BOOK: &str = r#"\def\some{The official difficulty of finding $x^2+y^2$ is a na\"\i ve affair, as printers know. }
\def\many{\some\some\some\some\some\some\some\some\some\some\some\par}
\setbox0\vbox{\many\many\many\many\many}
\loop \shipout\vbox{\copy0 \line{\hfil\folio\hfil}} \ifnum\pageno<1000 \advancepageno \repeat \end"#;

/// A noisy curve, drawn as pgfplots would: one path of many lines.
fn plot() -> String {
    let point = |index: usize| {
        let x = index as f64 * 0.004;
        format!("{x:.3} {:.3} l\n", 100.0 * (x / 30.0).sin() + (index * index % 997) as f64 / 50.0)
    };
    let path: String = (1..100_000).map(point).collect();
    format!(
        "% !TEX program = pdftex\nA plot\\vskip 3in\\hbox{{\\pdfliteral{{q 0.4 w 0 0 m {path} S Q}}}}\\vfill\\eject More\\bye"
    )
}

struct Bench {
    ctx: Context,
    shell: Shell,
}

impl Bench {
    /// All that the thread does for a frame but hand it to OpenGL.
    fn frame(&mut self, action: Option<Action>) -> Duration {
        let screen_rect = Some(Rect::from_min_size(Pos2::ZERO, vec2(1280.0, 720.0)));
        let input =
            RawInput { screen_rect, events: vec![Event::PointerMoved(pos2(640.0, 360.0))], ..RawInput::default() };
        let (queued, start) = (time_queued(), Instant::now());
        action.into_iter().for_each(|action| self.shell.act(action));
        self.shell.receive();
        let mut output = self.ctx.run_ui(input, |ui| self.shell.show(ui));
        std::hint::black_box(self.ctx.tessellate(output.shapes, output.pixels_per_point));
        output.textures_delta.clear();
        let elapsed = start.elapsed();
        let work = elapsed.saturating_sub(time_queued() - queued);
        thread::sleep(FRAME_INTERVAL.saturating_sub(elapsed));
        work
    }

    fn wait_for(&mut self, is_ready: impl Fn(&Model) -> bool) {
        let is_in_time = (0..20_000).any(|_| {
            self.frame(None);
            is_ready(self.shell.model())
        });
        assert!(is_in_time);
    }

    fn scroll(&mut self, name: &str, first_page: usize, pages_per_frame: f64, frames: usize) {
        self.frame(Some(Action::Reading(reading::Action::GoTo(first_page))));
        let step = xy(0.0, self.shell.model().view().unwrap().layout().height_at(1, 0.0) * pages_per_frame);
        let times: Vec<Duration> = (0..frames).map(|_| self.frame(Some(Action::Scroll(step)))).collect();
        let last_page = first_page + (pages_per_frame * frames as f64) as usize;
        assert!(self.shell.model().view().unwrap().current_page().abs_diff(last_page) <= 1);
        report(name, times);
    }

    /// In to eight times the size and out again, as a pinch does. Then it times how long the pages take to be sharp.
    fn zoom(&mut self, name: &str) {
        let anchor = xy(640.0, 360.0);
        let factors = [1.035; 60].into_iter().chain([1.0 / 1.035; 60]);
        report(name, factors.map(|factor| self.frame(Some(Action::ZoomBy { factor, anchor }))).collect());
        self.frame(Some(Action::ZoomBy { factor: 1.5, anchor }));
        let start = Instant::now();
        while self.shell.session().unwrap().tiles.problems().is_none() {
            self.frame(None);
        }
        println!("{:<44} {} ms", "  and sharp again after", start.elapsed().as_millis());
        self.frame(Some(Command::Zoom(Zoom::Automatic).into()));
    }

    fn open(folder: &Path, text: &str) -> Bench {
        let (ctx, path) = (Context::default(), folder.join("paper.tex"));
        fs::write(&path, text).unwrap();
        let shell = Shell::new(
            &ctx,
            Folders { settings: None, data: None },
            Default::default(),
            Arc::new(MockDesktop::default()),
        );
        let mut bench = Bench { ctx, shell };
        bench.frame(Some(Action::Open(path)));
        bench.wait_for(|model| model.view().unwrap().snapshot().is_some());
        assert_eq!(bench.shell.model().view().unwrap().document.report.errors, 0);
        bench
    }
}

fn report(name: &str, mut times: Vec<Duration>) {
    times.sort();
    let [median, high, worst] =
        [50, 99, 100].map(|percent| times[(times.len() - 1) * percent / 100].as_secs_f64() * 1e3);
    println!("{name:<44} median {median:5.2} ms, 99% {high:5.2} ms, worst {worst:5.2} ms");
}

/// How long this thread has had to wait for a processor, where the system tells.
fn time_queued() -> Duration {
    let figures = fs::read_to_string("/proc/thread-self/schedstat").unwrap_or_default();
    Duration::from_nanos(figures.split(' ').nth(1).and_then(|figure| figure.parse().ok()).unwrap_or(0))
}

#[test]
#[ignore = "a benchmark: run it with --nocapture"]
fn a_long_book() {
    let folder = tempfile::tempdir().unwrap();
    let mut bench = Bench::open(folder.path(), BOOK);
    assert_eq!(bench.shell.model().view().unwrap().grid().count, PAGES);
    bench.scroll("Steadily, from page 500", 499, 0.05, 200);
    bench.scroll("Through all pages, four to a frame", 0, 4.0, PAGES / 4);
    bench.zoom("Zooming");

    bench.frame(Some(Command::Reading(reading::Command::ToggleThumbnails).into()));
    bench.frame(Some(Command::Reading(reading::Command::Find).into()));
    bench.frame(Some(Action::Reading(reading::Action::Search(reading::SearchAction::Type("difficulty".to_owned())))));
    bench.wait_for(|model| model.reading.match_count().is_some());
    assert_eq!(bench.shell.model().reading.match_count(), Some(55 * PAGES));
    bench.scroll("Steadily, with thumbnails and 55,000 matches", 499, 0.05, 200);
}

#[test]
#[ignore = "a benchmark: run it with --nocapture"]
fn a_large_plot() {
    let folder = tempfile::tempdir().unwrap();
    let mut bench = Bench::open(folder.path(), &plot());
    assert!(matches!(bench.shell.model().view().unwrap().pages()[0], PageSource::Pdf(_)));
    bench.scroll("Scrolling over the plot", 0, 0.004, 100);
    bench.frame(Some(Action::Scroll(xy(0.0, -300.0))));
    bench.zoom("Zooming on the plot");
}
