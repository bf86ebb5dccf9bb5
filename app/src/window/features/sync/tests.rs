use std::{path::PathBuf, thread, time::Duration};

use eframe::egui::{Event, Key, Modifiers, PointerButton, pos2};

use crate::{
    channel::{self, Message, Reply, Request},
    window::{
        shell::{command::Command, model::Action},
        tests::harness::Window,
    },
};

/// Line N is on page N.
fn book() -> String {
    "Some words of text.\\vfill\\eject\n".repeat(9) + "\\bye\n"
}

#[track_caller]
fn until(window: &mut Window, is_done: impl Fn(&Window) -> bool) {
    for _ in 0..6000 {
        window.harness.step();
        if is_done(window) {
            return;
        }
        thread::sleep(Duration::from_millis(5));
    }
    panic!("still waiting, with {:?} and {:?}", window.model().sync, window.model().notices());
}

fn highlighted_line(window: &Window) -> Option<usize> {
    window.model().sync.highlight.as_ref().filter(|shown| shown.since.is_some()).map(|shown| shown.region.place.line)
}

fn control_click(window: &mut Window) {
    let (pos, modifiers) = (pos2(640.0, 300.0), Modifiers::COMMAND);
    window.harness.event(Event::PointerMoved(pos));
    for pressed in [true, false] {
        let event = Event::PointerButton { pos, button: PointerButton::Primary, pressed, modifiers };
        window.harness.event_modifiers(event, modifiers);
    }
}

fn set_editor(window: &mut Window, text: &str) {
    window.shell().act(Command::Sync(super::Command::ChooseEditor).into());
    window.harness.run_steps(4);
    window.harness.event(Event::Text(text.into()));
    window.harness.run_steps(2);
    window.press(Modifiers::NONE, Key::Enter);
}

#[test]
fn a_click_with_no_editor_or_a_missing_one_says_so() {
    let mut window = Window::new();
    window.open("a.tex", "\\nopagenumbers\n  x\\bye");
    control_click(&mut window);
    until(&mut window, |window| window.shows("No editor is set") && window.shows("a.tex:2:3"));
    set_editor(&mut window, "quoin-no-such-editor");
    assert!(!window.shows("No editor is set"));
    control_click(&mut window);
    until(&mut window, |window| window.shows("there is no program `quoin-no-such-editor`"));
}

#[test]
fn a_click_counts_though_its_key_is_up_by_the_end_of_the_frame() {
    let mut window = Window::new();
    window.open("a.tex", "\\nopagenumbers\n  x\\bye");
    let pos = pos2(640.0, 300.0);
    window.harness.event(Event::PointerMoved(pos));
    window.harness.run_steps(2);
    let button =
        |pressed| Event::PointerButton { pos, button: PointerButton::Primary, pressed, modifiers: Modifiers::COMMAND };
    window.harness.input_mut().events.extend([true, false].map(button));
    window.harness.step();
    assert!(window.harness.ctx.input(|input| input.modifiers.is_none()));
    until(&mut window, |window| window.shows("a.tex:2:3"));
}

#[cfg(unix)]
#[test]
fn the_editor_is_remembered_and_gets_the_place() {
    let mut window = Window::new();
    set_editor(&mut window, "cp %f %f.%l.%c");
    let mut window = window.restart();
    window.open("-a b;.tex", "\\nopagenumbers\n  x\\bye");
    control_click(&mut window);
    until(&mut window, |window| window.folder.path().join("-a b;.tex.2.3").exists());
}

#[test]
fn a_faulty_command_is_not_saved() {
    let mut window = Window::new();
    set_editor(&mut window, "ed 'a");
    assert!(window.shows("is not closed"));
    window.click("Cancel");
    assert_eq!((window.model().sync.editor_command(), &window.model().sync.draft), ("", &None));
}

fn ask(window: &mut Window, file: PathBuf, line: usize) -> Reply {
    let folder = window.folder.path().join("run");
    let asking = thread::spawn(move || {
        channel::ask_all(&folder, &Message::Show(Request { file: file.into(), line, column: None }))
    });
    while !asking.is_finished() && highlighted_line(window) != Some(line) {
        window.harness.step();
    }
    asking.join().unwrap().unwrap().remove(0).unwrap()
}

#[test]
fn show_scrolls_only_to_what_is_out_of_view_and_waits_for_a_save() {
    let mut window = Window::new();
    let folder = window.folder.path().join("run");
    window.shell().listen(Ok(folder));
    window.open("a.tex", book());
    let (file, other, view) = (window.document().path.clone(), window.save("b.tex", ""), window.document().view);
    assert_eq!(ask(&mut window, other, 1), Reply::NotInDocument);
    assert_eq!(ask(&mut window, file.clone(), 1), Reply::Shown);
    until(&mut window, |window| highlighted_line(window) == Some(1));
    assert_eq!(window.document().view, view);
    until(&mut window, |window| window.model().sync.highlight.is_none());

    window.save("a.tex", "\n\n\n".to_owned() + &book());
    assert_eq!(ask(&mut window, file, 8), Reply::Shown);
    until(&mut window, |window| highlighted_line(window) == Some(8));
    assert_eq!(window.model().sync.highlight.as_ref().unwrap().region.page, 4);
    assert!((3..=4).contains(&window.view().current_page()));
}

#[test]
fn an_edit_is_followed_only_with_the_switch_on() {
    let mut window = Window::new();
    window.open("a.tex", book());
    let view = window.document().view;
    window.save("a.tex", book().replace("\\bye", "More.\\vfill\\eject\n\\bye"));
    window.wait_for(|document| document.pages().len() == 10 && document.progress.is_none());
    assert_eq!(window.document().view, view);
    window.shell().act(Command::Sync(super::Command::ToggleFollow).into());
    window.save("a.tex", book().replace("\\bye", "Most.\\vfill\\eject\n\\bye"));
    until(&mut window, |window| highlighted_line(window) == Some(10));
    assert!(window.view().current_page() >= 8);
}

#[test]
fn a_chapter_opens_in_its_root_and_a_loop_is_refused() {
    let mut window = Window::new();
    let root = window.save("book.tex", book().replace("\\bye", "\\input one \\bye"));
    let chapter = window.save("one.tex", "% !TEX root = book\nChapter one.\n");
    window.shell().act(Action::Open(chapter));
    until(&mut window, |window| highlighted_line(window) == Some(2));
    assert!(window.document().path == root && window.view().current_page() >= 8);

    window.save("b.tex", "% !TEX root = a\n");
    window.open("a.tex", "% !TEX root = b\n");
    assert!(window.document().path == root && window.shows("name each other as their root"));
}
