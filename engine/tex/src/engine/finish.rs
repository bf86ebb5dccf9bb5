//! What is said and closed when the job ends (TeX §1333-1335).

use quoin_boxes::pdf::FileSettings;
use quoin_boxes::{Diagnostic, DiagnosticKind};

use super::pause;
use crate::control::Machine;
use crate::control::output::{pdf_warnings, ship, streams};
use crate::control::show::groups;
use crate::dump;
use crate::flow::Flow;
use crate::host::{Answer, Latest, Output, Request, Verdict};
use crate::language::{FileName, Int, Interaction, Toks};
use crate::print::{Print, say, say_line};
use crate::show::{Esc, FontName, text};
use crate::state::{Binding, Environment};
use crate::tokenize::Tokenize;
use crate::transcript::OpenNumber;

/// What `\end` and `\dump` do once the last page has gone.
pub(super) fn wind_up(tex: &mut Machine, dump: bool) -> Flow {
    if !dump {
        tex.env.assign(Binding::Int(Int::NewLineChar.into(), -1), true);
    }
    tex.tokenizer().ensure_log()?;
    pause::note_open_files(tex);
    while tex.input.level_count() > 1 {
        tex.input.pop();
    }
    say!(tex, " )".repeat(std::mem::take(&mut tex.job.open_parentheses) as usize));
    if let Some(outermost) = tex.env.groups().first() {
        if !tex.job.ending.is_explained {
            let message: String = format!("\\end occurred inside a group at level {}", tex.env.groups().len());
            tex.host.report(Diagnostic::new(DiagnosticKind::OpenGroup, message, outermost.line.start));
        }
        say_line!(tex, "(", Esc("end occurred "), "inside a group at level ", tex.env.groups().len() as i32, ")");
        if tex.env.dialect.is_extended() {
            groups::list_groups(&mut tex.scanner());
        }
    }
    while let Some(condition) = tex.input.conditions.pop() {
        say_line!(tex, "(", Esc("end occurred "), "when ", condition);
        let line = tex.printer().on_line(" on line ", condition.line);
        say!(tex, line, " was incomplete)");
    }
    let has_more = match tex.verdict() {
        Verdict::Spotless => false,
        Verdict::Warnings => true,
        _ => tex.job.interaction < Interaction::ErrorStop,
    };
    if has_more && tex.job.out.has_terminal() {
        tex.job.out.set_log(false);
        say_line!(tex, "(see the transcript file for additional information)");
        tex.job.out.set_log(true);
    }
    match (dump, tex.job.options.initial) {
        (true, true) => write_format(tex)?,
        (true, false) => say_line!(tex, "(\\dump is performed only by INITEX)"),
        (false, _) => {}
    }
    Ok(())
}

fn write_format(tex: &mut Machine) -> Flow {
    if !tex.env.groups().is_empty() {
        return tex.tokenizer().succumb_with("You can't dump inside a group", "`{...\\dump}' is a no-no.");
    }
    let mut kinds = [Latest::Object, Latest::Form, Latest::Image, Latest::Annotation, Latest::Link].into_iter();
    if kinds.any(|kind: Latest| matches!(tex.scanner().ask(Request::Latest(kind)), Answer::Number(1..))) {
        let help: &str = "Load the package that makes them in the document, and not in the format.";
        return tex.tokenizer().succumb_with("Quoin cannot dump PDF objects, forms, images or links", help);
    }
    if tex.env.fonts.iter().any(|(_, font)| font.metrics.native().is_some() || font.mapping.is_some()) {
        let help: &str = "You really, really don't want to do this.\nIt won't work, and only confuses me.";
        return tex.tokenizer().succumb_with(r"Can't \dump a format with native fonts or font-mappings", help);
    }
    let [year, month, day] = [Int::Year, Int::Month, Int::Day].map(|part| tex.env.int(part));
    let name = tex.job.name.clone().unwrap_or_default();
    let identifier = text!(&tex.env, " (preloaded format=", name, " ", year, ".", month, ".", day, ")");
    let wanted: FileName = tex.job.file_name(".fmt");
    let file = tex.tokenizer().create_file(Output::Format, wanted, "format file name", ".fmt")?;
    say_line!(tex, "Beginning to dump on file ", file);
    say_line!(tex, identifier);
    tex.job.out.end_line();
    say!(tex, tex.env.names.count() as i32, " multiletter control sequences");
    for font in (0..=tex.env.fonts.last().0).map(quoin_boxes::FontId) {
        say_line!(tex, "\\font", font, "=", FontName(font));
    }
    let count = tex.env.hyphenation.exception_count() as i32;
    say_line!(tex, count, " hyphenation exception", if count == 1 { "" } else { "s" });
    tex.env.hyphenation.freeze();
    tex.env.assign(Binding::Int(Int::TeXXeTState.into(), 0), true);
    tex.host.write(Output::Format, &dump::write(&tex.env, &identifier, tex.job.interaction));
    tex.host.close(Output::Format);
    tex.scanner().set_int(Int::TracingStats, 0, true);
    Ok(())
}

/// Closes every file, however the run has ended.
pub(super) fn close(tex: &mut Machine) -> Verdict {
    pause::note_open_files(tex);
    streams::close_all(&mut tex.scanner());
    tex.env.assign(Binding::Int(Int::NewLineChar.into(), -1), true);
    if tex.env.int(Int::TracingStats) > 0 && tex.job.out.has_log() {
        let (names, fonts) = (tex.env.defined_word_count(), tex.env.fonts.last().0);
        let report = format!(
            " \nHere is how much of TeX's memory you used:\n {names} multiletter control sequences, and {fonts} fonts\n"
        );
        tex.log_only(|tex| tex.job.out.print_uncounted(report.as_bytes()));
    }
    close_pages(tex);
    if let Some(file) = tex.job.log_name.clone() {
        tex.log_only(|tex| tex.job.out.print_uncounted(b"\n"));
        tex.job.out.set_log(false);
        tex.flush();
        tex.host.close(Output::Log);
        say_line!(tex, "Transcript written on ", file, ".");
    }
    tex.job.out.end_line();
    tex.flush();
    tex.job.verdict
}

fn close_pages(tex: &mut Machine) {
    let is_pdf: bool = tex.env.pdf.writes_pdf.unwrap_or(tex.env.int(Int::PdfOutput) > 0) && tex.scanner().has_ledger();
    if is_pdf && tex.job.verdict == Verdict::Fatal {
        return tex.tokenizer().print_heading(b" ==> Fatal error occurred, no output PDF file produced!");
    }
    let Some(file) = tex.job.pages_file.clone().filter(|_| tex.job.pages > 0) else {
        return say_line!(tex, "No pages of output.");
    };
    if is_pdf {
        finish_document(tex);
    }
    let magnification = tex.scanner().checked_magnification().unwrap_or(1000);
    let (pages, bytes) = (tex.job.pages as i32, tex.host.finish_pages(magnification).to_string());
    if is_pdf && tex.env.int(Int::PdfDraftMode) > 0 {
        tex.job.out.end_line();
        say!(tex, "pdfTeX warning: \\pdfdraftmode enabled, not changing output pdf");
        return tex.job.out.end_line();
    }
    say_line!(tex, "Output written on ", file, " (", pages, if pages == 1 { " page" } else { " pages" });
    // A host that keeps runs makes a PDF file only when it is asked for one, so the log cannot have its size.
    // XeTeX never knows it.
    if is_pdf && tex.job.out.is_recording() || tex.env.dialect.is_xetex() && tex.job.options.writes_pdf == Some(true) {
        return say!(tex, ").");
    }
    say!(tex, ", ");
    if !tex.job.out.leave_open(OpenNumber::DviBytes) {
        say!(tex, bytes);
    }
    say!(tex, " bytes).");
}

/// Tells the ledger how the file is to be written, and warns of the links that lead nowhere.
fn finish_document(tex: &mut Machine) {
    let (mut settings, env): (FileSettings, &Environment) = (FileSettings::default(), &tex.env);
    let digit = |parameter: Int, least: i32| env.int(parameter).clamp(least, 9) as u8;
    settings.version = (digit(Int::PdfMajorVersion, 1), digit(Int::PdfMinorVersion, 0));
    [settings.uses_object_streams, settings.omits_dates, settings.omits_info, settings.is_draft] =
        [Int::PdfObjCompressLevel, Int::PdfInfoOmitDate, Int::PdfOmitInfoDict, Int::PdfDraftMode]
            .map(|parameter: Int| env.int(parameter) > 0);
    settings.pages_attributes = ship::printed(env, Toks::PdfPagesAttr);
    if let Answer::Missing(destinations) = tex.scanner().ask(Request::Finish(settings)) {
        for (name, span) in destinations {
            pdf_warnings::missing_destination(&mut tex.scanner(), &name, span);
        }
    }
}
