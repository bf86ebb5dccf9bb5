use eframe::egui::{Key, Modifiers};

use super::{Command, Light};
use crate::window::{
    document::{Zoom, xy},
    page_lines::contains,
    shell::{command::Command as ShellCommand, model::Action},
    tests::{harness::Window, prose},
};

fn book(before: &str) -> String {
    format!("{before}{}Note\\footnote*{{A note that moves.}}\n\n{}\\bye", prose(0..20), prose(20..40))
}

fn opened() -> Window {
    let mut window = Window::new();
    window.open("book.tex", book(""));
    window
}

fn save(window: &mut Window, text: String) {
    let before = window.model().changes.edition;
    window.save("book.tex", text);
    window.wait_until(|window| {
        window.model().changes.edition > before && window.model().changes.edition == window.document().edition
    });
}

#[test]
fn the_view_follows_its_text_to_another_page_and_back() {
    let mut window = opened();
    let (page, start) = (window.find_word(0, "Par35.").0, window.scroll_to_word(0, "Par35."));
    save(&mut window, book(&prose(100..117)));
    assert!(window.find_word(0, "Par35.").0 >= page + 2);
    assert!(
        window.word_on_screen(0, "Par35.").distance(start) < 2.0,
        "{start:?} {:?}",
        window.word_on_screen(0, "Par35.")
    );
    save(&mut window, book(""));
    assert!(window.word_on_screen(0, "Par35.").distance(start) < 2.0);
}

#[test]
fn both_halves_follow_and_whole_pages_stay_whole() {
    let mut window = opened();
    window.scroll_to_word(0, "Par12.");
    window.act(ShellCommand::ToggleSplit);
    window.act(ShellCommand::SwitchHalf);
    window.act(ShellCommand::Zoom(Zoom::FitPage));
    window.press(Modifiers::NONE, Key::N);
    let (page, other) = (window.view().current_page(), window.model().other_view().unwrap().position());
    save(&mut window, book(r"A new page\vfill\eject "));
    assert_eq!((window.view().current_page(), window.view().position().down), (page + 1, 0.0));
    let moved = window.model().other_view().unwrap().position();
    assert!(moved.page == other.page + 1 && (moved.down - other.down).abs() < 0.005, "{other:?} {moved:?}");
}

#[test]
fn an_edit_in_view_moves_nothing_and_only_its_words_are_lit() {
    let mut window = opened();
    window.scroll_to_word(0, "Par15.");
    window.act(Action::Scroll(xy(0.0, 100.0)));
    let place = window.view().position();
    let added = format!("Novel {} finish", "typographically ".repeat(40));
    save(&mut window, book("").replace("Par15. ", &format!("Par15. {added} ")));
    assert_eq!(window.view().position(), place);
    let ((page, first), (_, last)) = (window.find_word(0, "Novel"), window.find_word(0, "finish"));
    let changed = &window.model().changes.changed;
    for [left, top, ..] in [first, last] {
        assert!(changed.iter().any(|&(index, edges)| index == page && contains(edges, [left + 2.0, top + 2.0])));
    }
    assert!(
        changed.iter().all(|&(index, edges)| index == page && edges[1] >= first[1] - 1.0 && edges[3] <= last[3] + 1.0),
        "{changed:?}"
    );
    assert!(matches!(window.model().changes.light, Light::Since(_)));
    window.wait_until(|window| window.model().changes.light == Light::Off);
}

#[test]
fn the_user_can_have_the_view_stay_on_its_page() {
    let mut window = opened();
    window.act(ShellCommand::Changes(Command::ToggleFollowing));
    window.scroll_to_word(0, "Par35.");
    let place = window.view().position();
    save(&mut window, book(&prose(100..117)));
    assert_eq!(window.view().position(), place);
}
