//! Colours, figures and specials, from the file to the textures.

use eframe::egui::{Color32, Key, Modifiers};
use quoin_live::{Fonts, PageSource, Paper};
use quoin_render::{BundledFonts, PageRenderer, PixelRect};

use super::{harness::Window, pages};
use crate::window::tiles::{DARK_PAPER, dark};

/// At 10 dpi: a picture from (10, 10) to (20, 20), then a black square and a red one below it.
const PAGE: &str = r"\nopagenumbers \offinterlineskip \topskip=0pt \def\square{\hrule width 1in height 1in}
\hbox{\vrule width 0pt height 1in \special{pdf:image width 1in height 1in (picture.png)}}
\square \special{color push rgb 1 0 0}\square \special{color pop}\bye";

/// One pixel, black if the square is large enough to reach it.
fn picture(side: i32) -> Vec<u8> {
    let rect = PixelRect { x: 15, y: 15, width: 1, height: 1 };
    PageRenderer::new(BundledFonts)
        .draw_part(&pages(&[side])[0], Paper::LETTER, rect, 10.0)
        .unwrap()
        .image
        .to_png()
        .unwrap()
}

#[test]
fn dark_pages_leave_pictures_and_keep_hues() {
    let mut window = Window::new();
    window.save("picture.png", picture(100));
    window.open("page.tex", PAGE);
    let document = window.document();
    let mut renderer = PageRenderer::new(Fonts::new(&document.path));
    let rect = PixelRect { x: 5, y: 12, width: 30, height: 30 };
    let drawing = renderer.draw_part(&document.pages()[0], document.paper, rect, 10.0).unwrap();
    let image = dark::darken(&drawing, rect);
    let pixel = |x: usize, y: usize| image[(x - 5, y - 12)];
    assert_eq!((pixel(15, 15), pixel(30, 15)), (Color32::BLACK, DARK_PAPER));
    assert_eq!((pixel(15, 25), pixel(15, 35)), (Color32::from_rgb(228, 226, 220), Color32::from_rgb(228, 89, 91)));
}

#[test]
fn a_page_that_is_dark_already_is_known() {
    let mut window = Window::new();
    window.open("page.tex", r"\special{background rgb 0 0 .3}a\vfill\eject \special{background rgb 1 1 .8}b\bye");
    let (paper, mut renderer) = (window.document().paper, PageRenderer::new(BundledFonts));
    let rect = PixelRect::of_paper(paper, 10.0).unwrap();
    let is_dark = |page: &PageSource| dark::is_dark(&renderer.draw(page, paper, 10.0).unwrap(), rect);
    assert_eq!(window.document().pages().iter().map(is_dark).collect::<Vec<_>>(), [true, false]);
}

#[test]
fn a_figure_is_drawn_again_when_it_is_saved() {
    let mut window = Window::new();
    window.open("page.tex", PAGE);
    assert!(window.shows("picture.png") && window.shows("page.tex:2 · page 1"));
    assert_eq!(window.model().notices(), []);
    for side in [100, 1] {
        let before = window.document().pages()[0].content_hash();
        window.save("picture.png", picture(side));
        window.wait_for(|document| document.progress.is_none() && document.pages()[0].content_hash() != before);
        assert!(!window.shows("picture.png"));
    }
}

#[test]
fn a_special_of_a_dvi_file_is_listed_once_and_leads_to_its_page() {
    let mut window = Window::new();
    window.open("page.tex", r"a\vfill\eject b\vfill\eject \special{frob 1}c\vfill\eject \special{frob 2}d\bye");
    let dvi = window.view().snapshot().unwrap().dvi.clone();
    window.open("page.dvi", dvi);
    assert!(window.shows("1 warning") && window.shows("frob") && window.shows("page 3"));
    window.press(Modifiers::NONE, Key::F8);
    window.wait_for(|_| true);
    assert_eq!((window.view().current_page(), window.model().notices()), (2, Vec::new()));
}
