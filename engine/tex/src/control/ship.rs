//! `\shipout` (TeX §638-642). The host makes the DVI bytes; what is left here is what the log and the files get.

use std::sync::Arc;

use quoin_boxes::directions::{Mismatches, arrange};
use quoin_boxes::layout::{self, Point};
use quoin_boxes::{BoxNode, DateTime, Diagnostic, DiagnosticKind, Node, Page, Scaled, TokenText, Whatsit, WhatsitKind};

use super::{directions, whatsits};
use crate::errors::error;
use crate::host::{Excess, Output};
use crate::input::files;
use crate::machine::{Flow, Tex};
use crate::print::{self, Tokens, say, say_line, text};
use crate::state::Environment;
use crate::state::parameters::{Dimen, Int, Slot};
use crate::token::Token;
use crate::{job, limits, pdftex};

pub(crate) fn ship_out(tex: &mut Tex, root: Arc<BoxNode>) -> Flow {
    if tex.env.int(Int::PdfOutput) > 0 {
        return pdftex::refuse_pdf_mode(tex, &format!("\\pdfoutput={}", tex.env.int(Int::PdfOutput)));
    }
    limits::check_pages(tex)?;
    let counts = std::array::from_fn(|number| tex.env.int_at(Slot::register(number as u16)));
    let is_traced = tex.env.int(Int::TracingOutput) > 0;
    announce(tex, &counts, is_traced);
    if is_traced {
        say!(tex, "]");
        tex.trace(true, |tex| print::show_box(tex, &[Node::Box(root.clone())]));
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
        tex.out.end_line();
    }
    (tex.page.dead_cycles, tex.pace.wants_pause) = (0, true);
    tex.flush();
    Ok(())
}

fn announce(tex: &mut Tex, counts: &[i32; 10], is_traced: bool) {
    if is_traced {
        tex.out.start_line();
        tex.out.end_line();
        say!(tex, "Completed box being shipped out");
    }
    tex.out.make_room(9);
    let last = counts.iter().rposition(|&count| count != 0).unwrap_or(0);
    for (index, count) in counts[..=last].iter().enumerate() {
        say!(tex, if index == 0 { "[" } else { "." }, count);
    }
}

fn is_huge(env: &Environment, root: &BoxNode) -> bool {
    let bottom = root.height + root.depth + env.dimen(Dimen::VOffset);
    [root.height, root.depth, bottom, root.width + env.dimen(Dimen::HOffset)].iter().any(|&size| size > Scaled::MAX)
}

fn refuse(tex: &mut Tex, root: Arc<BoxNode>, is_traced: bool) -> Flow {
    let help = "The page just created is more than 18 feet tall or\n\
                more than 18 feet wide, so I suspect something went wrong.";
    error(tex, "Huge page cannot be shipped out", help)?;
    if !is_traced {
        tex.trace(true, |tex| {
            say_line!(tex, "The following box has been deleted:");
            print::show_box(tex, &[Node::Box(root)]);
        });
    }
    Ok(())
}

fn deliver(tex: &mut Tex, mut root: Arc<BoxNode>, counts: [i32; 10]) -> Flow {
    if tex.job.pages_file.is_none() {
        job::ensure_log(tex)?;
        let name = job::file_name(tex, ".dvi");
        tex.job.pages_file = Some(files::create(tex, Output::Pages, name, "file name for output", ".dvi")?);
    }
    let mut page = Page::default();
    // A change of `\mag` after the first page is only noticed at the end of the job.
    page.magnification = match tex.job.magnification {
        Some(settled) if tex.job.pages > 0 => settled,
        _ => job::checked_magnification(tex)?,
    };
    let mut survey = Survey::default();
    survey.add(tex, &root.children)?;
    if survey.has_outdated_specials {
        respell_specials(&tex.env, &mut Arc::make_mut(&mut root).children);
    }
    let env = &tex.env;
    let [year, month, day, minutes] = [Int::Year, Int::Month, Int::Day, Int::Time].map(|name| env.int(name));
    (page.root, page.counts, page.date) = (root, counts, DateTime { year, month, day, minutes });
    (page.h_offset, page.v_offset) = (env.dimen(Dimen::HOffset), env.dimen(Dimen::VOffset));
    page.fonts = job::page_fonts(tex);
    let mut mismatches = Mismatches::default();
    if survey.has_directions {
        (page.root, mismatches) = arrange(&page.root, &page.fonts);
    }
    if survey.has_saved_positions || (survey.has_directions && survey.has_file_commands) {
        perform_in_page_order(tex, &page, &page.root, layout::root_origin(&page), false)?;
    } else if survey.has_file_commands {
        perform_in_list_order(tex, &page.root.children)?;
    }
    if mismatches != Mismatches::default() {
        report_mismatches(tex, &page, mismatches);
    }
    tex.host.ship(page);
    tex.job.pages += 1;
    Ok(())
}

/// What a page holds beside ink.
#[derive(Default)]
struct Survey {
    item_count: usize,
    has_directions: bool,
    has_saved_positions: bool,
    has_file_commands: bool,
    /// Some special has to be [`respelled`].
    has_outdated_specials: bool,
}

impl Survey {
    fn add(&mut self, tex: &mut Tex, nodes: &[Node]) -> Flow {
        self.item_count += nodes.len();
        if self.item_count > limits::MAX_PAGE_ITEMS {
            let help = "The page probably holds copies of copies of a box.";
            return limits::exceed(tex, Excess::new("items on a page", limits::MAX_PAGE_ITEMS as u64, help));
        }
        for node in nodes {
            match node {
                Node::Box(inner) if !inner.is_only_text => {
                    tex.tick()?;
                    self.add(tex, &inner.children)?;
                }
                Node::Leaders(leaders) => self.add(tex, std::slice::from_ref(&leaders.content))?,
                Node::Math(switch) => self.has_directions |= switch.kind.is_direction(),
                Node::Whatsit(whatsit) => match &whatsit.kind {
                    WhatsitKind::Special(text) => self.has_outdated_specials |= respelled(&tex.env, text).is_some(),
                    WhatsitKind::SavePosition => self.has_saved_positions = true,
                    WhatsitKind::Language { .. } => {}
                    _ => self.has_file_commands = true,
                },
                _ => {}
            }
        }
        Ok(())
    }
}

/// Opens, writes and closes, except inside leaders.
fn perform_in_list_order(tex: &mut Tex, nodes: &[Node]) -> Flow {
    for node in nodes {
        match node {
            Node::Box(inner) if !inner.is_only_text => {
                tex.tick()?;
                perform_in_list_order(tex, &inner.children)?;
            }
            Node::Whatsit(whatsit) => whatsits::perform(tex, &whatsit.kind)?,
            _ => {}
        }
    }
    Ok(())
}

/// The slower way, for a page on which it matters where things are. Even leaders save their positions.
fn perform_in_page_order(tex: &mut Tex, page: &Page, parent: &BoxNode, origin: Point, in_leaders: bool) -> Flow {
    tex.tick()?;
    let children = layout::children(parent, origin, &page.fonts);
    for child in children.in_page_order() {
        match child.node {
            Node::Box(inner) => perform_in_page_order(tex, page, inner, child.origin, in_leaders)?,
            Node::Leaders(leaders) => {
                if let (Node::Box(inner), Some(last)) = (&leaders.content, children.leader_copies(&child).last()) {
                    perform_in_page_order(tex, page, inner, last, true)?;
                }
            }
            Node::Whatsit(whatsit) if whatsit.kind == WhatsitKind::SavePosition => {
                tex.job.last_position = from_bottom_left(&tex.env, page, child.origin);
            }
            Node::Whatsit(whatsit) if !in_leaders => whatsits::perform(tex, &whatsit.kind)?,
            _ => {}
        }
    }
    Ok(())
}

/// Measures from the paper's corner. Without `\pdfpageheight`, the paper has equal margins above and below the box.
fn from_bottom_left(env: &Environment, page: &Page, point: Point) -> (Scaled, Scaled) {
    const INCH: Scaled = Scaled(4_736_286);
    let height = match env.dimen(Dimen::PdfPageHeight) {
        Scaled::ZERO => page.root.height + page.root.depth + (page.v_offset + INCH) * 2,
        given => given,
    };
    (point.h + INCH, height - point.v - INCH)
}

#[cold]
fn report_mismatches(tex: &mut Tex, page: &Page, mismatches: Mismatches) {
    let message = directions::complaint(mismatches.missing as usize, mismatches.extra as usize);
    tex.out.end_line();
    let log_start = tex.out.log_position();
    say_line!(tex, message);
    tex.out.end_line();
    let mut diagnostic = Diagnostic::new(DiagnosticKind::UnbalancedDirections, message, page.root.span.or(tex.here()));
    diagnostic.log = log_start..tex.out.log_position();
    diagnostic.explanation = Some(directions::EXPLANATION.to_owned());
    tex.host.report(diagnostic);
}

/// A special's text, if `\escapechar` or a category code has changed how its control sequences print.
fn respelled(env: &Environment, content: &TokenText) -> Option<Vec<u8>> {
    let tokens = content.tokens.iter().map(|&bits| Token(bits));
    tokens.clone().find_map(Token::symbol)?;
    Some(text!(env, Tokens(&tokens.collect::<Vec<_>>()))).filter(|text| **text != *content.text)
}

fn respell_specials(env: &Environment, nodes: &mut [Node]) {
    for node in nodes {
        match node {
            Node::Box(inner) => respell_specials(env, &mut Arc::make_mut(inner).children),
            Node::Leaders(leaders) => respell_specials(env, std::slice::from_mut(&mut Arc::make_mut(leaders).content)),
            Node::Whatsit(whatsit) => {
                if let Whatsit { kind: WhatsitKind::Special(content), .. } = Arc::make_mut(whatsit)
                    && let Some(text) = respelled(env, content)
                {
                    content.text = text.into();
                }
            }
            _ => {}
        }
    }
}
