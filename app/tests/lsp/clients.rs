//! The set-ups in `editors/`, each in its real client. The scripts in `editors/tests` do the checking.

use std::{
    env,
    path::{Path, PathBuf},
    process::Command,
};

use crate::editor::Project;

fn editors(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../editors").join(name)
}

/// The slip on the third line comes after characters whose width depends on the encoding.
fn project() -> Project {
    let part = "\\def\\drop#1.{}\nOne.\\par\n\\drop é😀.\\centreline{Title}\n";
    Project::with(&[("main.tex", "\\input part\n\\bye\n"), ("part.tex", part)])
}

/// With `quoin` on the `PATH`.
fn client(project: &Project, program: &str) -> Command {
    let (mut command, path) = (project.command(program), env::var_os("PATH").unwrap());
    let own = Path::new(env!("CARGO_BIN_EXE_quoin")).parent().unwrap().to_owned();
    command
        .env("PATH", env::join_paths([own].into_iter().chain(env::split_paths(&path))).unwrap())
        .env("LANG", "C.UTF-8");
    command
}

#[track_caller]
fn run(command: &mut Command) -> String {
    let output = command.output().unwrap_or_else(|error| panic!("{:?}: {error}", command.get_program()));
    let said = String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
    assert!(output.status.success(), "{said}");
    said
}

#[track_caller]
fn assert_passes(project: &Project, command: &mut Command) {
    let said = run(command);
    assert!(said.contains("All steps passed"), "{said}");
    assert!(std::fs::read_to_string(project.path("part.tex")).unwrap().contains("centreline"));
}

#[test]
#[cfg(all(feature = "window", target_os = "linux"))]
#[ignore = "needs Neovim 0.11 or later, Xvfb, Mesa and xdotool"]
fn neovim_types_cures_and_is_led_by_a_click() {
    let project = project();
    let (display, mut neovim) = (crate::display::Display::start(&project.outside("")), client(&project, "nvim"));
    neovim.args(["--headless", "-n", "-i", "NONE", "-u"]).arg(editors("neovim/quoin.lua"));
    neovim.arg("-l").arg(editors("tests/neovim.lua")).env("DISPLAY", &display.name).env("WINIT_X11_SCALE_FACTOR", "1");
    assert_passes(&project, &mut neovim);
}

#[test]
#[ignore = "needs Emacs with Eglot"]
fn emacs_types_and_cures() {
    let project = project();
    let mut emacs = client(&project, "emacs");
    emacs.args(["--batch", "-f", "package-initialize", "-l"]).arg(editors("emacs/quoin.el"));
    assert_passes(&project, emacs.arg("-l").arg(editors("tests/emacs.el")));
}

#[test]
#[ignore = "needs Node, unzip and npm's registry"]
fn the_packaged_extension_types_and_cures_through_the_library_of_vs_code() {
    let project = project();
    run(Command::new(editors("vscode/package")).arg(project.outside("quoin.vsix")));
    run(Command::new("unzip").args(["-q", "quoin.vsix"]).current_dir(project.outside("")));
    assert_passes(&project, client(&project, "node").arg(editors("tests/vscode.js")).arg(project.outside("extension")));
}
