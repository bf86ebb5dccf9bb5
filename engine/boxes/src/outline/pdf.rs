//! The whatsits of PDF mode, in the words of pdfTeX's `\showbox`.

use super::{Sink, braced};
use crate::TokenText;
use crate::pdf::{ActionTarget, ColourCommand, Fit, Identifier, LiteralMode, PdfAction, PdfWhatsit};

pub(super) fn describe<S: Sink + ?Sized>(sink: &mut S, whatsit: &PdfWhatsit) {
    sink.escaped(primitive(whatsit));
    match whatsit {
        PdfWhatsit::Literal { mode, is_late, text } => {
            sink.text(if *is_late { " shipout" } else { "" });
            let mode: &str = match mode {
                LiteralMode::Origin => "",
                LiteralMode::Page => " page",
                LiteralMode::Direct => " direct",
            };
            labelled(sink, mode, Some(text));
        }
        PdfWhatsit::ColourStack { stack, command } => {
            sink.text(&format!(" {stack}"));
            match command {
                ColourCommand::Set(text) => labelled(sink, " set ", Some(text)),
                ColourCommand::Push(text) => labelled(sink, " push ", Some(text)),
                ColourCommand::Pop => sink.text(" pop"),
                ColourCommand::Current => sink.text(" current"),
            }
        }
        PdfWhatsit::SetMatrix(text) => braced(sink, text),
        PdfWhatsit::Object { attributes, is_stream, is_file, text } => {
            labelled(sink, " attr", attributes.as_ref());
            sink.text(if *is_stream { " stream" } else { "" });
            labelled(sink, if *is_file { " file" } else { "" }, Some(text));
        }
        PdfWhatsit::Form(_, extent) | PdfWhatsit::Image(_, extent) => sink.text(&extent.to_string()),
        PdfWhatsit::Annotation { extent, text, .. } => labelled(sink, &extent.to_string(), Some(text)),
        PdfWhatsit::StartLink { extent, attributes, action, .. } => {
            sink.text(&extent.to_string());
            labelled(sink, " attr", attributes.as_ref());
            describe_action(sink, action);
        }
        PdfWhatsit::Destination { name, fit, extent, .. } => {
            identifier(sink, name);
            sink.text(&format!(" {}", fit.name().to_ascii_lowercase()));
            match fit {
                Fit::Point(Some(zoom)) => sink.text(&format!(" zoom{zoom}")),
                Fit::Rectangle => sink.text(&extent.to_string()),
                _ => {}
            }
        }
        PdfWhatsit::Thread { extent, attributes, name, .. } => {
            sink.text(&extent.to_string());
            labelled(sink, " attr", attributes.as_ref());
            identifier(sink, name);
        }
        PdfWhatsit::Snap(glue) => sink.text(&format!(" {} 0.0", glue.display(""))),
        PdfWhatsit::SnapCompensation(ratio) => sink.text(&format!(" {ratio}")),
        _ => {}
    }
}

fn primitive(whatsit: &PdfWhatsit) -> &'static str {
    match whatsit {
        PdfWhatsit::Literal { .. } => "pdfliteral",
        PdfWhatsit::ColourStack { .. } => "pdfcolorstack",
        PdfWhatsit::SetMatrix(_) => "pdfsetmatrix",
        PdfWhatsit::Save => "pdfsave",
        PdfWhatsit::Restore => "pdfrestore",
        PdfWhatsit::Object { .. } => "pdfrefobj",
        PdfWhatsit::Form(..) => "pdfrefxform",
        PdfWhatsit::Image(..) => "pdfrefximage",
        PdfWhatsit::Annotation { .. } => "pdfannot",
        PdfWhatsit::StartLink { .. } => "pdfstartlink",
        PdfWhatsit::EndLink => "pdfendlink",
        PdfWhatsit::Destination { .. } => "pdfdest",
        PdfWhatsit::Thread { is_running: true, .. } => "pdfstartthread",
        PdfWhatsit::Thread { .. } => "pdfthread",
        PdfWhatsit::EndThread => "pdfendthread",
        PdfWhatsit::SnapOrigin => "pdfsnaprefpoint",
        PdfWhatsit::Snap(_) => "pdfsnapy",
        PdfWhatsit::SnapCompensation(_) => "pdfsnapycomp",
        PdfWhatsit::InterwordSpaces(true) => "pdfinterwordspaceon",
        PdfWhatsit::InterwordSpaces(false) => "pdfinterwordspaceoff",
        PdfWhatsit::FakeSpace => "pdffakespace",
        PdfWhatsit::RunningLinks(true) => "pdfrunninglinkon",
        PdfWhatsit::RunningLinks(false) => "pdfrunninglinkoff",
    }
}

fn describe_action<S: Sink + ?Sized>(sink: &mut S, action: &PdfAction) {
    sink.text(" action");
    labelled(sink, " file", action.file.as_ref());
    match &action.target {
        ActionTarget::User(text) => labelled(sink, " user", Some(text)),
        ActionTarget::Page(number, view) => labelled(sink, &format!(" page{number}"), Some(view)),
        ActionTarget::Destination(name) | ActionTarget::Thread(name) => {
            sink.text(if matches!(action.target, ActionTarget::Thread(_)) { " thread" } else { " goto" });
            identifier(sink, name);
        }
    }
}

fn identifier<S: Sink + ?Sized>(sink: &mut S, name: &Identifier) {
    match name {
        Identifier::Name(text) => labelled(sink, " name", Some(text)),
        Identifier::Number(number) => sink.text(&format!(" num{number}")),
    }
}

fn labelled<S: Sink + ?Sized>(sink: &mut S, label: &str, text: Option<&TokenText>) {
    if let Some(text) = text {
        sink.text(label);
        braced(sink, text);
    }
}
