//! The real window, on a display of its own.
#![cfg(all(feature = "window", target_os = "linux"))]

#[path = "support/display.rs"]
mod display;

use std::{fs, os::unix::fs::FileTypeExt, path::Path, process::Command};

use display::{Display, Process, bars};

fn quoin(home: &Path) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_quoin"));
    for name in ["DISPLAY", "WAYLAND_DISPLAY", "WAYLAND_SOCKET"] {
        command.env_remove(name);
    }
    command
        .env("XDG_CACHE_HOME", home)
        .env("XDG_CONFIG_HOME", home)
        .env("XDG_DATA_HOME", home)
        .env("XDG_RUNTIME_DIR", home);
    command.env("QUOIN_TEXMF", "").env("WINIT_X11_SCALE_FACTOR", "1");
    command
}

fn is_socket(entry: &fs::DirEntry) -> bool {
    entry.file_type().is_ok_and(|kind| kind.is_socket())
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
    display.wait_for_bars(1, &mut window.0);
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
        display.wait_for_bars(2 * round + 2, &mut window.0);
        save(&part, bars(round + 1));
        display.wait_for_bars(2 * round + 3, &mut window.0);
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
    display.wait_for_bars(2, &mut window.0);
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
