//! Boxes and lists in the transcript.

use quoin_boxes::outline::{self, Outline, Sink};
use quoin_boxes::{FontId, Node, TokenText};

use super::{Esc, Transcript, show_tokens};
use crate::limits::TOKENS_PER_STEP;
use crate::machine::Tex;
use crate::state::Environment;
use crate::state::parameters::Int;
use crate::token::Token;

pub(crate) struct LogSink<'a> {
    env: &'a Environment,
    out: &'a mut Transcript,
    /// How much of a mark or whatsit is shown.
    token_limit: usize,
}

impl<'a> LogSink<'a> {
    pub(crate) fn new(tex: &'a mut Tex) -> Self {
        Self { env: &tex.env, out: &mut tex.out, token_limit: tex.job.options.max_print_line.saturating_sub(10) }
    }
}

impl Sink for LogSink<'_> {
    fn text(&mut self, text: &str) {
        self.out.print(text.as_bytes(), self.env.int(Int::NewLineChar));
    }

    fn character(&mut self, code: u8) {
        self.out.print(&[code], self.env.int(Int::NewLineChar));
    }

    fn escaped(&mut self, name: &str) {
        let env = self.env;
        self.out.print(&super::text!(env, Esc(name)), env.int(Int::NewLineChar));
    }

    fn end_line(&mut self) {
        self.out.end_line();
    }

    fn is_full(&self) -> bool {
        self.out.is_overfull()
    }

    fn font(&mut self, font: FontId) {
        let env = self.env;
        self.out.print(&super::text!(env, font), env.int(Int::NewLineChar));
    }

    fn tokens(&mut self, content: &TokenText) {
        let tokens: Vec<Token> = content.tokens.iter().map(|&bits| Token(bits)).collect();
        let mut shown = Vec::new();
        show_tokens(self.env, &tokens, 0, self.token_limit, &mut shown);
        self.out.print(&shown, self.env.int(Int::NewLineChar));
    }
}

/// Prints an outline within `\showboxdepth` and `\showboxbreadth`, and ends the line.
pub(crate) fn show_list(tex: &mut Tex, show: impl FnOnce(&mut Outline<'_, LogSink<'_>>)) {
    let (depth, breadth) = (tex.env.int(Int::ShowBoxDepth), tex.env.int(Int::ShowBoxBreadth));
    show(&mut Outline::new(&mut LogSink::new(tex), depth, breadth));
    tex.out.end_line();
    tex.pace.steps = tex.pace.steps.max((tex.out.pending_bytes() / TOKENS_PER_STEP) as u32);
}

pub(crate) fn show_box(tex: &mut Tex, nodes: &[Node]) {
    show_list(tex, |outline| outline.list(nodes));
}

/// Prints the short form of a list. `font` is the font last named.
pub(crate) fn summarize(tex: &mut Tex, nodes: &[Node], font: &mut FontId) {
    outline::summarize(&mut LogSink::new(tex), nodes, font);
}
