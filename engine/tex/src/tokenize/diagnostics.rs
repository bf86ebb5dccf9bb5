//! Telling the host what the log has been told.

use quoin_boxes::{Diagnostic, DiagnosticKind};

use super::context;
use super::tokenizer::Tokenizer;
use crate::language::Int;

impl Tokenizer<'_> {
    /// Tells the host what a `\write` has printed.
    pub(crate) fn remark(&mut self, text: &[u8], log_start: usize) {
        let mut message = Diagnostic::new(DiagnosticKind::Message, plain_text(self, text), self.input.origin);
        (message.end, message.open_files) = (self.input.position().or(self.input.origin), self.input.open_files());
        message.log = log_start..self.job.out.log_position();
        self.host.remark(message);
    }

    /// Tells the host that the document wanted a command to be run.
    #[cold]
    pub(crate) fn report_shell_escape(&mut self, command: &[u8], log_start: usize) {
        let command: &str = &String::from_utf8_lossy(command);
        let mut warning: Diagnostic =
            self.command_warning(&format!("Shell escape is disabled, so `{command}' was not run"), log_start);
        warning.explanation =
            Some("A document runs commands only with your leave. If you trust this one, use --shell-escape.".into());
        self.host.report(warning);
    }

    #[cold]
    pub(crate) fn report_failed_command(&mut self, message: &str, log_start: usize) {
        let warning: Diagnostic = self.command_warning(message, log_start);
        self.host.report(warning);
    }

    fn command_warning(&self, message: &str, log_start: usize) -> Diagnostic {
        let mut warning: Diagnostic = diagnostic(self, message.as_bytes(), Vec::new(), log_start);
        warning.kind = DiagnosticKind::ShellEscape;
        warning
    }

    /// Tells the host of an error that the caller has printed.
    pub(super) fn report_printed(&mut self, message: &[u8], help: &str, log_start: usize) {
        if !self.job.ending.is_explained {
            let diagnostic = diagnostic(self, message, vec![help.to_owned()], log_start);
            self.host.report(diagnostic);
        }
    }
}

/// Printed text as a string, with `\newlinechar` as a line break.
pub(super) fn plain_text(tokenizer: &Tokenizer, bytes: &[u8]) -> String {
    let new_line = tokenizer.env.int(Int::NewLineChar);
    let bytes: Vec<u8> = bytes.iter().map(|&code| if i32::from(code) == new_line { b'\n' } else { code }).collect();
    String::from_utf8_lossy(&bytes).into_owned()
}

pub(super) fn diagnostic(tokenizer: &Tokenizer, message: &[u8], help: Vec<String>, log_start: usize) -> Diagnostic {
    let mut diagnostic = Diagnostic::new(DiagnosticKind::Error, plain_text(tokenizer, message), tokenizer.input.origin);
    diagnostic.end = tokenizer.input.position().or(tokenizer.input.origin);
    (diagnostic.help, diagnostic.trace) = (help, context::trace(tokenizer));
    diagnostic.open_files = tokenizer.input.open_files();
    diagnostic.log = log_start..tokenizer.job.out.log_position();
    diagnostic
}
