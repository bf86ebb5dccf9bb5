//! pdfTeX's expandable primitives, and the quantities that it adds.

use std::rc::Rc;

use super::quantities::Value;
use super::scanner::Scanner;
use super::{pdf_boxes, pdf_files, pdf_match, pdf_objects, pdf_strings};
use crate::flow::Flow;
use crate::host::Latest;
use crate::input::{Input, Purpose, Read};
use crate::job::banner;
use crate::language::{PdfExpandable, PdfQuery};
use crate::print::say;
use crate::show::text;
use crate::state::Random;
use crate::tokenize::{Raise, Tokenize};

const VERSION: i32 = 140;

impl Scanner<'_> {
    /// Warns about an operand, after a blank line.
    pub(crate) fn pdftex_warning(&mut self, message: &[u8]) {
        self.job.out.end_line();
        self.job.out.end_line();
        say!(self, "pdfTeX warning: pdftex: ", message);
        self.job.out.end_line();
    }

    /// pdfTeX recovers from none of its own errors.
    pub(crate) fn pdftex_error<T>(&mut self, subject: &str, problem: &str) -> Flow<T> {
        self.pdftex_error_because(subject, problem, "")
    }

    pub(crate) fn pdftex_error_because<T>(&mut self, subject: &str, problem: &str, help: &str) -> Flow<T> {
        let program: &str = if self.env.dialect.is_xetex() { "Error" } else { "pdfTeX error" };
        self.tokenizer().succumb_with(&format!("{program} ({subject}): {problem}"), help)
    }
}

pub(super) fn expand(scanner: &mut Scanner, read: Read, which: PdfExpandable) -> Flow {
    use PdfExpandable::*;
    let owner = read.symbol();
    let bytes = match which {
        CompareStrings => return pdf_strings::compare(scanner, owner),
        EscapeString => pdf_strings::escape_string(&scanner.string(owner)?),
        EscapeName => pdf_strings::escape_name(&scanner.string(owner)?),
        EscapeHex => pdf_strings::to_hex(&scanner.string(owner)?),
        UnescapeHex => pdf_strings::from_hex(&scanner.string(owner)?),
        FileSize => pdf_files::size(scanner, owner)?,
        FileDate => pdf_files::date(scanner, owner)?,
        FileDump => pdf_files::dump(scanner, owner)?,
        Checksum => pdf_files::checksum(scanner, owner)?,
        CreationDate => pdf_files::creation_date(scanner),
        UniformDeviate => scanner.int().map(|bound| digits(generator(scanner).uniform(bound)))?,
        NormalDeviate => digits(generator(scanner).normal()),
        Match => digits(pdf_match::search(scanner, owner)?),
        LastMatch => pdf_match::last(scanner)?,
        Revision => digits(scanner.job.options.pdftex_revision.into()),
        Banner => banner(scanner.env.dialect, &scanner.job.options).into(),
        InsertHeight => pdf_boxes::insert_height(scanner)?,
        LeftMarginKern | RightMarginKern => pdf_boxes::margin_kern(scanner, which == LeftMarginKern)?,
        FontSize => {
            scanner.real_font("font").map(|font| text!(scanner.env, scanner.env.fonts.metrics(font).size(), "pt"))?
        }
        FontName => digits(pdf_objects::scan_embedded_font(scanner)?.0.0.into()),
        FontObject => digits(pdf_objects::scan_embedded_font(scanner)?.1),
        PageObject => digits(pdf_objects::page_object(scanner)?),
        NewColorStack => digits(pdf_objects::new_colour_stack(scanner, owner)?),
        FormName | ImageBounds if !scanner.has_ledger() => return scanner.require_pdf_mode(read.command),
        FormName => digits(pdf_objects::form_name(scanner)?),
        ImageBounds => pdf_objects::image_bound(scanner).map(|bound| text!(scanner.env, bound, "pt"))?,
    };
    if bytes.len() > Input::MAX_TOKENS {
        return scanner.overflow("main memory size", Input::MAX_TOKENS);
    }
    insert(scanner, &bytes);
    scanner.check_input_size()
}

pub(super) fn query(scanner: &mut Scanner, which: PdfQuery) -> Flow<Value> {
    use PdfQuery::*;
    Ok(Value::Int(match which {
        Version => VERSION,
        ElapsedTime => {
            scanner.job.work.note_outside_contact();
            let elapsed = scanner.host.elapsed().saturating_sub(scanner.env.pdf.timer_start);
            i32::try_from(elapsed.as_micros() * 65536 / 1_000_000).unwrap_or(i32::MAX)
        }
        RandomSeed => generator(scanner).seed(),
        LastX => scanner.job.last_position.0.0,
        LastY => scanner.job.last_position.1.0,
        ShellEscape => scanner.job.options.shell_escape.into(),
        ReturnValue => scanner.env.pdf.return_value,
        LastObject => pdf_objects::latest(scanner, Latest::Object)?,
        LastForm => pdf_objects::latest(scanner, Latest::Form)?,
        LastImage => pdf_objects::latest(scanner, Latest::Image)?,
        LastImagePages => pdf_objects::latest(scanner, Latest::ImagePages)?,
        LastImageColorDepth => pdf_objects::latest(scanner, Latest::ImageColourDepth)?,
        LastAnnotation => pdf_objects::latest(scanner, Latest::Annotation)?,
        LastLink => pdf_objects::latest(scanner, Latest::Link)?,
    }))
}

fn generator<'a>(scanner: &'a mut Scanner) -> &'a mut Random {
    Rc::make_mut(scanner.env.pdf.random.get_or_insert_with(|| Rc::new(Random::new(scanner.host.random_seed()))))
}

fn digits(number: i32) -> Vec<u8> {
    itoa::Buffer::new().format(number).into()
}

#[inline]
pub(super) fn insert(scanner: &mut Scanner, bytes: &[u8]) {
    scanner.input.push_list(scanner.env.encoding().tokens(bytes), Purpose::Inserted);
}

/// A number that must not be negative. `rule` is the first line of the help.
pub(super) fn scan_natural(scanner: &mut Scanner, message: &str, rule: &str) -> Flow<usize> {
    let number = scanner.int()?;
    if number < 0 {
        scanner.int_error(message, &format!("{rule}\nI changed this one to zero."), number)?;
    }
    Ok(number.max(0) as usize)
}
