//! A character that its font does not have.

use quoin_boxes::{Diagnostic, DiagnosticKind, Font, FontId};
use quoin_layout::fonts::MissingChar;

use crate::flow::Flow;
use crate::language::Int;
use crate::print::{Print, say_line};
use crate::show::text;
use crate::tokenize::{Raise, Tokenizer};

/// Packages select `\nullfont` in order to drop text, so what it lacks is only traced.
#[cold]
pub(crate) fn missing_character(tokenizer: &mut Tokenizer, missing: MissingChar) -> Flow {
    let (level, dialect) = (tokenizer.env.int(Int::TracingLostChars), tokenizer.env.dialect);
    if level <= 0 && missing.font == FontId::NULL {
        return Ok(());
    }
    let font: &Font = tokenizer.env.fonts.metrics(missing.font);
    let (name, is_error): (&[u8], bool) = (font.name(), level > 2 && dialect.is_modern());
    let number: String = match font.native() {
        Some(_) => format!(" (U+{:04X})", missing.code),
        None if is_error || dialect.is_xetex() => format!(" (\"{:X})", missing.code),
        None => String::new(),
    };
    if is_error {
        let message = text!(tokenizer.env, "Missing character: There is no ", missing.code, number, " in font ", name);
        return tokenizer.as_if_at(missing.span.or(tokenizer.input.origin), |tokenizer| tokenizer.error(message, ""));
    }
    let message = text!(tokenizer.env, "Missing character: There is no ", missing.code, number, " in font ", name, "!");
    let log_start = tokenizer.job.out.log_position();
    if level > 1 && dialect.is_extended() {
        say_line!(tokenizer, message);
        tokenizer.job.out.start_line();
    } else if level > 0 {
        tokenizer.trace(false, |tokenizer| {
            say_line!(tokenizer, message);
        });
    }
    if missing.font != FontId::NULL {
        let message = String::from_utf8_lossy(&tokenizer.job.out.visible(&message, -1)).into_owned();
        let mut diagnostic =
            Diagnostic::new(DiagnosticKind::MissingCharacter, message, missing.span.or(tokenizer.input.origin));
        diagnostic.log = log_start..tokenizer.job.out.log_position();
        diagnostic.open_files = tokenizer.input.open_files();
        tokenizer.host.report(diagnostic);
    }
    Ok(())
}
