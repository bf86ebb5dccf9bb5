//! PDF mode: pages of their own sizes, and the choice of program.

use eframe::egui::{Key, Modifiers};
use egui_kittest::kittest::Queryable;
use quoin_live::{Paper, Program};

use super::harness::Window;
use crate::window::{
    document::{PageGrid, PageSize, PageSizes, ViewState, Viewport, Zoom, xy},
    shell::{
        command::Command,
        model::Action,
        settings::{Change, Settings},
    },
};

fn inches(width: f64, height: f64) -> PageSize {
    PageSize::new(Paper { width_pt: width * 72.27, height_pt: height * 72.27 }, 0)
}

fn sizes() -> PageSizes {
    PageSizes::new([inches(2.0, 3.0), inches(6.0, 1.0), inches(1.0, 5.0), inches(2.0, 2.0)])
}

const VIEWPORT: Viewport = Viewport { size: xy(1000.0, 200.0), pixels_per_point: 1.0 };

#[test]
fn single_pages_are_centred_and_facing_ones_meet_in_the_middle() {
    let (sizes, view) = (sizes(), ViewState { zoom: Zoom::Scale(0.5), ..ViewState::default() });
    let corners = |spread| {
        let layout = view.layout(PageGrid { count: 4, sizes: &sizes, spread, room: Default::default() }, VIEWPORT);
        ([0, 1, 2, 3].map(|page| layout.page_corner(page)), layout.scrollable_size().y)
    };
    assert_eq!(corners(false), ([xy(452.0, 16.0), xy(356.0, 176.0), xy(476.0, 240.0), xy(452.0, 496.0)], 608.0));
    assert_eq!(corners(true), ([xy(508.0, 16.0), xy(204.0, 176.0), xy(508.0, 176.0), xy(396.0, 432.0)], 544.0));
}

#[test]
fn every_offset_is_kept_and_shows_the_pages_that_lie_there() {
    let sizes = sizes();
    for (spread, zoom) in [(false, Zoom::FitWidth), (true, Zoom::Scale(0.77))] {
        let (grid, mut view) = (
            PageGrid { count: 4, sizes: &sizes, spread, room: Default::default() },
            ViewState { zoom, ..ViewState::default() },
        );
        for y in (0..view.layout(grid, VIEWPORT).max_offset().y as u32).step_by(7).map(f64::from) {
            view.scroll_to(&view.layout(grid, VIEWPORT), xy(0.0, y));
            let layout = view.layout(grid, VIEWPORT);
            assert!((layout.offset.y - y).abs() < 1e-6 && (spread || layout.max_offset().x == 0.0));
            for page in 0..4 {
                let top = layout.page_corner(page).y;
                let is_seen = top < VIEWPORT.size.y - 1.0 && top + layout.page_size(page).y > 1.0;
                assert!(!is_seen || layout.pages_within(0.0).contains(&page), "page {page} at {y}");
            }
        }
    }
}

#[test]
fn the_next_page_follows_closely_on_a_turned_one() {
    let sizes = PageSizes::new([PageSize::new(Paper { width_pt: 144.54, height_pt: 289.08 }, 90), inches(2.0, 4.0)]);
    let view = ViewState { zoom: Zoom::Scale(1.0), ..ViewState::default() };
    let layout = view.layout(PageGrid { count: 2, sizes: &sizes, spread: false, room: Default::default() }, VIEWPORT);
    let turned = layout.orientation(0, 90);
    assert_eq!(turned.turn(turned.size).y, 96.0);
    assert_eq!(layout.page_corner(1).y - layout.page_corner(0).y, 96.0 + 16.0);
}

#[test]
fn changing_a_size_equals_measuring_afresh() {
    let mut changed = PageSizes::default();
    let steps = [(0, 2.0, 3.0), (1, 9.0, 9.0), (2, 1.0, 5.0), (1, 6.0, 1.0), (3, 2.0, 2.0)];
    steps.into_iter().for_each(|(page, width, height)| changed.set(page, inches(width, height)));
    assert_eq!(format!("{changed:?}"), format!("{:?}", sizes()));
}

#[test]
fn the_remembered_programs_are_bounded_and_outlast_the_recent_files() {
    let mut settings = Settings::default();
    (0..300).for_each(|number| settings.apply(Change::Program(format!("/{number}").into(), Some(Program::Latex))));
    settings.apply(Change::ClearRecent);
    settings.apply(Change::Program("/298".into(), None));
    let programs = ["/0", "/298", "/299"].map(|path| settings.program_of(path.as_ref()));
    assert_eq!((settings.programs.len(), programs), (199, [None, None, Some(Program::Latex)]));
}

fn is_typeset_as(window: &Window, command: &str) -> bool {
    window.document().progress.is_none() && window.document().choice().is_some_and(|it| it.command() == command)
}

#[test]
fn a_chosen_program_is_shown_and_remembered_until_it_is_automatic_again() {
    let mut window = Window::new();
    window.open("paper.tex", r"Hello\bye");
    assert!(is_typeset_as(&window, "tex") && window.model().is_on(Command::Program(None)));
    window.click("tex");
    window.harness.get_all_by_label("tex").next_back().unwrap().click();
    window.wait_until(|window| window.document().progress.is_none() && !window.model().is_on(Command::Program(None)));

    let mut window = window.restart();
    window.open("paper.tex", "%&tex77\nHello\\bye");
    assert!(is_typeset_as(&window, "tex") && window.model().is_on(Command::Program(Some(Program::Tex))));
    window.act(Command::Program(None));
    window.wait_until(|window| is_typeset_as(window, "tex77"));
    assert_eq!(window.model().settings.programs, []);
}

#[test]
#[ignore = "needs TeX Live"]
fn pages_of_pdf_mode_have_their_sizes_and_outline_and_no_dvi_export() {
    let text = |title: &str| {
        format!(
            "\\pdfoutput=1 \\pdfpagewidth=4in \\pdfpageheight=3in \\pdfoutline goto num 1 {{{title}}} One\\vfill\\eject\n\
             \\pdfpagewidth=8in \\pdfdest num 1 xyz Two\\bye"
        )
    };
    let mut window = Window::new();
    window.open("paper.tex", text("Before"));
    assert!(is_typeset_as(&window, "pdftex"));
    window.act(Command::Zoom(Zoom::Scale(1.0)));
    assert_eq!([0, 1].map(|page| window.view().layout().page_size(page)), [xy(384.0, 288.0), xy(768.0, 288.0)]);
    window.press(Modifiers::NONE, Key::F9);
    window.wait_until(|window| window.shows("Before"));
    window.save("paper.tex", text("After"));
    window.wait_until(|window| window.shows("After"));
    window.act(Command::Export);
    assert!(window.shows("PostScript") && !window.shows("DVI"));
}

#[test]
fn nothing_is_said_to_be_missing_while_the_run_may_still_define_it() {
    let mut window = Window::new();
    let page = "% !TEX program = pdftex\n\\pdfliteral{/Later gs}a\\vfill\\eject\n";
    window.act(Action::Open(window.save("paper.tex", format!("{page}\\def\\again{{\\again}}\\again"))));
    window.wait_for(|document| document.pages().len() == 1);
    window.harness.run_steps(4);
    assert!(window.document().progress.is_some() && !window.shows("is missing"));
    window.save("paper.tex", format!("{page}\\bye"));
    window.wait_until(|window| window.shows("/Later"));
}
