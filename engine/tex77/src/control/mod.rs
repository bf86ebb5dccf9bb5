//! Obeying pure input. Each kind of list has a loop of its own, and they call each other as the document nests them.
//!
//! A loop stops before whatever it cannot take, and leaves that unread. Whoever began the list then says whether it was
//! the proper end.

mod align;
mod assign;
mod boxes;
mod display;
mod formula;
mod groups;
mod horizontal;
pub(crate) mod output;
mod paragraph;
mod signs;
mod vertical;
mod warnings;

use self::vertical::Owner;
use crate::expand;
use crate::input::{Kind, Symbol};
use crate::machine::{Flow, Tex};
use crate::primitives::Primitive;
use crate::report::error;
use crate::settings::GroupKind;
use crate::vlist::VList;

pub(crate) fn document(tex: &mut Tex) -> Flow {
    let mut list = VList::default();
    let read = vertical::build(tex, &mut list, Owner::PageBuilder).and_then(|()| groups::close_simple(tex));
    if read.is_err() {
        tex.abandon_input();
    }
    output::finish(tex, &mut list).and(read)
}

/// The next token that has to do with a list, still unread.
fn command(tex: &mut Tex) -> Flow<Symbol> {
    loop {
        let next = command_or_brace(tex)?;
        if next.kind != Kind::Open {
            return Ok(next);
        }
        tex.next_raw();
        tex.open_group(GroupKind::Simple, next.span)?;
    }
}

fn command_or_brace(tex: &mut Tex) -> Flow<Symbol> {
    loop {
        let next = expand::peek(tex)?;
        let belongs = match next.kind {
            Kind::Primitive(Primitive::Assign(assignment)) => {
                tex.next_raw();
                assign::obey(tex, assignment, next.span)?;
                continue;
            }
            Kind::Close if tex.scope.innermost() == Some(GroupKind::Simple) => {
                tex.next_raw();
                tex.scope.close();
                continue;
            }
            Kind::Close if !tex.scope.awaits_brace() => {
                tex.next_raw();
                error(tex, next.span, "Extra }", "No group is open, so it is left out. A { may be missing before it.")?;
                continue;
            }
            Kind::Tab | Kind::Primitive(Primitive::Cr) => "between the entries of an alignment, outside their braces",
            Kind::Parameter => "in a definition, or in the first row of an alignment",
            Kind::Primitive(Primitive::Else) => "after the first branch of \\ifeven or \\ifT",
            _ => return Ok(next),
        };
        tex.next_raw();
        misplaced(tex, next, &format!("It belongs {belongs}. It is left out."))?;
    }
}

fn misplaced(tex: &mut Tex, symbol: Symbol, help: &str) -> Flow {
    error(tex, symbol.span, &format!("Misplaced {}", symbol.describe()), help)
}

fn ends_paragraph(symbol: Symbol) -> bool {
    matches!(symbol.kind, Kind::Paragraph | Kind::Primitive(Primitive::Par))
}
