//! Boxes and lists in the transcript.

use quoin_boxes::outline::{Outline, Sink};
use quoin_boxes::{Font, FontId, Node, TokenText, outline};

use super::printer::Printer;
use crate::job::TOKENS_PER_STEP;
use crate::language::{Int, Token};
use crate::show::{Esc, show_tokens, text};
use crate::state::Environment;
use crate::transcript::Transcript;

pub(crate) struct LogSink<'a> {
    env: &'a Environment,
    out: &'a mut Transcript,
    /// How much of a mark or whatsit is shown.
    token_limit: usize,
}

impl<'a> LogSink<'a> {
    pub(crate) fn new(printer: &'a mut Printer) -> Self {
        Self {
            env: printer.env,
            out: &mut printer.job.out,
            token_limit: printer.job.options.max_print_line.saturating_sub(10),
        }
    }
}

impl Sink for LogSink<'_> {
    fn text(&mut self, text: &str) {
        self.out.print(text.as_bytes(), self.env.int(Int::NewLineChar));
    }

    fn character(&mut self, code: u8) {
        self.unicode_character(code.into());
    }

    fn unicode_character(&mut self, code: u32) {
        self.out.print(&text!(self.env, code), self.env.int(Int::NewLineChar));
    }

    fn file_name(&mut self, name: &[u8], is_verbatim: bool) {
        self.out.print(name, if is_verbatim { -1 } else { self.env.int(Int::NewLineChar) });
    }

    fn escaped(&mut self, name: &str) {
        let env = self.env;
        self.out.print(&text!(env, Esc(name)), env.int(Int::NewLineChar));
    }

    fn end_line(&mut self) {
        self.out.end_line();
    }

    fn is_full(&self) -> bool {
        self.out.is_overfull()
    }

    fn font(&mut self, font: FontId) {
        self.expanded_font(font, 0);
    }

    /// Under `\pdftracingfonts`, the expansion is part of the font's name.
    fn expanded_font(&mut self, font: FontId, expansion: i16) {
        let env: &Environment = self.env;
        let amount: String = if expansion == 0 { String::new() } else { format!("{expansion:+}") };
        let shown: Vec<u8> = if env.int(Int::PdfTracingFonts) > 0 {
            let metrics: &Font = env.fonts.metrics(font);
            let is_scaled: bool = metrics.size() != metrics.design_size();
            let size: String = if is_scaled { format!("@{}pt", metrics.size()) } else { String::new() };
            text!(env, font, " (", metrics.name(), amount, size, ")")
        } else if expansion != 0 {
            text!(env, font, " (", amount, ")")
        } else {
            text!(env, font)
        };
        self.out.print(&shown, env.int(Int::NewLineChar));
    }

    fn tokens(&mut self, content: &TokenText) {
        let tokens: Vec<Token> = content.tokens.iter().map(|&bits| Token(bits)).collect();
        let mut shown = Vec::new();
        show_tokens(self.env, &tokens, 0, self.token_limit, &mut shown);
        self.out.print(&shown, self.env.int(Int::NewLineChar));
    }
}

impl Printer<'_> {
    /// Prints an outline within `\showboxdepth` and `\showboxbreadth`, and ends the line.
    pub(crate) fn show_list(&mut self, show: impl FnOnce(&mut Outline<'_, LogSink<'_>>)) {
        let (depth, breadth) = (self.env.int(Int::ShowBoxDepth), self.env.int(Int::ShowBoxBreadth));
        show(&mut Outline::new(&mut LogSink::new(self), depth, breadth));
        self.job.out.end_line();
        self.job.work.steps = self.job.work.steps.max((self.job.out.pending_bytes() / TOKENS_PER_STEP) as u32);
    }

    pub(crate) fn show_box(&mut self, nodes: &[Node]) {
        self.show_list(|outline| outline.list(nodes));
    }

    /// Prints the short form of a list. `font` is the font last named, with its expansion.
    pub(crate) fn summarize(&mut self, nodes: &[Node], font: &mut (FontId, i16)) {
        outline::summarize_after(&mut LogSink::new(self), nodes, font);
    }
}
