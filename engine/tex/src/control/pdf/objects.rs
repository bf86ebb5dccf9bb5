//! `\pdfobj` and `\pdfxform`, and the commands that refer to what those make.

use std::sync::Arc;

use quoin_boxes::pdf::{Extent, ObjectNumber, PdfObject, PdfStream, PdfWhatsit};
use quoin_boxes::{BoxNode, TokenText};

use super::navigation::{bytes_after, text_after};
use crate::control::output::whatsits;
use crate::flow::Flow;
use crate::host::{Answer, Definition, FileKind, FormSource, InputFile, Request};
use crate::language::Symbol;
use crate::print::{say, say_line};
use crate::scan::Scanner;

/// An export has the objects that something in it refers to, so `\immediate` changes little.
pub(super) fn define(scanner: &mut Scanner, owner: Symbol, is_immediate: bool) -> Flow {
    if scanner.keyword("reserveobjnum")? {
        scanner.optional_space()?;
        scanner.ask_number(Request::Define(Definition::ReservedObject))?;
        let problem: &str = "`\\pdfobj reserveobjnum' cannot be used with \\immediate";
        return if is_immediate { scanner.pdftex_error("ext1", problem) } else { Ok(()) };
    }
    let given: Option<ObjectNumber> = if scanner.keyword("useobjnum")? { reserved_number(scanner)? } else { None };
    // The object's own text may ask for its number.
    let number: ObjectNumber =
        given.map_or_else(|| scanner.ask_number(Request::Define(Definition::ReservedObject)), Ok)?;
    let is_stream: bool = scanner.keyword("stream")?;
    let attributes: Option<TokenText> = if is_stream { text_after(scanner, "attr", owner)? } else { None };
    let is_file: bool = scanner.keyword("file")?;
    let text: TokenText = whatsits::scan_text(scanner, owner)?;
    let data: Arc<[u8]> =
        if is_file { embedded_file(scanner, &text.text, is_immediate)? } else { text.text[..].into() };
    let object: PdfObject = if is_stream {
        let attributes: Vec<u8> = attributes.as_ref().map(|it: &TokenText| it.text.to_vec()).unwrap_or_default();
        PdfObject::Stream(Arc::new(PdfStream { attributes, data }))
    } else {
        PdfObject::Text(data)
    };
    let node: PdfWhatsit = PdfWhatsit::Object { attributes, is_stream, is_file, text };
    scanner.ask(Request::Fill(number, Definition::Object(object, Arc::new(node))));
    Ok(())
}

/// `None`, after a warning, if the number that comes next is not a reserved one.
fn reserved_number(scanner: &mut Scanner) -> Flow<Option<ObjectNumber>> {
    let number: ObjectNumber = scanner.int()?;
    if scanner.ask(Request::Look(number)) == Answer::Definition(Definition::ReservedObject) {
        return Ok(Some(number));
    }
    scanner.pdf_warning("\\pdfobj", b"invalid object number being ignored", scanner.input.origin);
    scanner.job.out.end_line();
    scanner.env.pdf.return_value = -1;
    Ok(None)
}

/// A missing file is a mistake only if the object is written.
fn embedded_file(scanner: &mut Scanner, name: &[u8], is_immediate: bool) -> Flow<Arc<[u8]>> {
    match scanner.host.read(name, FileKind::Data).ok().map(|file: InputFile| file.bytes) {
        Some(bytes) => {
            if is_immediate {
                say!(scanner, "<<", name, ">>");
            }
            Ok(bytes)
        }
        None if is_immediate => {
            say_line!(scanner, "! ", name, " not found.");
            let help: String = format!("The file is `{}'.", String::from_utf8_lossy(name));
            scanner.pdftex_error_because("ext5", "cannot open file for embedding", &help)
        }
        None => Ok(Arc::default()),
    }
}

pub(super) fn reference(scanner: &mut Scanner) -> Flow<PdfWhatsit> {
    let node = |found: Definition| match found {
        Definition::Object(_, node) => Some(Arc::unwrap_or_clone(node)),
        Definition::ReservedObject => {
            let text: TokenText = TokenText { tokens: Box::default(), text: Box::default() };
            Some(PdfWhatsit::Object { attributes: None, is_stream: false, is_file: false, text })
        }
        _ => None,
    };
    Ok(scanner.known_object(node)?.1)
}

pub(super) fn define_form(scanner: &mut Scanner, owner: Symbol) -> Flow<ObjectNumber> {
    let attributes: Vec<u8> = bytes_after(scanner, "attr", owner)?;
    let resources: Vec<u8> = bytes_after(scanner, "resources", owner)?;
    let register: u16 = scanner.register()?;
    let Some(content) = scanner.env.box_mut(register).take() else {
        return scanner.pdftex_error("ext1", "\\pdfxform cannot be used with a void box");
    };
    scanner.ask_number(Request::Define(Definition::Form(Arc::new(FormSource { content, attributes, resources }))))
}

pub(super) fn form_reference(scanner: &mut Scanner) -> Flow<PdfWhatsit> {
    let extent = |found: Definition| {
        let Definition::Form(source) = found else { return None };
        let BoxNode { width, height, depth, .. } = *source.content;
        Some(Extent { width, height, depth })
    };
    scanner.known_object(extent).map(|(number, extent)| PdfWhatsit::Form(number, extent))
}
