//! Chapters and `quoin show`, through the program.
#![cfg(unix)]

use std::{fs, path::Path, process::Command};

fn quoin(home: &Path) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_quoin"));
    for name in ["DISPLAY", "WAYLAND_DISPLAY", "WAYLAND_SOCKET"] {
        command.env_remove(name);
    }
    command.envs(["XDG_CONFIG_HOME", "XDG_DATA_HOME", "XDG_RUNTIME_DIR"].map(|name| (name, home)));
    command.env("QUOIN_TEXMF", "").current_dir(home);
    command
}

fn home(files: &[(&str, &str)]) -> tempfile::TempDir {
    let home = tempfile::tempdir().expect("a folder");
    fs::create_dir(home.path().join("parts")).expect("a folder");
    files.iter().for_each(|(name, text)| fs::write(home.path().join(name), text).expect("a file"));
    home
}

#[track_caller]
fn expect(home: &Path, arguments: &[&str], status: i32, words: &str) {
    let output = quoin(home).args(arguments).output().expect("quoin runs");
    let message = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.code() == Some(status) && message.contains(words), "{}: {message}", output.status);
}

#[test]
fn building_a_chapter_builds_its_root() {
    let emacs = "Two.\n%%% Local Variables:\n%%% TeX-master: \"../book\"\n%%% End:\n";
    let book = ("book.tex", "\\input parts/one \\input parts/two \\bye\n");
    for chapter in ["parts/one.tex", "parts/two"] {
        let home = home(&[book, ("parts/one.tex", "% !TEX root = ../book.tex\nOne.\n"), ("parts/two.tex", emacs)]);
        expect(home.path(), &["build", chapter], 0, "typesetting book.tex, the root of parts/");
        assert!(home.path().join("book.dvi").is_file());
    }
}

#[test]
fn a_loop_of_roots_is_refused_and_a_missing_root_is_passed_over() {
    let lone = ("c.tex", "% !TEX root = gone.tex\nText.\\bye\n");
    let home = home(&[("a.tex", "% !TEX root = b.tex\n"), ("b.tex", "% !TEX root = a.tex\n"), lone]);
    expect(home.path(), &["build", "a.tex"], 2, "a.tex -> b.tex -> a.tex");
    expect(home.path(), &["build", "c.tex"], 0, "c.tex names gone.tex as its root, but there is no such file");
    assert!(home.path().join("c.dvi").is_file());
}

#[test]
fn show_says_why_it_cannot() {
    let home = home(&[("a.tex", "")]);
    expect(home.path(), &["show"], 2, "show needs a place");
    expect(home.path(), &["show", "a.tex"], 2, "`a.tex` is not a place");
    expect(home.path(), &["show", "b.tex:1"], 2, "there is no file b.tex");
    expect(home.path(), &["show", "a.tex:1:2"], 1, "no window is open");
}

#[cfg(all(feature = "window", target_os = "linux"))]
mod window {
    use std::{
        io::{BufRead, BufReader},
        process::{Child, Stdio},
        thread,
        time::Duration,
    };

    use super::*;

    /// A process that ends with the test.
    struct Process(Child);

    impl Drop for Process {
        fn drop(&mut self) {
            _ = self.0.kill();
            _ = self.0.wait();
        }
    }

    #[track_caller]
    fn until(is_done: impl Fn() -> bool) {
        let pause = |_: &u32| thread::sleep(Duration::from_millis(50));
        assert!((0..2400).inspect(pause).any(|_| is_done()), "still waiting");
    }

    #[test]
    fn a_faulty_editor_command_is_refused_at_once() {
        expect(home(&[]).path(), &["--editor", "code %x"], 2, "--editor: in `%x`");
    }

    #[test]
    #[ignore = "needs Xvfb and Mesa"]
    fn show_reaches_the_window_that_has_the_file() {
        let book = "Text.\\vfill\\eject\n".repeat(9) + "\\bye\n";
        let folder = home(&[("a.tex", &book), ("b.tex", &book), ("c.tex", "")]);
        let home = folder.path();
        let mut xvfb = Command::new("Xvfb");
        xvfb.args(["-displayfd", "1", "-nolisten", "tcp", "-noreset", "-screen", "0", "1280x900x24"]);
        let mut xvfb = Process(xvfb.stdout(Stdio::piped()).spawn().unwrap());
        let number = BufReader::new(xvfb.0.stdout.as_mut().unwrap()).lines().next().unwrap().unwrap();
        let open = |file| Process(quoin(home).arg(file).env("DISPLAY", format!(":{number}")).spawn().unwrap());
        let (first, _second) = (open("a.tex"), open("b.tex"));
        let show = |place| quoin(home).args(["show", place]).output().unwrap().status.success();
        until(|| show("b.tex:1") && show("a.tex:7:2"));

        // A window stores its place as it moves.
        until(|| {
            let text = fs::read(home.join("quoin/settings.json")).unwrap_or_default();
            let settings: serde_json::Value = serde_json::from_slice(&text).unwrap_or_default();
            let mut recent = settings["recent"].as_array().into_iter().flatten();
            recent.any(|file| file["view"]["place"]["page"].as_u64().is_some_and(|page| (5..=6).contains(&page)))
        });
        expect(home, &["show", "c.tex:1"], 1, "not part of the document in any open window");

        drop(first);
        assert!(!show("a.tex:7") && show("b.tex:7"));
        let entries = fs::read_dir(home.join("quoin")).unwrap().flatten();
        assert_eq!(entries.filter(|entry| entry.path().extension().is_some_and(|ending| ending == "sock")).count(), 1);
    }
}
