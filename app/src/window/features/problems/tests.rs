//! Problems are clicked in the whole window. Their boxes are made of rules, so that each place is known in advance.

use eframe::egui::{Color32, Event, Key, Modifiers, OutputCommand, PointerButton, Pos2, Role, Shape, pos2};
use egui_kittest::kittest::{By, Queryable};
use quoin_boxes::units::{ORIGIN_PT, POINTS_PER_INCH};
use quoin_live::Severity;

use super::{Tab, index::RectPt, selection::SelectedProblem};
use crate::window::{
    tests::harness::Window,
    widgets::theme::{Palette, STATUS_HEIGHT},
};

/// `\W` is 30pt wider than the page.
const PREAMBLE: &str = "\\hsize=100pt \\vsize=200pt \\parindent=0pt \\output={\\shipout\\box255} \
                        \\def\\W{\\vrule width130pt height10pt depth0pt\\relax}\\def\\page{\\null\\vfill\\eject}\n";
const FIRST_LINE: RectPt = [0.0, 0.0, 100.0, 10.0];
const BEYOND_IT: RectPt = [100.0, 0.0, 30.0, 10.0];

fn document(body: &str) -> String {
    format!("{PREAMBLE}{body}\n\\vfill\\eject\\end\n")
}

fn open(body: &str) -> Window {
    let mut window = Window::new();
    window.open("paper.tex", document(body));
    window
}

fn rows(window: &Window) -> usize {
    window.harness.query_all(By::new().role(Role::ListItem).label_contains(", paper.tex:")).count()
}

fn click(window: &mut Window, role: Role, text: &str) {
    window.harness.get(By::new().role(role).label_contains(text)).click();
    window.harness.run_steps(8);
}

fn clicked(body: &str, row: &str) -> Window {
    let mut window = open(body);
    click(&mut window, Role::ListItem, row);
    window
}

fn selection(window: &Window) -> &SelectedProblem {
    window.model().problems.selection.as_ref().unwrap()
}

/// From TeX's origin, to a hundredth of a point.
fn from_origin([left, top, width, height]: RectPt) -> RectPt {
    [left - ORIGIN_PT, top - ORIGIN_PT, width, height].map(|pt| (pt * 100.0).round() / 100.0)
}

/// The third page is in view, with this highlight, and this row is selected in its tree.
#[track_caller]
fn assert_shown(window: &Window, rect: RectPt, excess: Option<RectPt>, path: &[u32]) {
    let (page, highlight) = selection(window).spot.unwrap();
    assert_eq!((page, from_origin(highlight.rect), highlight.excess.map(from_origin)), (2, rect, excess));
    assert_eq!(window.model().inspector.selected(), Some((Some(2), path.to_vec())));
    let layout = window.view().layout();
    let top = layout.page_corner(2).y + highlight.rect[1] * layout.points_per_pt();
    assert!((0.0..layout.viewport.size.y).contains(&top), "the box is at {top}");
}

#[test]
fn a_line_of_a_paragraph() {
    let window = clicked("\\page\\page\n\\noindent\\W\\par", "(30.0pt too wide)");
    assert_shown(&window, FIRST_LINE, Some(BEYOND_IT), &[1]);
    assert!(window.shows("paper.tex:3 · page 3") && window.shows("\\noindent\\W\\par"));
}

#[test]
fn a_box_that_runs_off_the_paper_gets_room_before_the_next_page() {
    let mut window = open("\\vbox to10pt{\\hrule height900pt width900pt}\\page\\page");
    let gap = |window: &Window| {
        let layout = window.view().layout();
        let below = layout.page_corner(1).y - layout.page_corner(0).y - layout.page_height(0);
        ((below - 16.0) / layout.points_per_pt(), layout.scale, layout.max_offset().x > 0.0)
    };
    let (_, scale, _) = gap(&window);
    click(&mut window, Role::ListItem, "Overfull \\vbox");
    let (room_pt, new_scale, scrolls_sideways) = gap(&window);
    // The rule ends 900pt below TeX's origin, on letter paper, and has a margin of 6pt.
    assert!((room_pt - (ORIGIN_PT + 906.0 - 11.0 * POINTS_PER_INCH)).abs() < 1.0, "{room_pt}");
    assert!(new_scale <= scale && scrolls_sideways);
}

#[test]
fn an_alignment() {
    let window = clicked("\\page\\page\\halign to100pt{#\\cr\\W\\cr}", "Overfull \\hbox");
    assert_shown(&window, FIRST_LINE, Some(BEYOND_IT), &[1]);
}

#[test]
fn a_display() {
    let window = clicked("\\page\\page\\noindent$$\\hbox{\\W}$$", "Overfull \\hbox");
    assert_shown(&window, FIRST_LINE, Some(BEYOND_IT), &[1]);
}

#[test]
fn a_box_of_the_output_routine() {
    let body = "\\page\\page\\output={\\shipout\\vbox{\\hbox to100pt{\\W}\\box255}}\\null";
    assert_shown(&clicked(body, "Overfull \\hbox"), FIRST_LINE, Some(BEYOND_IT), &[0]);
}

#[test]
fn a_vbox() {
    let window = clicked("\\page\\page\\vbox to10pt{\\hrule width50pt height25pt}", "Overfull \\vbox");
    assert_shown(&window, [0.0, 0.0, 50.0, 10.0], Some([0.0, 10.0, 50.0, 15.0]), &[1]);
}

#[test]
fn an_underfull_box_has_nothing_that_sticks_out() {
    let window = clicked("\\page\\page\\hbox to100pt{\\vrule height10pt\\hskip0pt plus1pt}", "Underfull \\hbox");
    assert_shown(&window, FIRST_LINE, None, &[1]);
}

#[test]
fn a_box_that_is_saved_and_shipped_later() {
    let window = clicked("\\setbox2\\hbox to100pt{\\W}\\page\\page\\moveright7pt\\box2", "Overfull \\hbox");
    assert_shown(&window, [7.0, 0.0, 100.0, 10.0], Some([107.0, 0.0, 30.0, 10.0]), &[1]);
}

#[test]
fn a_copied_box_is_shown_where_it_first_appears() {
    let window = clicked("\\setbox2\\hbox to100pt{\\W}\\page\\page\\copy2\\page\\copy2", "Overfull \\hbox");
    assert_shown(&window, FIRST_LINE, Some(BEYOND_IT), &[1]);
}

#[test]
fn a_line_of_a_footnote() {
    let body = "\\page\\page\\output={\\shipout\\vbox{\\box255\\nointerlineskip\\box\\footins}}\\skip\\footins=0pt \
                \\null\\insert\\footins{\\noindent\\W\\par}";
    let window = clicked(body, "Overfull \\hbox");
    assert_shown(&window, [0.0, 190.0, 100.0, 10.0], Some([100.0, 190.0, 30.0, 10.0]), &[1, 0]);
}

#[test]
fn a_box_that_is_never_shipped_is_drawn_by_itself() {
    let window = clicked("\\page\\setbox2\\hbox to100pt{\\W}", "never shipped");
    let highlight = selection(&window).unshipped.as_ref().unwrap().highlight;
    assert_eq!((highlight.rect, highlight.excess), ([8.0, 8.0, 100.0, 10.0], Some([108.0, 8.0, 30.0, 10.0])));
    assert_eq!(window.model().inspector.selected(), Some((None, Vec::new())));
    assert!(selection(&window).spot.is_none() && window.shows("The box by itself"));
    assert!(window.shows("not on the page") && !window.shows(" across, "));
}

#[test]
fn a_missing_character() {
    let window = clicked("\\page\\page\n\\line{\\vrule height10pt a\\char200 a\\hfil}", "Missing character");
    assert_shown(&window, FIRST_LINE, None, &[1]);
}

#[test]
fn an_error_shows_its_line_its_macros_and_the_help() {
    let body = "\\def\\outside{\\inside x}\\def\\inside{\\oops y}\\page\\page\n\
                \\line{\\vrule height10pt a\\outside a\\hfil\\vrule depth3pt}";
    let window = clicked(body, "Undefined control sequence");
    assert_shown(&window, [0.0, 0.0, 100.0, 13.0], None, &[1]);
    for text in ["paper.tex:3 · page 3", "a\\outside a", "\\inside ->\\oops |y", "\\outside ->\\inside |x", "was never"]
    {
        assert!(window.shows(text), "{text}");
    }
}

const THREE: &str = "\\line{\\W}\\page\n\\line{a b}\\page\n\\line{\\W\\W}";

#[test]
fn the_keys_go_round_what_the_filters_leave() {
    let mut window = open(THREE);
    assert_eq!(rows(&window), 3);
    window.click("Underfull hbox  1");
    assert_eq!(rows(&window), 2);
    for (modifiers, problem) in
        [(Modifiers::NONE, 0), (Modifiers::NONE, 2), (Modifiers::NONE, 0), (Modifiers::SHIFT, 2)]
    {
        window.press(modifiers, Key::F8);
        assert_eq!(selection(&window).problem, problem);
    }
    window.press(Modifiers::NONE, Key::Escape);
    assert!(window.model().problems.selection.is_none());
}

#[test]
fn a_mark_in_the_margin_selects_its_problem() {
    let mut window = open(THREE);
    window.click("Mark of problem 1");
    assert_eq!(selection(&window).problem, 0);
}

#[test]
fn the_selection_follows_its_problem_and_goes_with_it() {
    let mut window = clicked(THREE, "160.0pt");
    window.save("paper.tex", document(&format!("\\line{{\\W}}\\page\n{THREE}")));
    window.wait_for(|document| document.report.warnings == 4);
    assert_eq!((selection(&window).problem, selection(&window).spot.unwrap().0), (3, 3));
    window.save("paper.tex", document("Mended."));
    window.wait_for(|document| document.report.warnings == 0);
    assert!(window.model().problems.selection.is_none() && window.shows("No problems."));
}

#[test]
fn the_log_is_searched_and_its_warnings_are_clicked() {
    let mut window = open(&format!("\\message{{{}}}\\page\\page\\line{{\\W}}", "filler ".repeat(900)));
    window.click("Log");
    assert!(!window.shows("too wide"));
    window.click("Search the log");
    window.harness.get_by_label("Search the log").type_text("TOO wide");
    window.harness.run_steps(8);
    assert!(window.shows("1 of 1"));
    click(&mut window, Role::Label, "too wide");
    assert_shown(&window, FIRST_LINE, Some(BEYOND_IT), &[1]);
    assert_eq!(window.model().problems.tab(), Some(Tab::Log));
}

#[test]
fn a_remedy_is_explained_and_copied() {
    let mut window = Window::new();
    window.open("tour.tex", quoin_assets::TOUR);
    click(&mut window, Role::ListItem, "Overfull \\hbox");
    let report = window.view().snapshot().unwrap().diagnostics[0].report.clone().unwrap();
    assert!(window.shows(&report.explanation.unwrap()) && window.shows(&report.remedies[0].advice));
    let text = report.remedies[0].text.clone();
    window.harness.get_by_label(&format!("Copy {text}")).click_accesskit();
    window.harness.step();
    assert!(window.harness.output().platform_output.commands.contains(&OutputCommand::CopyText(text)));
}

#[test]
fn the_warning_of_the_example_from_1977_leads_to_its_box_and_line() {
    let (mut window, text) = (Window::new(), include_str!("../../../../../assets/examples/1977.tex"));
    window.open("1977.tex", text);
    click(&mut window, Role::ListItem, "Overfull \\hbox");
    let line = 1 + text.lines().position(|line| line.starts_with("DONAU")).unwrap();
    assert!(window.shows(&format!("1977.tex:{line} · page 1")));

    let snapshot = window.view().snapshot().unwrap();
    assert_eq!(snapshot.diagnostics.len(), 1);
    let (page, highlight) = selection(&window).spot.unwrap();
    let in_picas = |pt: f64| (pt / POINTS_PER_INCH * 600.0).round() / 100.0;
    assert_eq!((page, in_picas(highlight.rect[0]), in_picas(highlight.rect[2])), (0, 11.0, 29.0));
    assert_eq!(in_picas(highlight.excess.unwrap()[0]), 40.0);
    assert_eq!(window.model().inspector.selected(), Some((Some(0), snapshot.diagnostics[0].path.clone().unwrap())));
}

#[test]
#[ignore = "needs TeX Live"]
fn the_latex_examples_warning_leads_to_its_box_and_line() {
    let mut window = Window::new();
    window.click("LaTeX Example");
    window.wait_for(|document| document.outcome.is_some());
    click(&mut window, Role::ListItem, "Overfull \\hbox (39.94347pt too wide)");
    let line = 1 + quoin_assets::LATEX_EXAMPLE.lines().position(|line| line.starts_with("Words in")).unwrap();
    assert!(window.shows(&format!("article.tex:{line} · page 1")) && window.shows("Words in typewriter type"));

    let snapshot = window.view().snapshot().unwrap();
    assert_eq!(snapshot.diagnostics.len(), 1);
    let (page, highlight) = selection(&window).spot.unwrap();
    let [left, _, width, _] = from_origin(highlight.rect);
    assert_eq!((page, left, width, from_origin(highlight.excess.unwrap())[2]), (0, 62.0, 345.0, 39.94));
    let file = snapshot.diagnostics[0].place.unwrap().file;
    let [_, top, _, height] = quoin_live::sync::find(snapshot, file, line, Some(1)).unwrap().rects_pt[0];
    assert!((highlight.rect[1]..highlight.rect[1] + highlight.rect[3]).contains(&(top + height / 2.0)));
    assert_eq!(window.model().inspector.selected(), Some((Some(0), snapshot.diagnostics[0].path.clone().unwrap())));
}

#[test]
fn printed_warnings_have_filters_and_lead_to_their_line_of_type() {
    let warn = |text| format!("\\immediate\\write16{{LaTeX Warning: {text} on input line 99.}}");
    let body = format!("\\page\\page\nText{}\\par\n{}", warn("Reference `a' undefined"), warn("Odd"));
    let mut window = clicked(&body, "Reference `a' undefined, paper.tex:3");
    assert_eq!(selection(&window).spot.unwrap().0, 2);
    window.click("LaTeX warning  1");
    assert_eq!(rows(&window), 1);
}

#[test]
fn only_the_rows_in_view_are_laid_out() {
    let mut window =
        open("\\count2=0 \\loop\\setbox2\\line{\\W}\\advance\\count2 1 \\ifnum\\count2<5000 \\repeat\\page");
    window.press(Modifiers::SHIFT, Key::F8);
    assert_eq!(selection(&window).problem, 4999);
    assert!(rows(&window) < 10 && window.shows("Overfull hbox  5000"));
}

/// The colour of each mark on the scroll bar, and how many of `pages` pages lie above it, in the order of painting.
fn scroll_bar_marks(window: &Window, pages: f32) -> Vec<(Color32, usize)> {
    let page_area = window.harness.get_by_label("Pages").rect();
    let shapes = window.harness.output().shapes.iter();
    let rects = shapes.filter_map(|clipped| if let Shape::Rect(found) = &clipped.shape { Some(found) } else { None });
    let ticks = rects.filter(|found| found.rect.left() >= page_area.right() && found.rect.height() == 2.0);
    ticks
        .map(|tick| (tick.fill, ((tick.rect.center().y - page_area.top()) / page_area.height() * pages) as usize))
        .collect()
}

#[test]
fn the_scroll_bar_marks_the_listed_problems_and_an_error_hides_a_warning() {
    let mut window = open("\\page\\line{\\W}\\page\\page\n\\hbox to1pt{a}\\vskip-11pt\n\\hbox{a\\oops a}");
    let palette = Palette::on_paper(window.harness.ctx.global_style().visuals.dark_mode);
    let [warning, error] = [Severity::Warning, Severity::Error].map(|severity| palette.severity(severity));
    assert_eq!(scroll_bar_marks(&window, 4.0), [(warning, 1), (error, 3)]);
    window.click("Errors  1");
    assert_eq!(scroll_bar_marks(&window, 4.0), [(warning, 1), (warning, 3)]);
}

#[test]
fn the_errors_of_a_long_document_are_placed_in_the_background() {
    let blank = "\\count2=0 \\loop\\page\\advance\\count2 1 \\ifnum\\count2<600 \\repeat\n";
    let mut window = open(&(blank.to_owned() + &"\\hbox{a\\oops a}\\page\n".repeat(30)));
    window.wait_until(|window| window.model().problems.index.unlocated.len() == 10);
    window.harness.run_steps(2);
    assert!(window.shows("paper.tex:3 · page 601"));
    window.press(Modifiers::SHIFT, Key::F8);
    window.wait_until(|window| window.model().problems.index.unlocated.len() == 9);
    assert_eq!(selection(&window).spot.unwrap().0, 629);
    assert_eq!((window.model().inspector.selected(), window.view().current_page()), (Some((Some(629), vec![1])), 629));
}

#[test]
fn an_error_on_no_page_leaves_no_box_selected() {
    let mut window = clicked("\\line{\\W}\n\\oops", "Overfull \\hbox");
    click(&mut window, Role::ListItem, "Undefined control sequence");
    assert_eq!((selection(&window).spot, window.model().inspector.selected()), (None, None));
}

#[test]
fn no_card_covers_a_box_that_is_chosen_beside_the_log() {
    let mut window = open("\\line{\\W}\n\\oops");
    window.click("Log");
    assert_eq!(window.model().notices().len(), 1);
    window.press(Modifiers::NONE, Key::F8);
    assert_eq!((window.model().problems.tab(), window.model().notices().len()), (Some(Tab::Log), 0));
}

fn drag(window: &mut Window, from: Pos2, to: Pos2) {
    let button = |pos, pressed| Event::PointerButton {
        pos,
        button: PointerButton::Primary,
        pressed,
        modifiers: Modifiers::NONE,
    };
    let moves = [from.lerp(to, 0.5), to].map(Event::PointerMoved);
    for event in [Event::PointerMoved(from), button(from, true)].into_iter().chain(moves).chain([button(to, false)]) {
        window.harness.event(event);
        window.harness.run_steps(2);
    }
}

#[test]
fn a_pane_is_resized_from_the_very_line_that_bounds_it() {
    let mut window = clicked(THREE, "160.0pt");
    let sizes = |window: &Window| {
        let preferences = &window.model().settings.preferences;
        (preferences.log.size, preferences.inspector.width)
    };
    // The harness leaves a margin around the window.
    let corner = pos2(1280.0 - 8.0, 720.0 - 8.0 - STATUS_HEIGHT);
    let (height, width) = sizes(&window);
    drag(&mut window, pos2(300.0, corner.y - height), pos2(300.0, corner.y - 350.0));
    drag(&mut window, pos2(corner.x - width, 200.0), pos2(corner.x - 420.0, 200.0));
    assert_eq!(sizes(&window), (350.0, 420.0));
}
