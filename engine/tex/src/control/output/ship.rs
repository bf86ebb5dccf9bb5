//! `\shipout` (TeX §638-642). The host makes the DVI bytes; what is left here is what the log and the files get.

use std::sync::Arc;

use quoin_boxes::directions::{Mismatches, arrange};
use quoin_boxes::{BoxNode, DateTime, Diagnostic, DiagnosticKind, Node, Page, Scaled, layout};

use super::extras;
use super::extras::{PageExtras, respell_specials};
use crate::control::machine::Machine;
use crate::control::reports::{EXPLANATION, directions};
use crate::flow::Flow;
use crate::host::{Excess, Output};
use crate::language::{Dimen, Int, Slot};
use crate::print::{Print, say, say_line};
use crate::state::Environment;
use crate::tokenize::{Raise, Tokenize};

pub(crate) fn ship_out(tex: &mut Machine, root: Arc<BoxNode>) -> Flow {
    if let mode @ 1.. = tex.env.int(Int::PdfOutput) {
        return tex.scanner().refuse_pdf_mode(&format!("\\pdfoutput={mode}"));
    }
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

fn announce(tex: &mut Machine, counts: &[i32; 10], is_traced: bool) {
    if is_traced {
        tex.job.out.start_line();
        tex.job.out.end_line();
        say!(tex, "Completed box being shipped out");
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

fn deliver(tex: &mut Machine, mut root: Arc<BoxNode>, counts: [i32; 10]) -> Flow {
    if tex.job.pages_file.is_none() {
        tex.tokenizer().ensure_log()?;
        let name = tex.job.file_name(".dvi");
        tex.job.pages_file = Some(tex.tokenizer().create_file(Output::Pages, name, "file name for output", ".dvi")?);
    }
    let mut page = Page::default();
    // A change of `\mag` after the first page is only noticed at the end of the job.
    page.magnification = match tex.job.magnification {
        Some(settled) if tex.job.pages > 0 => settled,
        _ => tex.scanner().checked_magnification()?,
    };
    let mut found = PageExtras::default();
    found.add(tex, &root.children)?;
    if found.has_outdated_specials {
        respell_specials(&tex.env, Arc::make_mut(&mut root));
    }
    let env = &tex.env;
    let [year, month, day, minutes] = [Int::Year, Int::Month, Int::Day, Int::Time].map(|name| env.int(name));
    (page.root, page.counts, page.date) = (root, counts, DateTime { year, month, day, minutes });
    (page.h_offset, page.v_offset) = (env.dimen(Dimen::HOffset), env.dimen(Dimen::VOffset));
    page.fonts = tex.job.page_fonts(&tex.env);
    let mut mismatches = Mismatches::default();
    if found.has_directions {
        (page.root, mismatches) = arrange(&page.root, &page.fonts);
    }
    if found.has_saved_positions || (found.has_directions && found.has_file_commands) {
        extras::perform_in_page_order(tex, &page, &page.root, layout::root_origin(&page), false)?;
    } else if found.has_file_commands {
        extras::perform_in_list_order(tex, &page.root.children)?;
    }
    if mismatches != Mismatches::default() {
        report_mismatches(tex, &page, mismatches);
    }
    tex.host.ship(page);
    tex.job.pages += 1;
    Ok(())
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

/// As in the DVI writer. Copies of copies let a few lines of input ask for billions.
pub(super) const MAX_PAGE_ITEMS: usize = 1 << 25;

/// Before a page is shipped.
fn check_pages(tex: &mut Machine) -> Flow {
    tex.job.work.idle.end();
    if tex.job.pages >= MAX_PAGES {
        let help = "A loop, or an output routine, probably ships pages without end.";
        return tex.exceed(Excess::new("pages", MAX_PAGES.into(), help));
    }
    tex.check_allowance()
}
