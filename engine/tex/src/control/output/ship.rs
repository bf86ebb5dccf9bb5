//! `\shipout` (TeX §638-642). The host makes the DVI or PDF bytes; what is left here is what the log and the files get.

use std::sync::Arc;

use quoin_boxes::directions::{Mismatches, arrange};
use quoin_boxes::layout::Point;
use quoin_boxes::pdf::{ObjectNumber, PdfPage};
use quoin_boxes::{BoxNode, DateTime, Diagnostic, DiagnosticKind, Node, Page, Scaled, XdvPage, layout};

use super::extras::{INCH, PageExtras, respell_specials};
use super::pdf_page::Shipment;
use super::{extras, snap};
use crate::control::machine::Machine;
use crate::control::reports::{EXPLANATION, directions};
use crate::flow::Flow;
use crate::host::{Answer, Definition, Excess, Output, Request};
use crate::language::{Dimen, Int, Slot, Toks};
use crate::print::{Print, say, say_line};
use crate::show::{Tokens, text};
use crate::state::Environment;
use crate::tokenize::{Raise, Tokenize};

pub(crate) fn ship_out(tex: &mut Machine, root: Arc<BoxNode>) -> Flow {
    settle_mode(tex)?;
    check_pages(tex)?;
    let counts = std::array::from_fn(|number| tex.env.int_at(Slot::register(number as u16)));
    let is_traced = tex.env.int(Int::TracingOutput) > 0;
    announce(tex, &counts, is_traced);
    if is_traced {
        say!(tex, "]");
        tex.trace(true, |tex| tex.printer().show_box(&[Node::Box(root.clone())]));
    }
    if is_huge(&tex.env, &root) {
        refuse(tex, root, is_traced)?;
    } else {
        deliver(tex, root, counts)?;
    }
    if !is_traced {
        say!(tex, "]");
    }
    if tex.env.int(Int::TracingStats) > 1 {
        say_line!(tex, "Memory usage is not counted in words.");
        tex.job.out.end_line();
    }
    (tex.lists.page.dead_cycles, tex.job.work.wants_pause) = (0, true);
    tex.flush();
    Ok(())
}

/// Whether the output is PDF. Once something has been shipped, that cannot change.
fn settle_mode(tex: &mut Machine) -> Flow<bool> {
    let mode: i32 = tex.env.int(Int::PdfOutput);
    if mode > 0 && !tex.scanner().has_ledger() {
        return tex.scanner().refuse_pdf_mode(&format!("\\pdfoutput={mode}"));
    }
    if *tex.env.pdf.writes_pdf.get_or_insert(mode > 0) != (mode > 0) {
        let problem: &str = "\\pdfoutput can only be changed before anything is written to the output";
        return tex.scanner().pdftex_error("setup", problem);
    }
    Ok(mode > 0)
}

/// Ships a form unless that has been done, and then those that it shows.
pub(crate) fn form(tex: &mut Machine, number: ObjectNumber) -> Flow {
    let mut waiting: Vec<ObjectNumber> = vec![number];
    while let Some(number) = waiting.pop() {
        let Answer::Definition(Definition::Form(source)) = tex.scanner().ask(Request::UnshippedForm(number)) else {
            continue;
        };
        if tex.env.int(Int::TracingOutput) > 0 {
            begin_trace(tex);
            tex.trace(true, |tex| tex.printer().show_box(&[Node::Box(source.content.clone())]));
        }
        let (mut page, mut pdf): (Page, PdfPage) = Default::default();
        (pdf.width, pdf.height) = (source.content.width, source.content.height + source.content.depth);
        (pdf.attributes, pdf.resources) = (source.attributes.clone(), source.resources.clone());
        (pdf.corner.v, page.root, page.magnification) = (pdf.height, source.content.clone(), 1000);
        let found: PageExtras = survey(tex, &mut page)?;
        waiting.extend(ship_in_pdf_mode(tex, &mut page, pdf, &found, true)?.into_iter().rev());
        tex.scanner().ask(Request::ShippedForm(number, Arc::new(page)));
    }
    Ok(())
}

fn begin_trace(tex: &mut Machine) {
    tex.job.out.start_line();
    tex.job.out.end_line();
    say!(tex, "Completed box being shipped out");
}

fn announce(tex: &mut Machine, counts: &[i32; 10], is_traced: bool) {
    if is_traced {
        begin_trace(tex);
    }
    tex.job.out.make_room(9);
    let last = counts.iter().rposition(|&count| count != 0).unwrap_or(0);
    for (index, count) in counts[..=last].iter().enumerate() {
        say!(tex, if index == 0 { "[" } else { "." }, count);
    }
}

fn is_huge(env: &Environment, root: &BoxNode) -> bool {
    let bottom = root.height + root.depth + env.dimen(Dimen::VOffset);
    [root.height, root.depth, bottom, root.width + env.dimen(Dimen::HOffset)].iter().any(|&size| size > Scaled::MAX)
}

fn refuse(tex: &mut Machine, root: Arc<BoxNode>, is_traced: bool) -> Flow {
    let help = "The page just created is more than 18 feet tall or\n\
                more than 18 feet wide, so I suspect something went wrong.";
    tex.error("Huge page cannot be shipped out", help)?;
    if !is_traced {
        tex.trace(true, |tex| {
            say_line!(tex, "The following box has been deleted:");
            tex.printer().show_box(&[Node::Box(root)]);
        });
    }
    Ok(())
}

fn deliver(tex: &mut Machine, root: Arc<BoxNode>, counts: [i32; 10]) -> Flow {
    let is_pdf: bool = settle_mode(tex)?;
    if tex.job.pages_file.is_none() {
        tex.tokenizer().ensure_log()?;
        let ending: &str = match tex.env.dialect.is_xetex() {
            true if tex.job.options.writes_pdf != Some(true) => ".xdv",
            false if !is_pdf => ".dvi",
            _ => ".pdf",
        };
        let name = tex.job.file_name(ending);
        tex.job.pages_file = Some(tex.tokenizer().create_file(Output::Pages, name, "file name for output", ending)?);
    }
    let mut page = Page::default();
    // A change of `\mag` after the first page is only noticed at the end of the job.
    page.magnification = match tex.job.magnification {
        Some(settled) if tex.job.pages > 0 && !is_pdf => settled,
        _ => tex.scanner().checked_magnification()?,
    };
    let env = &tex.env;
    // A DVI file has the first page's date. If the others counted as using it, none could be reused on a later day.
    let part = |name: Int| if tex.job.pages == 0 && !is_pdf { env.int_at(name.into()) } else { env.int(name) };
    let [year, month, day, minutes] = [Int::Year, Int::Month, Int::Day, Int::Time].map(part);
    (page.root, page.counts, page.date) = (root, counts, DateTime { year, month, day, minutes });
    (page.h_offset, page.v_offset) = (env.dimen(Dimen::HOffset), env.dimen(Dimen::VOffset));
    if env.dialect.is_xetex() {
        let paper: &mut XdvPage = page.xdv.insert(XdvPage::default());
        (paper.width, paper.height) = (env.dimen(Dimen::PdfPageWidth), env.dimen(Dimen::PdfPageHeight));
    }
    let found: PageExtras = survey(tex, &mut page)?;
    if is_pdf {
        let pdf: PdfPage = lay_on_paper(&tex.env, &mut page);
        ship_in_pdf_mode(tex, &mut page, pdf, &found, false)?.into_iter().try_for_each(|number| form(tex, number))?;
        tex.scanner().ask(Request::ShippedPage);
    } else {
        ship_in_dvi_mode(tex, &mut page, &found)?;
    }
    tex.host.note_synctex(tex.env.int(Int::Synctex));
    tex.host.ship(page);
    tex.job.pages += 1;
    Ok(())
}

/// Gives the page its fonts, and finds what it holds beside ink.
fn survey(tex: &mut Machine, page: &mut Page) -> Flow<PageExtras> {
    let mut found = PageExtras::default();
    found.add(tex, &page.root.children)?;
    if found.has_outdated_specials {
        respell_specials(&tex.env, Arc::make_mut(&mut page.root));
    }
    page.fonts = tex.job.page_fonts(&tex.env);
    Ok(found)
}

fn arrange_directions(page: &mut Page, found: &PageExtras) -> Mismatches {
    let mut mismatches = Mismatches::default();
    if found.has_directions {
        (page.root, mismatches) = arrange(&page.root, &page.fonts);
    }
    mismatches
}

fn ship_in_dvi_mode(tex: &mut Machine, page: &mut Page, found: &PageExtras) -> Flow {
    if found.has_pdf_whatsits || found.has_snaps {
        return tex.scanner().pdftex_error("ext4", "PDF commands cannot be shipped in DVI mode (\\pdfoutput <= 0)");
    }
    let needs_places: bool = found.has_saved_positions || (found.has_directions && found.has_file_commands);
    if found.has_late_specials {
        extras::expand_late_specials(tex, &mut Arc::make_mut(&mut page.root).children, !needs_places)?;
    }
    let mismatches: Mismatches = arrange_directions(page, found);
    if needs_places {
        extras::perform_in_page_order(tex, page, &page.root, layout::root_origin(page), false)?;
    } else if found.has_file_commands && !found.has_late_specials {
        extras::perform_in_list_order(tex, &page.root.children)?;
    }
    if mismatches != Mismatches::default() {
        report_mismatches(tex, page, mismatches);
    }
    Ok(())
}

/// Returns the forms that are shown.
fn ship_in_pdf_mode(
    tex: &mut Machine,
    page: &mut Page,
    pdf: PdfPage,
    found: &PageExtras,
    is_form: bool,
) -> Flow<Vec<ObjectNumber>> {
    if found.has_snaps {
        let (origin, top): (Point, Scaled) = (layout::root_origin(page), pdf.corner.v - pdf.height);
        let mut grid_origin: Scaled = top + tex.env.pdf.snap_origin;
        snap::snap(Arc::make_mut(&mut page.root), origin, &page.fonts, &mut grid_origin);
        tex.env.pdf.snap_origin = grid_origin - top;
    }
    let mismatches: Mismatches = arrange_directions(page, found);
    let (pdf, forms): (PdfPage, Vec<ObjectNumber>) = Shipment::ship(tex, page, pdf, is_form)?;
    page.pdf = Some(Arc::new(pdf));
    if mismatches != Mismatches::default() {
        report_mismatches(tex, page, mismatches);
    }
    Ok(forms)
}

/// Finds the paper, and puts pdfTeX's origin into the page's offsets. Without a size of its own, the paper has equal
/// margins on opposite sides of the box.
fn lay_on_paper(env: &Environment, page: &mut Page) -> PdfPage {
    let inch: Scaled = Scaled::round(f64::from(INCH.0) * 1000.0 / f64::from(page.magnification));
    let (left, top) = (page.h_offset + env.dimen(Dimen::PdfHOrigin), page.v_offset + env.dimen(Dimen::PdfVOrigin));
    let or_fitting = |side: Dimen, fitting: Scaled| Some(env.dimen(side)).filter(|it| !it.is_zero()).unwrap_or(fitting);
    let mut pdf: PdfPage = PdfPage::default();
    pdf.width = or_fitting(Dimen::PdfPageWidth, page.root.width + left * 2);
    pdf.height = or_fitting(Dimen::PdfPageHeight, page.root.height + page.root.depth + top * 2);
    (page.h_offset, page.v_offset, pdf.corner) = (left - inch, top - inch, Point { h: -inch, v: pdf.height - inch });
    (pdf.attributes, pdf.resources) = (printed(env, Toks::PdfPageAttr), printed(env, Toks::PdfPageResources));
    pdf
}

/// The text of a token parameter.
pub(crate) fn printed(env: &Environment, parameter: Toks) -> Vec<u8> {
    text!(env, Tokens(env.toks(parameter).map_or(&[], |tokens| tokens)))
}

#[cold]
fn report_mismatches(tex: &mut Machine, page: &Page, mismatches: Mismatches) {
    let message = directions::complaint(mismatches.missing as usize, mismatches.extra as usize);
    tex.job.out.end_line();
    let log_start = tex.job.out.log_position();
    say_line!(tex, message);
    tex.job.out.end_line();
    let mut diagnostic = Diagnostic::new(DiagnosticKind::UnbalancedDirections, message, page.root.span.or(tex.here()));
    diagnostic.log = log_start..tex.job.out.log_position();
    diagnostic.explanation = Some(EXPLANATION.to_owned());
    tex.host.report(diagnostic);
}

const MAX_PAGES: u32 = 100_000;

/// Before a page is shipped.
fn check_pages(tex: &mut Machine) -> Flow {
    tex.job.work.note_progress();
    if tex.job.pages >= MAX_PAGES {
        let help = "A loop, or an output routine, probably ships pages without end.";
        return tex.exceed(Excess::new("pages", MAX_PAGES.into(), help));
    }
    tex.check_allowance()
}
