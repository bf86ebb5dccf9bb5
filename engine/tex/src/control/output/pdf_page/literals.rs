//! The whatsits that come to PDF operators: literals, specials, colour stacks and transformations.

use std::mem;
use std::rc::Rc;

use quoin_boxes::Span;
use quoin_boxes::pdf::{ColourCommand, LiteralMode, PageMarkKind};

use super::{Shipment, Site};
use crate::control::machine::Machine;
use crate::control::output::pdf_warnings;
use crate::flow::Flow;
use crate::print::{say, say_line};
use crate::state::{ColourStack, ColourStacks};

/// How much of a special that is ignored the log shows.
const SHOWN_BYTES: usize = 64;

impl Shipment<'_> {
    /// Notes what is in force from earlier pages.
    pub(super) fn open(&mut self, tex: &Machine) {
        self.pdf.has_spaces_between_lines = tex.job.options.pdftex_revision < 25;
        if tex.env.pdf.has_interword_spaces {
            self.pdf.opening_marks.push(PageMarkKind::InterwordSpaces(true));
        }
        let is_needed =
            |stack: &&ColourStack| stack.opens_pages && !matches!(&*stack.current, b"" | ColourStack::BLACK);
        let stacks: &[ColourStack] = if self.is_form { &[] } else { &tex.env.pdf.colour_stacks };
        for stack in stacks.iter().filter(is_needed) {
            let mark: PageMarkKind = self.literal(stack.mode, &stack.current);
            self.pdf.opening_marks.push(mark);
        }
    }

    pub(super) fn literal(&mut self, mode: LiteralMode, text: &[u8]) -> PageMarkKind {
        let start: usize = self.pdf.operators.len();
        self.pdf.operators.extend_from_slice(text);
        PageMarkKind::Literal(mode, start..self.pdf.operators.len())
    }

    pub(super) fn special(&mut self, tex: &mut Machine, text: &[u8]) -> PageMarkKind {
        if let Some((mode, operators)) = LiteralMode::of_special(text) {
            return self.literal(mode, operators);
        }
        if !text.is_empty() && !text.starts_with(b"src:") && !text.starts_with(b"SRC:") {
            say_line!(tex, "Non-PDF special ignored!");
            say_line!(tex, "<special> ", &text[..text.len().min(SHOWN_BYTES)]);
            say!(tex, if text.len() > SHOWN_BYTES { "..." } else { "" });
            tex.job.out.end_line();
        }
        PageMarkKind::Nothing
    }

    pub(super) fn change_colour(
        &mut self,
        tex: &mut Machine,
        number: u16,
        command: &ColourCommand,
        span: Span,
    ) -> PageMarkKind {
        let stacks: &mut ColourStacks =
            if self.is_form { &mut tex.env.pdf.form_colour_stacks } else { &mut tex.env.pdf.colour_stacks };
        let Some(stack) = Rc::make_mut(&mut stacks.0).get_mut(usize::from(number)) else {
            return PageMarkKind::Nothing;
        };
        match command {
            ColourCommand::Set(text) => stack.current = text.text[..].into(),
            ColourCommand::Push(text) => stack.below.push(mem::replace(&mut stack.current, text.text[..].into())),
            ColourCommand::Pop if let Some(below) = stack.below.pop() => stack.current = below,
            ColourCommand::Pop => {
                let problem: String = format!("pop empty color {} stack {number}", self.noun());
                pdf_warnings::unbalanced(&mut tex.scanner(), &problem, span);
                return PageMarkKind::Nothing;
            }
            ColourCommand::Current => {}
        }
        let (mode, operators): (LiteralMode, Rc<[u8]>) = (stack.mode, stack.current.clone());
        if operators.is_empty() { PageMarkKind::Nothing } else { self.literal(mode, &operators) }
    }

    pub(super) fn set_matrix(&mut self, tex: &mut Machine, text: &[u8], site: Site) -> Flow<PageMarkKind> {
        let words = str::from_utf8(text).unwrap_or_default().split_ascii_whitespace();
        let numbers: Option<Vec<f64>> = words.map(|word: &str| word.parse().ok()).collect();
        let Some(Ok(matrix)) = numbers.map(<[f64; 4]>::try_from) else {
            return tex.scanner().pdftex_error("\\pdfsetmatrix", "Unrecognized format.");
        };
        self.transforms.apply(matrix, self.on_paper(site.at));
        Ok(self.literal(LiteralMode::Origin, &[text, b" 0 0 cm"].concat()))
    }

    pub(super) fn save(&mut self, site: Site) -> PageMarkKind {
        self.transforms.save(site.at);
        self.literal(LiteralMode::Origin, b"q")
    }

    pub(super) fn restore(&mut self, tex: &mut Machine, site: Site) -> PageMarkKind {
        let problem: Option<String> = match self.transforms.restore() {
            None => Some("\\pdfrestore: missing \\pdfsave".into()),
            Some(saved) if saved == site.at => None,
            Some(saved) => Some(format!(
                "Misplaced \\pdfrestore by ({}sp, {}sp)",
                (site.at.h - saved.h).0.cast_unsigned(),
                (site.at.v - saved.v).0.cast_unsigned()
            )),
        };
        if let Some(problem) = problem {
            pdf_warnings::unbalanced(&mut tex.scanner(), &problem, site.span);
        }
        self.literal(LiteralMode::Origin, b"Q")
    }
}
