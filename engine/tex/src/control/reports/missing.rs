//! A character that its font does not have.

use quoin_boxes::{Char, Diagnostic, DiagnosticKind, FontId};

use crate::flow::Flow;
use crate::language::Int;
use crate::print::{Print, say_line};
use crate::show::text;
use crate::tokenize::{Raise, Tokenizer};

/// Packages select `\nullfont` in order to drop text, so what it lacks is only traced.
#[cold]
pub(crate) fn missing_character(tokenizer: &mut Tokenizer, missing: Char) -> Flow {
    let (level, dialect) = (tokenizer.env.int(Int::TracingLostChars), tokenizer.env.dialect);
    if level <= 0 && missing.font == FontId::NULL {
        return Ok(());
    }
    let name = tokenizer.env.fonts.metrics(missing.font).name();
    if level > 2 && dialect.is_pdftex() {
        let number = format!(" (\"{:X})", missing.code);
        let message = text!(tokenizer.env, "Missing character: There is no ", missing.code, number, " in font ", name);
        return tokenizer.as_if_at(missing.span.or(tokenizer.input.origin), |tokenizer| tokenizer.error(message, ""));
    }
    let message = text!(tokenizer.env, "Missing character: There is no ", missing.code, " in font ", name, "!");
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
