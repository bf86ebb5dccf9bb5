//! Executing commands. Each kind of list has a loop of its own, and they call each other as the document nests them.
//!
//! A loop stops before whatever it cannot take, and leaves that unread. Whoever began the list then says whether it was
//! the proper end. Only the outermost vertical list goes to the page builder, so the output routine never runs inside
//! a box or inside itself.

mod align;
mod align_entries;
mod assign;
mod boxes;
mod display;
mod formula;
mod glyphs;
mod groups;
mod horizontal;
mod output;
mod paragraph;
mod vertical;
mod warnings;

use self::vertical::ListOwner;
use crate::expand;
use crate::interpreter::{Interpreter, OrStop, error};
use crate::layout::vlist::VList;
use crate::state::GroupKind;
use crate::tokens::primitives::Primitive;
use crate::tokens::{Token, TokenKind};

pub(crate) fn document(tex: &mut Interpreter) -> OrStop {
    let mut list = VList::default();
    let read = vertical::build(tex, &mut list, ListOwner::PageBuilder).and_then(|()| groups::close_simple(tex));
    if read.is_err() {
        tex.abandon_input();
    }
    output::finish(tex, &mut list).and(read)
}

/// The next token that has to do with a list, still unread.
fn command(tex: &mut Interpreter) -> OrStop<Token> {
    loop {
        let next = command_or_brace(tex)?;
        if next.kind != TokenKind::Open {
            return Ok(next);
        }
        tex.next_raw();
        tex.open_group(GroupKind::Simple, next.span)?;
    }
}

fn command_or_brace(tex: &mut Interpreter) -> OrStop<Token> {
    loop {
        let next = expand::peek(tex)?;
        let belongs = match next.kind {
            TokenKind::Primitive(Primitive::Assign(assignment)) => {
                tex.next_raw();
                assign::execute(tex, assignment, next.span)?;
                continue;
            }
            TokenKind::Close if tex.state.innermost() == Some(GroupKind::Simple) => {
                tex.next_raw();
                tex.state.close();
                continue;
            }
            TokenKind::Close if !tex.state.awaits_brace() => {
                tex.next_raw();
                error(tex, next.span, "Extra }", "No group is open, so it is left out. A { may be missing before it.")?;
                continue;
            }
            TokenKind::Tab | TokenKind::Primitive(Primitive::Cr) => {
                "between the entries of an alignment, outside their braces"
            }
            TokenKind::Parameter => "in a definition, or in the first row of an alignment",
            TokenKind::Primitive(Primitive::Else) => "after the first branch of \\ifeven or \\ifT",
            _ => return Ok(next),
        };
        tex.next_raw();
        misplaced(tex, next, &format!("It belongs {belongs}. It is left out."))?;
    }
}

fn misplaced(tex: &mut Interpreter, token: Token, help: &str) -> OrStop {
    error(tex, token.span, &format!("Misplaced {}", token.describe()), help)
}

fn ends_paragraph(token: Token) -> bool {
    matches!(token.kind, TokenKind::Paragraph | TokenKind::Primitive(Primitive::Par))
}
