use eframe::egui::{Event, Key, Modifiers, PointerButton, Pos2, pos2};
use egui_kittest::kittest::Queryable;
use quoin_live::{PageSource, Paper};
use quoin_render::{BundledFonts, PageRenderer};

use super::{contents, worker::PageLinkCache};
use crate::window::{
    document::{Zoom, xy},
    shell::{command::Command, model::Action},
    tests::harness::Window,
};

/// Each link is an inch square. The first is an inch in from the paper's corner, and the others are below it.
const BOOK: &str = r"\nopagenumbers \offinterlineskip \topskip=0pt
\def\link#1{\hbox{\special{pdf:bann << /Subtype /Link /A << #1 >> >>}\vrule width 1in height 1in\special{pdf:eann}}}
\def\head#1#2{\special{pdf:dest (#2) [@thispage /XYZ @xpos @ypos null]}
  \special{pdf:out #1 << /Title (#2) /A << /S /GoTo /D (#2) >> >>}\hrule height 4in width 1pt}
\link{/S /GoTo /D (Detail)}
\link{/S /URI /URI (https://quoin.example/a)}
\link{/S /URI /URI (ftp://quoin.example/a)}
\link{/S /GoTo /D (Lost)}
\link{/S /Named /N /NextPage}
\vfill\eject \head1{One} \head2{Detail}
\vfill\eject \head1{Two} \head3{Deep}
\vfill\eject \head1{Three} \bye";

/// A popup would take the place of a link's tip as soon as its thread had found it.
fn without_popups(text: &str) -> Window {
    let mut window = Window::new();
    window.open("book.tex", text);
    window.act(Command::TogglePopups);
    window.wait_until(|window| !window.model().navigation.index.headings.is_empty());
    window
}

fn book() -> Window {
    let mut window = without_popups(BOOK);
    window.act(Command::Zoom(Zoom::Scale(1.0)));
    window
}

fn point_at_link(window: &mut Window, link: u8) -> Pos2 {
    let (page_area, corner) = (window.harness.get_by_label("Pages").rect(), window.view().layout().page_corner(0));
    let point = pos2(
        page_area.left() + corner.x as f32 + 144.0,
        page_area.top() + corner.y as f32 + 144.0 + 96.0 * f32::from(link),
    );
    window.harness.event(Event::PointerMoved(point));
    window.harness.run_steps(4);
    point
}

fn click(window: &mut Window, pos: Pos2, button: PointerButton) {
    for pressed in [true, false] {
        window.harness.event(Event::PointerButton { pos, button, pressed, modifiers: Modifiers::NONE });
    }
    window.harness.run_steps(4);
}

fn follow(window: &mut Window, link: u8) {
    let point = point_at_link(window, link);
    click(window, point, PointerButton::Primary);
}

fn current_heading(window: &Window) -> Option<&str> {
    let (state, rows) = (&window.model().navigation, contents::rows(&window.model().navigation));
    Some(&state.index.headings[rows[contents::current_row(state, window.view(), &rows)?]].title)
}

#[test]
fn a_link_on_a_turned_page_is_where_it_is_shown() {
    let mut window = without_popups(&format!(r"\special{{pdf:put @thispage <</Rotate 90>>}}{BOOK}"));
    window.wait_until(|window| window.document().rotation(0) == 90);
    window.act(Command::Zoom(Zoom::Scale(0.5)));
    let (page_area, corner) = (window.harness.get_by_label("Pages").rect(), window.view().layout().page_corner(0));
    // The page is 408 by 315, and its first link is 56 from its top right corner each way.
    let point = pos2(page_area.left() + corner.x as f32 + 408.0 - 56.0, page_area.top() + corner.y as f32 + 56.0);
    window.harness.event(Event::PointerMoved(point));
    window.harness.run_steps(4);
    assert!(window.shows("Page 2") && window.shows("Detail"));
}

#[test]
fn a_link_is_shown_followed_and_retraced() {
    let mut window = book();
    let start = window.document().view.place;
    let point = point_at_link(&mut window, 0);
    assert!(window.shows("Page 2") && window.shows("Detail"));
    click(&mut window, point, PointerButton::Primary);
    let end = window.document().view.place;
    assert_eq!((window.view().layout().page_corner(1).y + 5.0 * 96.0).round(), 48.0);

    window.press(Modifiers::ALT, Key::ArrowLeft);
    assert_eq!(window.document().view.place, start);
    window.press(Modifiers::ALT, Key::ArrowRight);
    assert_eq!(window.document().view.place, end);
    for (button, place) in
        [(PointerButton::Extra1, start), (PointerButton::Extra1, start), (PointerButton::Extra2, end)]
    {
        click(&mut window, point, button);
        assert_eq!(window.document().view.place, place);
    }
    window.click("Go");
    window.click("Back");
    assert_eq!(window.document().view.place, start);

    follow(&mut window, 4);
    assert_eq!((window.view().current_page(), current_heading(&window)), (1, Some("One")));
    assert!(!window.model().navigation.history.can_go_forward());
}

#[test]
fn an_address_is_opened_only_by_a_click_and_only_if_it_is_allowed() {
    let mut window = book();
    point_at_link(&mut window, 1);
    assert!(window.shows("https://quoin.example/a"));
    for (link, reason) in [(2, "Only http"), (3, "no place of this name")] {
        follow(&mut window, link);
        assert!(window.model().notices().last().unwrap().text.contains(reason));
    }
    assert!(window.desktop.opened.lock().unwrap().is_empty());
    follow(&mut window, 1);
    window.wait_until(|window| !window.desktop.opened.lock().unwrap().is_empty());
    assert_eq!(*window.desktop.opened.lock().unwrap(), ["https://quoin.example/a"]);
}

#[test]
fn the_inspector_takes_the_click_and_the_link_says_so() {
    let mut window = book();
    window.press(Modifiers::NONE, Key::F12);
    follow(&mut window, 0);
    assert!(window.shows("Close the inspector") && window.view().current_page() == 0);
}

#[test]
fn the_contents_lead_the_view_and_follow_it() {
    let mut window = book();
    window.press(Modifiers::NONE, Key::F9);
    let depths: Vec<usize> = window.model().navigation.index.headings.iter().map(|heading| heading.depth).collect();
    assert_eq!((depths, current_heading(&window)), (vec![0, 1, 0, 1, 0], None));
    window.click("Two");
    assert_eq!((window.view().current_page(), current_heading(&window)), (2, Some("Two")));
    window.act(Action::Scroll(xy(0.0, 300.0)));
    assert_eq!(current_heading(&window), Some("Deep"));
    window.click("Fold Two");
    assert_eq!((window.shows("Deep"), current_heading(&window)), (false, Some("Two")));

    window.save("book.tex", BOOK.replace("{One}", "{First}"));
    window.wait_until(|window| window.shows("Fold First"));
    assert!(window.shows("Unfold Two"));
    window.open("other.tex", r"a\bye");
    assert!(window.shows("no outline") && !window.model().navigation.history.can_go_back());
}

#[test]
fn only_changed_pages_are_read_again() {
    let mut pages = book().document().pages().to_vec();
    let (mut renderer, mut known) = (PageRenderer::new(BundledFonts), PageLinkCache::default());
    let mut index = |known: &mut PageLinkCache, pages: &[PageSource], paper: Paper| {
        let mut reads = 0;
        let links = known.index(pages, paper, |page| {
            reads += 1;
            renderer.navigation(page, paper)
        });
        (reads, links)
    };
    assert_eq!(index(&mut known, &pages[..3], Paper::LETTER).0, 3);
    pages.swap(1, 3);
    let fresh = index(&mut PageLinkCache::default(), &pages, Paper::LETTER).1;
    assert_eq!(index(&mut known, &pages, Paper::LETTER), (1, fresh));
    assert_eq!(index(&mut known, &pages, Paper::A4).0, 4);
}
