//! The quantities that can only be read.

use quoin_boxes::{GlueSpec, Scaled};
use quoin_layout::fonts::LoadedFont;

use super::quantities::Value;
use super::scanner::Scanner;
use super::{expressions, pdftex, xetex_fonts};
use crate::flow::Flow;
use crate::language::{Branch, Extent, GlyphExtent, Query, ShapePart};
use crate::lists::{LastItem, List, Lists, Mode, reachable};
use crate::print::Print;

/// `\lastpenalty`, `\lastkern`, `\lastskip` or `\lastnodetype`.
fn last_item(lists: &Lists, query: Query) -> Value {
    let list: &List = &lists.current;
    let item = match list.mode {
        Mode::None => LastItem::Nothing,
        Mode::Vertical if list.is_empty() => lists.page.last_item,
        _ if list.mode.is_math() && !list.is_empty() => list.last_node().map_or(LastItem::IN_FORMULA, LastItem::of),
        _ => reachable(&list.nodes).last().map_or(LastItem::Nothing, LastItem::of),
    };
    match (query, item) {
        (Query::LastNodeType, _) => Value::Int(item.node_type()),
        (Query::LastSkip, LastItem::Glue(spec)) => Value::Glue(spec),
        (Query::LastSkip, LastItem::MuGlue(spec)) => Value::MuGlue(spec),
        (Query::LastSkip, _) => Value::Glue(GlueSpec::ZERO),
        (Query::LastKern, LastItem::Kern(width)) => Value::Dimen(width),
        (Query::LastKern, _) => Value::Dimen(Scaled::ZERO),
        (_, LastItem::Penalty(value)) => Value::Int(value),
        _ => Value::Int(0),
    }
}

pub(super) fn query(scanner: &mut Scanner, query: Query) -> Flow<Value> {
    Ok(match query {
        Query::Expression(kind) => expressions::expression(scanner, kind)?,
        Query::LastPenalty | Query::LastKern | Query::LastSkip | Query::LastNodeType => last_item(scanner.lists, query),
        Query::InputLineNumber => Value::Int(scanner.line_number(scanner.input.line())),
        Query::Badness => Value::Int(scanner.lists.last_badness),
        Query::EtexVersion => Value::Int(2),
        Query::GroupLevel => Value::Int(scanner.env.groups().len() as i32),
        Query::GroupType => Value::Int(scanner.env.group().map_or(0, |kind| kind.number())),
        Query::IfLevel => Value::Int(scanner.input.conditions.len() as i32),
        Query::IfType => Value::Int(
            scanner
                .input
                .conditions
                .last()
                .map_or(0, |open| (open.test as i32 + 1) * if open.is_negated { -1 } else { 1 }),
        ),
        Query::IfBranch => Value::Int(match scanner.input.conditions.last().and_then(|open| open.allows) {
            None => 0,
            Some(Branch::Fi) => -1,
            Some(_) => 1,
        }),
        Query::Glyph(extent) => Value::Dimen(glyph(scanner, extent)?),
        Query::Shape(part) => Value::Dimen(shape(scanner, part)?),
        Query::StretchOrder => Value::Int(scanner.glue()?.stretch_order as i32),
        Query::ShrinkOrder => Value::Int(scanner.glue()?.shrink_order as i32),
        Query::Stretch => Value::Dimen(scanner.glue()?.stretch),
        Query::Shrink => Value::Dimen(scanner.glue()?.shrink),
        Query::MuToGlue => Value::Glue(scanner.mu_glue()?),
        Query::GlueToMu => Value::MuGlue(scanner.glue()?),
        Query::Xetex(query) => xetex_fonts::query(scanner, query)?,
        Query::Pdf(query) => pdftex::query(scanner, query)?,
    })
}

fn glyph(scanner: &mut Scanner, extent: GlyphExtent) -> Flow<Scaled> {
    let (font, code) = (scanner.font()?, scanner.char_code()?);
    let font: &LoadedFont = scanner.env.fonts.get(font);
    if let Some(native) = font.metrics.native() {
        let height_depth = || font.native_height_depth(code).unwrap_or_default();
        return Ok(match extent {
            GlyphExtent::Box(Extent::Width) => Scaled(native.char_width(code)),
            GlyphExtent::Box(Extent::Height) => height_depth().0,
            GlyphExtent::Box(Extent::Depth) => height_depth().1,
            GlyphExtent::Italic => Scaled(native.char_italic(code)),
        });
    }
    Ok(u8::try_from(code).ok().and_then(|code: u8| font.metrics.glyph(code)).map_or(
        Scaled::ZERO,
        |glyph| match extent {
            GlyphExtent::Box(Extent::Width) => glyph.width,
            GlyphExtent::Box(Extent::Height) => glyph.height,
            GlyphExtent::Box(Extent::Depth) => glyph.depth,
            GlyphExtent::Italic => glyph.italic,
        },
    ))
}

/// Lines beyond the last are like the last.
fn shape(scanner: &mut Scanner, part: ShapePart) -> Flow<Scaled> {
    let number = usize::try_from(scanner.int()?).unwrap_or(0);
    let (line, wants_indent) = match part {
        ShapePart::Either => (number.div_ceil(2), number % 2 == 1),
        _ => (number, part == ShapePart::Indent),
    };
    let lines = scanner.env.par_shape();
    let (indent, length) = lines[..line.min(lines.len())].last().copied().unwrap_or_default();
    Ok(if wants_indent { indent } else { length })
}
