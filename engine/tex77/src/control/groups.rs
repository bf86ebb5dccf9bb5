//! Reading a list that has an end of its own, and mending the ends that a document has left out.

use quoin_boxes::Span;

use crate::input::{Kind, Symbol};
use crate::machine::{Flow, Tex};
use crate::scan;
use crate::settings::GroupKind;

/// Reads what is between the braces that should come next. `read` still sees the assignments made in them.
pub(super) fn braced<T>(tex: &mut Tex, read: impl FnOnce(&mut Tex) -> Flow<T>) -> Flow<T> {
    if !scan::finds_brace(tex)? {
        let span = tex.peek_raw().span;
        tex.input.put(&[Symbol::new(Kind::Open, '{', span), Symbol::new(Kind::Close, '}', span)]);
    }
    let opening = tex.next_raw().span;
    tex.open_group(GroupKind::Argument, opening)?;
    let result = tex.nested(opening, read)?;
    close_simple(tex)?;
    match tex.peek_raw().kind {
        Kind::Close => _ = tex.next_raw(),
        _ => scan::unclosed(tex, opening)?,
    }
    tex.scope.close();
    Ok(result)
}

/// Reads a text by itself. `read` must go on to its end.
pub(super) fn enclosed<T>(
    tex: &mut Tex,
    text: &[Symbol],
    span: Span,
    read: impl FnOnce(&mut Tex) -> Flow<T>,
) -> Flow<T> {
    tex.open_group(GroupKind::Enclosed, span)?;
    tex.input.put_enclosed(text, text.last().map_or(span, |last| last.span));
    let was_in_display = std::mem::take(&mut tex.is_in_display);
    let result = tex.nested(span, read)?;
    tex.is_in_display = was_in_display;
    close_simple(tex)?;
    tex.input.pass_end();
    tex.scope.close();
    Ok(result)
}

/// Ends the groups that are still open in a list that has ended.
pub(super) fn close_simple(tex: &mut Tex) -> Flow {
    while let Some(opening) = tex.scope.groups.last().filter(|it| it.kind == GroupKind::Simple).map(|it| it.span) {
        scan::unclosed(tex, opening)?;
        tex.scope.close();
    }
    Ok(())
}
