//! Reading a list that has an end of its own, and mending the ends that a document has left out.

use quoin_boxes::Span;

use crate::expand::scan;
use crate::interpreter::{Interpreter, OrStop};
use crate::state::GroupKind;
use crate::tokens::{Token, TokenKind};

/// Reads what is between the braces that should come next. `read` still sees the assignments made in them.
pub(super) fn braced<T>(tex: &mut Interpreter, read: impl FnOnce(&mut Interpreter) -> OrStop<T>) -> OrStop<T> {
    if !scan::finds_brace(tex)? {
        let span = tex.peek_raw().span;
        tex.input.put(&[Token::new(TokenKind::Open, '{', span), Token::new(TokenKind::Close, '}', span)]);
    }
    let opening = tex.next_raw().span;
    tex.open_group(GroupKind::Argument, opening)?;
    let result = tex.nested(opening, read)?;
    close_simple(tex)?;
    match tex.peek_raw().kind {
        TokenKind::Close => _ = tex.next_raw(),
        _ => scan::unclosed(tex, opening)?,
    }
    tex.state.close();
    Ok(result)
}

/// Reads a text by itself. `read` must go on to its end.
pub(super) fn enclosed<T>(
    tex: &mut Interpreter,
    text: &[Token],
    span: Span,
    read: impl FnOnce(&mut Interpreter) -> OrStop<T>,
) -> OrStop<T> {
    tex.open_group(GroupKind::Enclosed, span)?;
    tex.input.put_enclosed(text, text.last().map_or(span, |last| last.span));
    let was_in_display = std::mem::take(&mut tex.is_in_display);
    let result = tex.nested(span, read)?;
    tex.is_in_display = was_in_display;
    close_simple(tex)?;
    tex.input.pass_end();
    tex.state.close();
    Ok(result)
}

/// Ends the groups that are still open in a list that has ended.
pub(super) fn close_simple(tex: &mut Interpreter) -> OrStop {
    while let Some(opening) = tex.state.groups.last().filter(|it| it.kind == GroupKind::Simple).map(|it| it.span) {
        scan::unclosed(tex, opening)?;
        tex.state.close();
    }
    Ok(())
}
