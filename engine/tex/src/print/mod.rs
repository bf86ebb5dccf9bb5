//! Printing.
//!
//! Whatever is to be said is first put together as plain bytes, by [`Show`]. Only the [`Transcript`] knows about
//! `\newlinechar`, `^^` notation and the width of a line, so the same text serves `\meaning`, `\write` and the log.

mod boxes;
mod meanings;
mod nesting;
mod script;
mod transcript;
mod values;

pub(crate) use self::boxes::{LogSink, show_box, show_list, summarize};
pub(crate) use self::meanings::{Meaning, trace_binding, trace_command};
pub(crate) use self::nesting::{
    GroupName, check_end_of_file, conditional_crossed_file, group_crossed_file, on_line, show_conditionals,
    trace_conditional, trace_group,
};
pub use self::script::{Figure, Script, Typist};
pub(crate) use self::transcript::Transcript;
pub(crate) use self::values::{Esc, FontName, Glue, Hex, Show, Spaced, Tokens, show_tokens, spell};

/// `text!(env, a, b, ...)`: the parts, which implement [`Show`], as a `Vec<u8>`.
macro_rules! text {
    ($env:expr, $($part:expr),+ $(,)?) => {{
        let mut bytes: Vec<u8> = Vec::new();
        $($crate::print::Show::show(&$part, $env, &mut bytes);)+
        bytes
    }};
}

/// `say!(tex, a, b, ...)`: prints the parts where the current line has come to.
macro_rules! say {
    ($tex:expr, $($part:expr),+ $(,)?) => {{
        let bytes = $crate::print::text!(&$tex.env, $($part),+);
        $tex.out.print(&bytes, $tex.env.int($crate::state::parameters::Int::NewLineChar));
    }};
}

/// Like [`say`], at the start of a line.
macro_rules! say_line {
    ($tex:expr, $($part:expr),+ $(,)?) => {{
        $tex.out.start_line();
        $crate::print::say!($tex, $($part),+);
    }};
}

pub(crate) use {say, say_line, text};
