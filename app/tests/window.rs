//! The real window, on a display of its own.
#![cfg(all(feature = "window", target_os = "linux"))]

#[path = "support/display.rs"]
mod display;

use std::{
    fs,
    os::unix::fs::{DirBuilderExt, FileTypeExt},
    path::Path,
    process::{Command, Stdio},
    thread,
    time::Duration,
};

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

#[track_caller]
fn eventually<T>(mut attempt: impl FnMut() -> Option<T>) -> T {
    (0..600).inspect(|_| thread::sleep(Duration::from_millis(100))).find_map(|_| attempt()).expect("it did not happen")
}

fn xdotool(display: &Display, arguments: &[&str]) -> String {
    let output = Command::new("xdotool")
        .args(arguments)
        .env("DISPLAY", &display.name)
        .output()
        .expect("xdotool is not installed");
    String::from_utf8_lossy(&output.stdout).trim().to_owned()
}

#[test]
#[ignore = "needs Xvfb and Mesa"]
fn a_second_quoin_leaves_the_file_to_the_window_that_has_it() {
    let home = tempfile::tempdir().unwrap();
    let root = home.path().join("paper.tex");
    fs::write(&root, bars(1) + "\\bye\n").unwrap();
    let display = Display::start(home.path());
    let mut window = Process(quoin(home.path()).arg(&root).env("DISPLAY", &display.name).spawn().unwrap());
    display.wait_for_bars(1, &mut window.0);
    // With no display, it could not have opened a window of its own.
    assert!(quoin(home.path()).arg("paper.tex").current_dir(home.path()).status().unwrap().success());
    assert!(!quoin(home.path()).arg(&root).arg("--poll").output().unwrap().status.success());
}

#[test]
#[ignore = "needs Xvfb, Mesa and xdotool"]
fn the_audience_has_a_window_of_its_own_which_a_clicker_blackens() {
    let home = tempfile::tempdir().unwrap();
    let root = home.path().join("talk.tex");
    fs::write(&root, bars(1) + "\\bye\n").unwrap();
    let display = Display::start(home.path());
    let mut window = Process(quoin(home.path()).arg(&root).env("DISPLAY", &display.name).spawn().unwrap());
    display.wait_for_bars(1, &mut window.0);
    let find =
        |title| Some(xdotool(&display, &["search", "--onlyvisible", "--name", title])).filter(|it| !it.is_empty());
    let press = |title, key| {
        xdotool(&display, &["windowfocus", "--sync", &eventually(|| find(title)), "sleep", "0.5", "key", key])
    };
    press("talk.tex", "ctrl+shift+F5");
    let audience = eventually(|| find("Slides"));
    xdotool(&display, &["windowmove", &audience, "0", "0", "windowraise", &audience]);
    eventually(|| (display.screen()[250][100] == 0 && display.screen()[250][400] == 255).then_some(()));
    press("Slides", "period");
    eventually(|| (display.screen()[250][400] == 0).then_some(()));
    press("Slides", "Escape");
    eventually(|| find("Slides").is_none().then_some(()));
    display.wait_for_bars(1, &mut window.0);
}

/// Letters that no font has would all be the same box.
#[test]
#[ignore = "needs Xvfb, Mesa, xdotool and the Noto fonts"]
fn text_in_any_script_has_its_own_shapes() {
    let start_page = |name: &str| {
        let home = tempfile::tempdir().unwrap();
        fs::DirBuilder::new().mode(0o700).create(home.path().join("quoin")).unwrap();
        fs::write(
            home.path().join("quoin/settings.json"),
            format!(r#"{{"version":1,"recent":[{{"path":"/{name}.tex"}}]}}"#),
        )
        .unwrap();
        let display = Display::start(home.path());
        let _window = Process(quoin(home.path()).env("DISPLAY", &display.name).spawn().unwrap());
        let mut last = Vec::new();
        eventually(|| {
            xdotool(&display, &["mousemove", "1200", "880", "sleep", "0.6"]);
            let screen = display.screen();
            (screen[20][600] > 200 && std::mem::replace(&mut last, screen.clone()) == screen).then_some(screen)
        })
    };
    assert!(start_page("ab") == start_page("ab"));
    for [one, other] in [["日本", "中文"], ["با", "من"], ["אב", "של"], ["कख", "मन"], ["한국", "서울"]]
    {
        assert!(start_page(one) != start_page(other), "{one} looks like {other}");
    }
}

/// Like GNOME, Weston leaves the title bar to the program.
#[test]
#[ignore = "needs Weston and Mesa"]
fn under_wayland_the_title_bar_has_the_title_and_buttons() {
    let home = tempfile::tempdir().unwrap();
    fs::write(
        home.path().join("weston.ini"),
        "[shell]\npanel-position=none\nbackground-color=0xff000000\nstartup-animation=none\n",
    )
    .unwrap();
    let weston = |program: &str| {
        let mut command = Command::new(program);
        command
            .env("XDG_RUNTIME_DIR", home.path())
            .env("XDG_CONFIG_HOME", home.path())
            .env("WAYLAND_DISPLAY", "screen");
        command.current_dir(home.path()).stdout(Stdio::null()).stderr(Stdio::null());
        command
    };
    // Its other renderer crashes in Debian 12.
    let flags = "--backend=headless-backend.so --use-gl --debug --width=1400 --height=1200 --socket=screen";
    let _compositor = Process(weston("weston").args(flags.split(' ')).spawn().expect("Weston is not installed"));
    eventually(|| home.path().join("screen").exists().then_some(()));
    let _window = Process(quoin(home.path()).env("WAYLAND_DISPLAY", "screen").spawn().unwrap());
    eventually(|| {
        weston("weston-screenshooter").status().unwrap();
        let mut files = fs::read_dir(home.path()).unwrap().flatten().map(|entry| entry.path());
        let file = files.find(|path| path.extension().is_some_and(|ending| ending == "png"))?;
        let screen = image::open(&file).unwrap().into_luma8();
        fs::remove_file(file).unwrap();
        let light = |y| (0..screen.width()).filter(|&x| screen[(x, y)][0] > 200).collect::<Vec<u32>>();
        let top = (0..screen.height() - 40).find(|&y| light(y).len() > 900)?;
        let [left, right] = [*light(top).first()?, *light(top).last()?];
        let ink = |across: std::ops::Range<u32>| {
            across.flat_map(|x| (top + 8..top + 28).map(move |y| (x, y))).filter(|&at| screen[at][0] < 180).count()
        };
        let middle = left.midpoint(right);
        (ink(left + 10..left + 300) == 0 && ink(middle - 30..middle + 30) > 40 && ink(right - 110..right - 5) > 20)
            .then_some(())
    });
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
