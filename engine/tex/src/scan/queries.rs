//! The quantities that can only be read.

use quoin_boxes::Scaled;

use super::{Value, char_code, expressions, font, glue, int, mu_glue};
use crate::command::{Branch, Extent, GlyphExtent, Query, ShapePart};
use crate::control::items;
use crate::machine::{Flow, Tex};
use crate::pdftex;

pub(super) fn query(tex: &mut Tex, query: Query) -> Flow<Value> {
    Ok(match query {
        Query::Expression(kind) => expressions::expression(tex, kind)?,
        Query::LastPenalty | Query::LastKern | Query::LastSkip | Query::LastNodeType => items::last(tex, query),
        Query::InputLineNumber => Value::Int(tex.line_number(tex.input.line())),
        Query::Badness => Value::Int(tex.lists.last_badness),
        Query::EtexVersion => Value::Int(2),
        Query::GroupLevel => Value::Int(tex.env.groups().len() as i32),
        Query::GroupType => Value::Int(tex.env.group().map_or(0, |kind| kind.number())),
        Query::IfLevel => Value::Int(tex.conditions.len() as i32),
        Query::IfType => Value::Int(
            tex.conditions.last().map_or(0, |open| (open.test as i32 + 1) * if open.is_negated { -1 } else { 1 }),
        ),
        Query::IfBranch => Value::Int(match tex.conditions.last().and_then(|open| open.allows) {
            None => 0,
            Some(Branch::Fi) => -1,
            Some(_) => 1,
        }),
        Query::Glyph(extent) => Value::Dimen(glyph(tex, extent)?),
        Query::Shape(part) => Value::Dimen(shape(tex, part)?),
        Query::StretchOrder => Value::Int(glue(tex)?.stretch_order as i32),
        Query::ShrinkOrder => Value::Int(glue(tex)?.shrink_order as i32),
        Query::Stretch => Value::Dimen(glue(tex)?.stretch),
        Query::Shrink => Value::Dimen(glue(tex)?.shrink),
        Query::MuToGlue => Value::Glue(mu_glue(tex)?),
        Query::GlueToMu => Value::MuGlue(glue(tex)?),
        Query::Pdf(query) => pdftex::query(tex, query)?,
    })
}

fn glyph(tex: &mut Tex, extent: GlyphExtent) -> Flow<Scaled> {
    let (font, code) = (font(tex)?, char_code(tex)?);
    Ok(tex.env.fonts.metrics(font).glyph(code).map_or(Scaled::ZERO, |glyph| match extent {
        GlyphExtent::Box(Extent::Width) => glyph.width,
        GlyphExtent::Box(Extent::Height) => glyph.height,
        GlyphExtent::Box(Extent::Depth) => glyph.depth,
        GlyphExtent::Italic => glyph.italic,
    }))
}

/// Lines beyond the last are like the last.
fn shape(tex: &mut Tex, part: ShapePart) -> Flow<Scaled> {
    let number = usize::try_from(int(tex)?).unwrap_or(0);
    let (line, wants_indent) = match part {
        ShapePart::Either => (number.div_ceil(2), number % 2 == 1),
        _ => (number, part == ShapePart::Indent),
    };
    let lines = tex.env.par_shape();
    let (indent, length) = lines[..line.min(lines.len())].last().copied().unwrap_or_default();
    Ok(if wants_indent { indent } else { length })
}
