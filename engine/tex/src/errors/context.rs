//! The pairs of lines that show how far each level of input has been read.

use crate::input::{Excerpt, Label, View};
use crate::machine::Tex;
use crate::print::{say, say_line};
use crate::state::parameters::Int;

pub(super) fn traces_online(tex: &Tex) -> bool {
    tex.env.int(Int::TracingOnline) > 0
}

/// Makes the innermost file's line ready to be shown.
pub(super) fn expose_line(tex: &mut Tex) {
    let Some(index) = tex.input.readers().iter().rposition(|reader| reader.lines().is_some()) else { return };
    let number = tex.line_number(tex.input.readers()[index].current_line());
    tex.input.readers_mut()[index].expose(number);
}

pub(crate) fn show(tex: &mut Tex) {
    expose_line(tex);
    let allowed = i64::from(tex.env.int(Int::ErrorContextLines));
    // `None` stands for the levels left out.
    let mut shown: Vec<Option<(bool, Excerpt)>> = Vec::new();
    let mut count: i64 = -1;
    for (index, view) in tex.input.views().enumerate() {
        if index == 0 || view.is_last() || count < allowed {
            if index == 0 || !view.is_spent() {
                shown.push(Some((matches!(view, View::Tokens(Label::Macro(_), ..)), view.excerpt(&tex.env))));
                count += 1;
            }
        } else if count == allowed {
            shown.push(None);
            count += 1;
        }
        if view.is_last() {
            break;
        }
    }
    for level in shown {
        match level {
            Some((is_macro, excerpt)) => print(tex, is_macro, &excerpt),
            None => say_line!(tex, "..."),
        }
    }
}

fn print(tex: &mut Tex, is_macro: bool, excerpt: &Excerpt) {
    let (full, half) = (tex.job.options.error_line, tex.job.options.half_error_line);
    let [read, unread] = [&excerpt.read, &excerpt.unread].map(|text| tex.out.visible(text, -1));
    // The label is printed at once, so a `\newlinechar` in it ends the line and takes no column.
    let mut label = tex.out.visible(&excerpt.label, tex.env.int(Int::NewLineChar));
    label.retain(|&code| code != b'\n');
    if is_macro {
        tex.out.end_line()
    } else {
        tex.out.start_line()
    }
    say!(tex, excerpt.label);
    let indent = (label.len() + read.len()).min(half);
    if label.len() + read.len() > half {
        say!(tex, "...", read[(label.len() + read.len() + 3 - half).min(read.len())..]);
    } else {
        say!(tex, read);
    }
    tex.out.end_line();
    say!(tex, " ".repeat(indent));
    if indent + unread.len() > full {
        say!(tex, unread[..full.saturating_sub(indent + 3)], "...");
    } else {
        say!(tex, unread);
    }
}

/// The token lists above the current line, for a diagnostic.
pub(super) fn trace(tex: &Tex) -> Vec<(String, String)> {
    const LEVELS: usize = 24;
    const BYTES: usize = 160;
    let lists = tex.input.views().take_while(|view| !view.is_last()).filter(|view| !view.is_spent());
    let shorten = |Excerpt { mut label, read, mut unread }: Excerpt| {
        label.extend(if read.len() > BYTES { &b"..."[..] } else { b"" });
        label.extend(&read[read.len().saturating_sub(BYTES)..]);
        if unread.len() > BYTES {
            unread.splice(BYTES.., *b"...");
        }
        (String::from_utf8_lossy(&label).into_owned(), String::from_utf8_lossy(&unread).into_owned())
    };
    lists.take(LEVELS).map(|view| shorten(view.excerpt(&tex.env))).collect()
}
