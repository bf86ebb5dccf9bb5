//! Cutting an alignment's text into templates and entries. Like a macro's arguments, they are found by characters.

use quoin_boxes::Span;

use crate::control::formula;
use crate::input::{Kind, Name, Symbol, spell};
use crate::machine::{Flow, Tex};
use crate::primitives::Primitive;
use crate::report::error;
use crate::{expand, macros, scan};

/// What comes before and after the `#`.
pub(super) struct Template([Vec<Symbol>; 2]);

pub(super) enum End {
    Tab(Span),
    Row,
}

impl Template {
    /// The entry is put in braces.
    pub(super) fn around(&self, entry: &[Symbol], span: Span) -> Vec<Symbol> {
        let end = entry.last().map_or(span, |last| last.span);
        let [open, close] = [Symbol::new(Kind::Open, '{', span), Symbol::new(Kind::Close, '}', end)];
        [&self.0[0][..], &[open], entry, &[close], &self.0[1]].concat()
    }
}

pub(super) fn templates(tex: &mut Tex) -> Flow<Vec<Template>> {
    let mut templates = Vec::new();
    loop {
        let span = tex.peek_raw().span;
        let (text, end) = entry(tex)?;
        let mut pieces = text.split(|symbol| symbol.kind == Kind::Parameter);
        let (before, after) = (pieces.next().unwrap_or_default().to_vec(), Vec::from_iter(pieces));
        if after.len() != 1 {
            let help = "It stands for the entries. They go at the first #, or at the end if there is none.";
            error(tex, span, "Each template of an alignment needs exactly one #", help)?;
        }
        templates.push(Template([before, after.concat()]));
        if let End::Row = end {
            return Ok(templates);
        }
    }
}

/// Without the spaces at its ends. Only a macro that would end it is expanded.
pub(super) fn entry(tex: &mut Tex) -> Flow<(Vec<Symbol>, End)> {
    let (mut text, mut length): (Vec<Symbol>, usize) = (Vec::new(), 0);
    let end = loop {
        let next = tex.peek_raw();
        tex.tick(next.span)?;
        if let Some(end) = take_end(tex) {
            break end;
        }
        match next.kind {
            Kind::Space | Kind::Paragraph => {
                let space = Symbol { kind: Kind::Space, ..tex.next_raw() };
                text.extend((length > 0).then_some(space));
                continue;
            }
            Kind::Close if let Some(end) = end_after_brace(tex) => {
                error(tex, next.span, "Extra }", "This entry has no { for it, so it is left out.")?;
                break end;
            }
            _ if matches!(next.kind, Kind::Close | Kind::End) || formula::is_at_end_of_display(tex) => {
                let span = text[..length].last().map_or(next.span, |last| last.span);
                error(tex, span, "Missing \\cr at the end of an alignment", "It is put in here.")?;
                break End::Row;
            }
            Kind::Open => text.extend(scan::group(tex)?),
            Kind::Escape => control_sequence(tex, &mut text)?,
            _ => text.push(tex.next_raw()),
        }
        length = text.len();
    };
    text.truncate(length);
    Ok((text, end))
}

fn control_sequence(tex: &mut Tex, text: &mut Vec<Symbol>) -> Flow {
    let (escape, mut name) = (tex.next_raw(), expand::letters(tex));
    if name.is_empty() && matches!(tex.peek_raw().kind, Kind::Other | Kind::Space) {
        name.push(tex.next_raw());
    }
    let spelling = spell(&name);
    match tex.scope.macro_named(Name::of(&spelling)).filter(|definition| definition.ends_cell) {
        Some(definition) => macros::call(tex, spelling, &definition, escape.span)?,
        None => text.extend([escape].into_iter().chain(name)),
    }
    Ok(())
}

/// Takes a tab or a `\cr`, if one is next.
fn take_end(tex: &mut Tex) -> Option<End> {
    let end = match tex.peek_raw() {
        Symbol { kind: Kind::Tab, span, .. } => End::Tab(span),
        Symbol { kind: Kind::Primitive(Primitive::Cr), .. } => End::Row,
        _ => return expand::takes_word(tex, "cr").then_some(End::Row),
    };
    tex.next_raw();
    Some(end)
}

/// A closing brace that an entry's end follows cannot be the alignment's own. Takes both if so.
fn end_after_brace(tex: &mut Tex) -> Option<End> {
    let brace = tex.next_raw();
    let end = take_end(tex);
    if end.is_none() {
        tex.input.put(&[brace]);
    }
    end
}
