use std::{thread, time::Duration};

use eframe::egui::{Event, Key, Modifiers, OutputCommand, PointerButton, Pos2, vec2};
use egui_kittest::kittest::Queryable;
use quoin_boxes::units::ORIGIN_PT;

use crate::window::{shell::model::Model, tests::harness::Window};

const THREE_PAGES: &str = r"\nopagenumbers \parindent=0pt The first office.\vfill\eject
Nothing here.\vfill\eject \null\vskip 6in A caf\'e and an of-\break fice.\bye";

fn opened() -> Window {
    let mut window = Window::new();
    window.open("paper.tex", THREE_PAGES);
    window
}

#[track_caller]
fn until(window: &mut Window, is_ready: impl Fn(&Window) -> bool) {
    for _ in 0..3000 {
        window.harness.step();
        if is_ready(window) {
            return;
        }
        thread::sleep(Duration::from_millis(10));
    }
    panic!("still waiting");
}

fn find(window: &mut Window, text: &str, count: &str) {
    window.press(Modifiers::COMMAND, Key::F);
    window.harness.event(Event::Text(text.to_owned()));
    until(window, |window| window.shows(count) && !window.model().reading.search.is_busy());
}

fn copied(window: &mut Window) -> String {
    let text = |window: &Window| {
        window.harness.output().platform_output.commands.iter().find_map(|command| match command {
            OutputCommand::CopyText(text) => Some(text.clone()),
            _ => None,
        })
    };
    window.harness.event(Event::Copy);
    until(window, |window| text(window).is_some());
    text(window).unwrap()
}

/// A point on the first line, in TeX points from its start. The pointer is left there.
fn point_at(window: &mut Window, across_pt: f32) -> Pos2 {
    let layout = window.view().layout();
    let (corner, scale) = (layout.page_corner(0), layout.points_per_pt() as f32);
    let page_area = window.harness.get_by_label("Pages").rect();
    let point =
        page_area.min + vec2(corner.x as f32, corner.y as f32) + vec2(ORIGIN_PT as f32 + across_pt, 79.0) * scale;
    window.harness.event(Event::PointerMoved(point));
    until(window, |window| window.model().reading.texts.get(0, window.view()).flatten().is_some());
    point
}

fn button(window: &mut Window, pos: Pos2, pressed: bool) {
    window.harness.event(Event::PointerButton {
        pos,
        button: PointerButton::Primary,
        pressed,
        modifiers: Modifiers::NONE,
    });
    window.harness.step();
}

#[test]
fn a_search_counts_steps_and_wraps() {
    let mut window = opened();
    find(&mut window, "Office", "1 of 2");
    window.press(Modifiers::NONE, Key::Enter);
    until(&mut window, |window| window.shows("2 of 2") && window.view().current_page() == 2);
    window.press(Modifiers::NONE, Key::F3);
    until(&mut window, |window| window.shows("1 of 2") && window.view().current_page() == 0);
    find(&mut window, "cafe", "1 of 1");
    find(&mut window, "tea", "No matches");
    window.press(Modifiers::NONE, Key::Escape);
    assert!(!window.shows("Close the search"));
}

#[test]
fn a_save_renews_the_count_and_leaves_the_view() {
    let mut window = opened();
    find(&mut window, "cafe", "1 of 1");
    until(&mut window, |window| window.view().current_page() == 2);
    window.press(Modifiers::COMMAND, Key::Home);
    window.save("paper.tex", THREE_PAGES.replace("Nothing", "A cafe"));
    until(&mut window, |window| window.shows("2 of 2"));
    assert_eq!(window.view().layout().offset.y, 0.0);
}

#[test]
fn a_dvi_file_is_searched_and_copied() {
    let dvi = opened().view().snapshot().unwrap().dvi.clone();
    let mut window = Window::new();
    window.open("paper.dvi", dvi);
    window.press(Modifiers::COMMAND, Key::A);
    assert_eq!(copied(&mut window), "The first office.\nNothing here.\nA café and an office.\n");
    find(&mut window, "office", "1 of 2");
}

#[test]
fn dragging_selects_until_the_page_changes() {
    let mut window = opened();
    find(&mut window, "first", "1 of 1");
    let start = point_at(&mut window, 21.0);
    button(&mut window, start, true);
    let end = point_at(&mut window, 300.0);
    button(&mut window, end, false);
    assert_eq!(copied(&mut window), "first office.");
    let has_selection = |model: &Model| model.reading.selection.range().is_some();
    window.save("paper.tex", THREE_PAGES.replace(r"\bye", r"\eject More\bye"));
    window.wait_for(|document| document.pages().len() == 4 && document.progress.is_none());
    assert!(has_selection(window.model()));
    window.save("paper.tex", THREE_PAGES.replace("first", "last"));
    until(&mut window, |window| !has_selection(window.model()));
}

#[test]
fn thumbnails_lead_to_their_pages_and_are_remembered() {
    let mut window = opened();
    window.press(Modifiers::COMMAND, Key::T);
    window.click("Thumbnail of page 2");
    assert_eq!(window.view().current_page(), 1);
    assert!(window.restart().model().settings.preferences.reading.thumbnails);
}

#[test]
fn the_magnifier_draws_tiles_of_its_own() {
    let mut window = opened();
    point_at(&mut window, 21.0);
    let textures = |window: &Window| window.harness.ctx.tex_manager().read().num_allocated();
    window.wait_for(|_| true);
    let before = textures(&window);
    window.press(Modifiers::NONE, Key::M);
    until(&mut window, |window| textures(window) > before);
    window.press(Modifiers::NONE, Key::Escape);
    assert!(!window.model().reading.is_magnifying);
}

#[test]
fn the_words_are_counted_for_the_document_and_each_chapter() {
    let mut window = Window::new();
    let text = r"\def\head#1{\special{pdf:dest (#1) [@thispage /XYZ @xpos @ypos null]}
        \special{pdf:out 1 << /Title (#1) /A << /S /GoTo /D (#1) >> >>}}\headline={\tenrm Running head\hss\folio}\footline={}
        \head{First} A word is hy-\break phenated---once, $x+y=2$.\bigskip\head{Second} Two more\vfill\eject and three here\bye";
    window.open("paper.tex", text);
    window.wait_until(|window| window.model().navigation.headings().count() == 2);
    window.click("Tools");
    window.click("Word Count…");
    window.wait_until(|window| window.shows("The document"));
    let counts = format!("{:?}", window.model().reading.word_count);
    assert!(counts.contains(r#"[[("The document", 10), ("Page 1", 7)], [("First", 5), ("Second", 5)]]"#), "{counts}");
}
