//! The operands of links, destinations, annotations and threads.

use std::sync::Arc;

use quoin_boxes::TokenText;
use quoin_boxes::pdf::{ActionTarget, Extent, Fit, Identifier, ObjectNumber, PdfAction, PdfWhatsit};

use crate::control::output::{pdf_warnings, whatsits};
use crate::flow::Flow;
use crate::host::{Answer, Definition, Request};
use crate::language::Symbol;
use crate::scan::{Scanner, pdf_objects};

/// The largest number that pdfTeX has room for in a node.
const LARGEST_NUMBER: i32 = (1 << 30) - 1;

/// Longer keywords come before those that they begin with.
const FITS: [(&str, Fit); 8] = [
    ("xyz", Fit::Point(None)),
    ("fitbh", Fit::InkWidth),
    ("fitbv", Fit::InkHeight),
    ("fitb", Fit::Ink),
    ("fith", Fit::Width),
    ("fitv", Fit::Height),
    ("fitr", Fit::Rectangle),
    ("fit", Fit::Page),
];

/// `None` if it only reserves a number.
pub(super) fn annotation(scanner: &mut Scanner, owner: Symbol) -> Flow<Option<PdfWhatsit>> {
    if scanner.keyword("reserveobjnum")? {
        scanner.ask_number(Request::Define(Definition::ReservedAnnotation))?;
        return scanner.optional_space().map(|()| None);
    }
    let number: ObjectNumber = if scanner.keyword("useobjnum")? {
        let number: ObjectNumber = scanner.int()?;
        if scanner.ask(Request::Fill(number, Definition::Annotation)) != Answer::Flag(true) {
            return scanner.pdftex_error("ext1", "invalid object number");
        }
        number
    } else {
        scanner.ask_number(Request::Define(Definition::Annotation))?
    };
    let extent: Extent = scanner.extent(Extent::RUNNING)?;
    Ok(Some(PdfWhatsit::Annotation { number, extent, text: whatsits::scan_text(scanner, owner)? }))
}

pub(super) fn start_link(scanner: &mut Scanner, owner: Symbol) -> Flow<PdfWhatsit> {
    let number: ObjectNumber = scanner.ask_number(Request::NewLink)?;
    let extent: Extent = scanner.extent(Extent::RUNNING)?;
    let attributes: Option<TokenText> = text_after(scanner, "attr", owner)?;
    Ok(PdfWhatsit::StartLink { number, extent, attributes, action: action(scanner, owner)? })
}

/// `None` if a page has it already.
pub(super) fn destination(scanner: &mut Scanner, owner: Symbol) -> Flow<Option<PdfWhatsit>> {
    let mut structure: Option<ObjectNumber> = None;
    if scanner.keyword("struct")? {
        structure = Some(positive(scanner, "struct identifier must be positive")?);
    }
    let name: Identifier = own_identifier(scanner, owner)?;
    let Some(mut fit) = pdf_objects::choice(scanner, &FITS)? else {
        return scanner.pdftex_error("ext1", "destination type missing");
    };
    if fit == Fit::Point(None) && scanner.keyword("zoom")? {
        fit = Fit::Point(Some(scanner.int().and_then(|zoom: i32| within_bounds(scanner, zoom))?));
    }
    scanner.optional_space()?;
    let extent: Extent = if fit == Fit::Rectangle { scanner.extent(Extent::RUNNING)? } else { Extent::default() };
    if structure.is_none() && scanner.ask(Request::HasDestination(name.place())) == Answer::Flag(true) {
        pdf_warnings::repeated_destination(scanner, &name.place(), scanner.input.origin);
        return Ok(None);
    }
    Ok(Some(PdfWhatsit::Destination { name, structure, fit, extent }))
}

pub(super) fn thread(scanner: &mut Scanner, owner: Symbol, is_running: bool) -> Flow<PdfWhatsit> {
    let extent: Extent = scanner.extent(Extent::RUNNING)?;
    let attributes: Option<TokenText> = text_after(scanner, "attr", owner)?;
    Ok(PdfWhatsit::Thread { is_running, extent, attributes, name: own_identifier(scanner, owner)? })
}

pub(super) fn action(scanner: &mut Scanner, owner: Symbol) -> Flow<Arc<PdfAction>> {
    if let Some(text) = text_after(scanner, "user", owner)? {
        let target: ActionTarget = ActionTarget::User(text);
        return Ok(Arc::new(PdfAction { target, file: None, structure: None, opens_new_window: None }));
    }
    let Some(is_thread) = pdf_objects::choice(scanner, &[("goto", false), ("thread", true)])? else {
        return scanner.pdftex_error("ext1", "action type missing");
    };
    let file: Option<TokenText> = text_after(scanner, "file", owner)?;
    let mut structure: Option<Identifier> = None;
    if scanner.keyword("struct")? {
        if is_thread {
            return scanner.pdftex_error("ext1", "only GoTo action can be used with `struct'");
        }
        structure = Some(match file {
            Some(_) => Identifier::Name(whatsits::scan_text(scanner, owner)?),
            None => identifier(scanner, owner, None)?,
        });
    }
    let target: ActionTarget = target(scanner, owner, is_thread, file.is_some())?;
    let opens_new_window: Option<bool> = pdf_objects::choice(scanner, &[("newwindow", true), ("nonewwindow", false)])?;
    if opens_new_window.is_some() {
        scanner.optional_space()?;
        if is_thread || file.is_none() {
            let problem: &str = "`newwindow'/`nonewwindow' must be used with `goto' and `file' option";
            return scanner.pdftex_error("ext1", problem);
        }
    }
    Ok(Arc::new(PdfAction { target, file, structure, opens_new_window }))
}

fn target(scanner: &mut Scanner, owner: Symbol, is_thread: bool, is_elsewhere: bool) -> Flow<ActionTarget> {
    if scanner.keyword("page")? {
        if is_thread {
            return scanner.pdftex_error("ext1", "only GoTo action can be used with `page'");
        }
        let page: i32 = positive(scanner, "page number must be positive")?;
        return Ok(ActionTarget::Page(page, whatsits::scan_text(scanner, owner)?));
    }
    let objection: Option<&str> =
        (is_elsewhere && !is_thread).then_some("`goto' option cannot be used with both `file' and `num'");
    identifier(scanner, owner, objection).map(if is_thread { ActionTarget::Thread } else { ActionTarget::Destination })
}

/// That which an action leads to. `objection` is why it must not be a number.
fn identifier(scanner: &mut Scanner, owner: Symbol, objection: Option<&str>) -> Flow<Identifier> {
    if let Some(name) = text_after(scanner, "name", owner)? {
        return Ok(Identifier::Name(name));
    }
    match (scanner.keyword("num")?, objection) {
        (false, _) => scanner.pdftex_error("ext1", "identifier type missing"),
        (true, Some(objection)) => scanner.pdftex_error("ext1", objection),
        (true, None) => positive(scanner, "num identifier must be positive").map(Identifier::Number),
    }
}

/// That which a destination or a thread is given.
fn own_identifier(scanner: &mut Scanner, owner: Symbol) -> Flow<Identifier> {
    if scanner.keyword("num")? {
        let number: i32 = positive(scanner, "num identifier must be positive")?;
        return within_bounds(scanner, number).map(Identifier::Number);
    }
    match text_after(scanner, "name", owner)? {
        Some(name) => Ok(Identifier::Name(name)),
        None => scanner.pdftex_error("ext1", "identifier type missing"),
    }
}

fn positive(scanner: &mut Scanner, problem: &str) -> Flow<i32> {
    match scanner.int()? {
        ..=0 => scanner.pdftex_error("ext1", problem),
        number => Ok(number),
    }
}

fn within_bounds(scanner: &mut Scanner, number: i32) -> Flow<i32> {
    if number > LARGEST_NUMBER { scanner.pdftex_error("ext1", "number too big") } else { Ok(number) }
}

/// The text that follows a keyword, if that comes next.
pub(super) fn text_after(scanner: &mut Scanner, keyword: &str, owner: Symbol) -> Flow<Option<TokenText>> {
    scanner.keyword(keyword)?.then(|| whatsits::scan_text(scanner, owner)).transpose()
}

/// Like [`text_after`], without the tokens. It is empty if the keyword is not there.
pub(super) fn bytes_after(scanner: &mut Scanner, keyword: &str, owner: Symbol) -> Flow<Vec<u8>> {
    if scanner.keyword(keyword)? { scanner.string(owner) } else { Ok(Vec::new()) }
}
