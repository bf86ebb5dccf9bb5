//! The primitives that give a number or a size from the PDF file, and the way to the host's ledger of its objects.
//!
//! A host without a ledger allows only DVI mode. There a few of these hand out numbers that nothing will use, and the
//! rest end the run.

use std::rc::Rc;

use quoin_boxes::pdf::{LiteralMode, ObjectNumber, PlaceName};
use quoin_boxes::{Diagnostic, DiagnosticKind, FontId, Scaled, Span};

use super::scanner::Scanner;
use crate::flow::Flow;
use crate::host::{Answer, Definition, ImageFacts, Latest, Ledger, MOST_OBJECTS, PdfRequest, Request, Verdict};
use crate::language::{Command, Dialect, Int, Symbol, primitives};
use crate::print::say;
use crate::state::{ColourStack, PdfObject};
use crate::tokenize::{Raise, Tokenize};

const MOST_COLOUR_STACKS: usize = 32_768;

impl Scanner<'_> {
    /// Ends the run. `what` is the part of the document that asks for PDF, such as `\pdfoutput=1`.
    #[cold]
    pub(crate) fn refuse_pdf_mode<T>(&mut self, what: &str) -> Flow<T> {
        let message: String = format!("This document asks for pdfTeX's PDF mode, with {what}");
        let help: String = format!(
            "It is being typeset in DVI mode, as by `latex'. Typeset it as `pdflatex' does,\n\
             or remove {what}, or the package or `pdftex' option that brings it in."
        );
        self.tokenizer().succumb_with(&message, &help)
    }

    /// Ends the run unless it is in PDF mode.
    pub(crate) fn require_pdf_mode(&mut self, command: Command) -> Flow {
        match (self.env.int(Int::PdfOutput) > 0, self.has_ledger()) {
            (true, true) => Ok(()),
            (false, true) => self.pdftex_error(&name_of(command), "not allowed in DVI mode (\\pdfoutput <= 0)"),
            (_, false) => self.refuse_pdf_mode(&name_of(command)),
        }
    }

    /// Whether the host allows PDF mode.
    pub(crate) fn has_ledger(&mut self) -> bool {
        self.host.pdf_ledger().is_some()
    }

    pub(crate) fn ask(&mut self, request: Request) -> Answer {
        self.job.work.note_outside_contact();
        self.host.pdf_ledger().map_or(Answer::Nothing, |ledger: &mut dyn Ledger| ledger.ask(PdfRequest(request)).0)
    }

    /// For a request that gives a number. It is zero if the host has no ledger.
    pub(crate) fn ask_number(&mut self, request: Request) -> Flow<ObjectNumber> {
        match self.ask(request) {
            Answer::Number(number) => Ok(number),
            Answer::Full => self.overflow("indirect objects table size", MOST_OBJECTS as usize),
            _ => Ok(0),
        }
    }

    /// Scans the number of an object, of which `take` must be able to make something.
    pub(crate) fn known_object<T>(&mut self, take: impl FnOnce(Definition) -> Option<T>) -> Flow<(ObjectNumber, T)> {
        let number: ObjectNumber = self.int()?;
        let found: Option<T> =
            if let Answer::Definition(it) = self.ask(Request::Look(number)) { take(it) } else { None };
        found.map_or_else(|| self.pdftex_error("ext1", "cannot find referenced object"), |found: T| Ok((number, found)))
    }

    pub(crate) fn known_image(&mut self) -> Flow<(ObjectNumber, ImageFacts)> {
        self.known_object(|found: Definition| if let Definition::Image(_, facts) = found { Some(facts) } else { None })
    }

    /// Warns on a new line, as pdfTeX does of a document's use of its commands. `subject` may be empty.
    pub(crate) fn pdf_warning(&mut self, subject: &str, problem: &[u8], span: Span) {
        self.job.out.end_line();
        let log_start: usize = self.job.out.log_position();
        say!(self, "pdfTeX warning", if subject.is_empty() { String::new() } else { format!(" ({subject})") }, ": ");
        say!(self, problem);
        self.job.verdict = self.job.verdict.max(Verdict::Warnings);
        self.report_pdf_warning(problem, span, log_start);
    }

    /// Tells the host of a warning that has been printed.
    pub(crate) fn report_pdf_warning(&mut self, problem: &[u8], span: Span, log_start: usize) {
        let message: String = format!("pdfTeX warning: {}", String::from_utf8_lossy(problem));
        let mut warning: Diagnostic = Diagnostic::new(DiagnosticKind::PdfWarning, message, span);
        (warning.open_files, warning.log) = (self.input.open_files(), log_start..self.job.out.log_position());
        self.host.report(warning);
    }
}

pub(crate) fn name_of(command: Command) -> String {
    format!("\\{}", primitives::name(Dialect::Extended, command).unwrap_or_default())
}

/// As warnings spell it.
pub(crate) fn spelled(name: &PlaceName) -> Vec<u8> {
    match name {
        PlaceName::Name(name) => [b"name{", &name[..], b"}"].concat(),
        PlaceName::Number(number) => format!("num{number}").into(),
    }
}

/// The value beside the first of the keywords that comes next, if any does.
pub(crate) fn choice<T: Copy>(scanner: &mut Scanner, choices: &[(&str, T)]) -> Flow<Option<T>> {
    for &(keyword, value) in choices {
        if scanner.keyword(keyword)? {
            return Ok(Some(value));
        }
    }
    Ok(None)
}

pub(crate) fn literal_mode(scanner: &mut Scanner) -> Flow<LiteralMode> {
    let modes: [(&str, LiteralMode); 2] = [("direct", LiteralMode::Direct), ("page", LiteralMode::Page)];
    Ok(choice(scanner, &modes)?.unwrap_or(LiteralMode::Origin))
}

pub(super) fn latest(scanner: &mut Scanner, which: Latest) -> Flow<i32> {
    scanner.ask_number(Request::Latest(which))
}

pub(super) fn page_object(scanner: &mut Scanner) -> Flow<i32> {
    match scanner.int()? {
        ..=0 => scanner.pdftex_error("pageref", "invalid page number"),
        page if scanner.has_ledger() => scanner.ask_number(Request::PageObject(page)),
        page => number(scanner, PdfObject::Page(page)),
    }
}

/// All sizes of a font share the object of the first that was asked about. Gives that font and the object's number.
pub(super) fn scan_embedded_font(scanner: &mut Scanner) -> Flow<(FontId, i32)> {
    let font: FontId = scanner.real_font("font")?;
    let name = |font: FontId| scanner.env.fonts.metrics(font).name();
    let first: Option<FontId> = scanner.env.pdf.numbered.iter().find_map(|&(object, _)| match object {
        PdfObject::Font(known) if name(known) == name(font) => Some(known),
        _ => None,
    });
    let font: FontId = first.unwrap_or(font);
    Ok((font, number(scanner, PdfObject::Font(font))?))
}

/// The number of something that the ledger knows only by that, or that no ledger knows.
pub(crate) fn number(scanner: &mut Scanner, object: PdfObject) -> Flow<ObjectNumber> {
    if let Some(&(_, number)) = scanner.env.pdf.numbered.iter().find(|(known, _)| *known == object) {
        return Ok(number);
    }
    let number: ObjectNumber = match scanner.has_ledger() {
        true => scanner.ask_number(Request::Define(Definition::Other))?,
        false => scanner.env.pdf.numbered.len() as i32 + 1,
    };
    scanner.env.pdf.numbered.push((object, number));
    Ok(number)
}

/// `\pdfxformname`. A form's name has its number in it.
pub(super) fn form_name(scanner: &mut Scanner) -> Flow<i32> {
    Ok(scanner.known_object(|found: Definition| matches!(found, Definition::Form(_)).then_some(()))?.0)
}

/// `\pdfximagebbox`.
pub(super) fn image_bound(scanner: &mut Scanner) -> Flow<Scaled> {
    let (_, facts): (ObjectNumber, ImageFacts) = scanner.known_image()?;
    match scanner.int()? {
        side @ 1..=4 => Ok(facts.bounds[side as usize - 1]),
        _ => scanner.pdftex_error("pdfximagebbox", "invalid parameter"),
    }
}

pub(super) fn new_colour_stack(scanner: &mut Scanner, owner: Symbol) -> Flow<i32> {
    let (opens_pages, mode): (bool, LiteralMode) = (scanner.keyword("page")?, literal_mode(scanner)?);
    let stack: ColourStack = ColourStack::new(&scanner.string(owner)?, mode, opens_pages);
    let count: usize = scanner.env.pdf.colour_stacks.len();
    if count == MOST_COLOUR_STACKS {
        let help: &str = "The number of color stacks is limited to 32768.\nI'll use the default color stack 0 here.";
        return scanner.error("Too many color stacks", help).map(|()| 0);
    }
    Rc::make_mut(&mut scanner.env.pdf.form_colour_stacks.0).push(stack.clone());
    Rc::make_mut(&mut scanner.env.pdf.colour_stacks.0).push(stack);
    Ok(count as i32)
}
