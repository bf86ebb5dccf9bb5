use eframe::egui::{Key, Modifiers};
use egui_kittest::kittest::Queryable;

use super::crops::{InkedPage, choose};
use crate::window::tests::{harness::Window, prose};

#[test]
fn the_text_fills_the_window_and_a_wide_page_loses_nothing() {
    let mut window = Window::sized(600.0, 900.0);
    let wide = r"\vfill\eject\hbox to 6in{Left\hskip 6in Right\hss}\vfill\eject";
    window.open("book.tex", format!(r"\hsize=4in {}{wide}{}\bye", prose(0..40), prose(40..80)));
    let before = window.view().layout().scale;
    window.press(Modifiers::COMMAND, Key::Num4);
    window.wait_for(|document| document.cropped_sizes().is_some());
    window.press(Modifiers::COMMAND, Key::Num2);
    assert!(window.view().layout().scale > 1.7 * before);
    assert_eq!(window.view().layout().max_offset().x, 0.0);
    let area = window.harness.get_by_label("Pages").rect();
    let first = window.word_on_screen(0, "Par0.");
    assert!(first.x < 120.0 && first.y < area.top() + 80.0, "{first:?}");
    for word in ["Left", "Right", "Par79."] {
        assert!(area.contains(window.scroll_to_word(0, word)), "{word}");
    }
    window.press(Modifiers::COMMAND, Key::Num4);
    assert_eq!(window.view().layout().scale, before);
}

#[test]
fn facing_pages_keep_their_own_margins_and_a_short_page_is_as_large_as_the_rest() {
    let page = |left: f64, right: f64| InkedPage {
        size: [600.0, 800.0],
        ink: Some([left, 100.0, right, 700.0]),
        is_sideways: false,
    };
    let lefts = |pages: &[InkedPage]| {
        Vec::from_iter(choose(pages).iter().map(|it| [it.edges[0], it.edges[2]].map(|it| (it * 600.0).round())))
    };
    assert_eq!(lefts(&[page(100.0, 400.0), page(200.0, 500.0)]), [[80.0, 420.0], [180.0, 520.0]]);
    assert_eq!(lefts(&[page(100.0, 400.0), page(110.0, 150.0)]), [[80.0, 420.0], [80.0, 420.0]]);
}
