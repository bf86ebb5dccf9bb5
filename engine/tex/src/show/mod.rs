//! Values, tokens and commands as text.
//!
//! Whatever is to be said is first put together as plain bytes, by [`Show`]. Only the transcript knows about
//! `\newlinechar`, `^^` notation and the width of a line, so the same text serves `\meaning`, `\write` and the log.

mod meanings;
pub(crate) mod values;

pub(crate) use self::meanings::{GroupName, describe_binding};
pub(crate) use self::values::{Esc, FontName, Glue, Show, Spaced, Tokens, is_printable, show_tokens, spell};

/// `text!(env, a, b, ...)`: the parts, which implement [`Show`], as a `Vec<u8>`.
macro_rules! text {
    ($env:expr, $($part:expr),+ $(,)?) => {{
        let mut bytes: Vec<u8> = Vec::new();
        $($crate::show::Show::show(&$part, $env, &mut bytes);)+
        bytes
    }};
}
pub(crate) use text;
