//! The real window beside the server, on a display of its own.

use serde_json::{Value, json};

use crate::{
    display::{Display, bars},
    editor::{Editor, Project},
};

fn xdotool(display: &Display, arguments: &str) {
    let status =
        std::process::Command::new("xdotool").args(arguments.split(' ')).env("DISPLAY", &display.name).status();
    assert!(status.expect("xdotool is not installed").success());
}

#[test]
#[ignore = "needs Xvfb, Mesa and xdotool"]
fn the_window_follows_keys_and_the_cursor_and_can_be_closed_and_called_back() {
    let last_page = format!("\\null\\vskip 3in Last.\\smallskip\n{}", bars(4));
    let project =
        Project::with(&[("main.tex", &format!("{}\\vfill\\eject\\null\\vfill\\eject\n{last_page}\\bye\n", bars(1)))]);
    let (display, mut command) = (Display::start(&project.outside("")), project.quoin());
    command.arg("lsp").env("DISPLAY", &display.name).env("WINIT_X11_SCALE_FACTOR", "1");
    let mut editor =
        Editor::spawn(project, &mut command).initialized(json!({ "window": { "showDocument": { "support": true } } }));
    editor.open("main.tex");
    display.wait_for_bars(1, &mut editor.server);
    editor.replace("main.tex", [0; 4], bars(1).replace('\n', " ").as_str());
    display.wait_for_bars(2, &mut editor.server);
    editor.notify("quoin/cursor", editor.at("main.tex", 4, 2));
    display.wait_for_bars(4, &mut editor.server);

    xdotool(
        &display,
        "search --name Quoin windowfocus --sync mousemove 500 300 keydown ctrl sleep 0.2 click 1 keyup ctrl",
    );
    let shown = editor.until(|message| message["method"] == "window/showDocument")["params"].take();
    assert_eq!(shown["uri"], editor.project.uri("main.tex"));
    assert!((2..=6).contains(&shown["selection"]["start"]["line"].as_u64().unwrap()), "{shown}");

    xdotool(&display, "search --name Quoin windowfocus --sync key ctrl+q");
    display.wait_for_bars(0, &mut editor.server);
    editor.replace("main.tex", [0; 4], bars(1).replace('\n', " ").as_str());
    editor.done();
    editor.request("workspace/executeCommand", json!({ "command": "quoin.show" }));
    display.wait_for_bars(3, &mut editor.server);

    editor.request("shutdown", Value::Null);
    editor.notify("exit", Value::Null);
    assert_eq!(editor.server.wait().unwrap().code(), Some(0));
}
