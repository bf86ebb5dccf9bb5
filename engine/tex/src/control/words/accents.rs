//! `\accent`.

use quoin_boxes::pack::Size;
use quoin_boxes::{Char, KernKind, Node, Scaled, Span, pack};
use quoin_layout::fonts::{LoadedFont, dimen};

use super::word;
use super::word::TypedChar;
use crate::control::build::assignments;
use crate::control::machine::Machine;
use crate::flow::Flow;
use crate::state::Environment;

/// `\accent` in horizontal mode (TeX §1123-1125).
pub(crate) fn accent(tex: &mut Machine) -> Flow {
    let span = tex.here();
    let code: u32 = tex.scanner().short_char_code()?.into();
    let Some(accent) = word::existing(tex, code, span)? else { return Ok(()) };
    let font = tex.env.fonts.get(tex.env.current_font());
    let accent: Accent = Accent {
        width: size_of(&tex.env, &accent, code).0,
        bearings: font.metrics.native().map(|native| native.side_bearings(code)).unwrap_or_default(),
        x_height: font.parameter(dimen::X_HEIGHT),
        slant: font.parameter(dimen::SLANT),
        node: accent,
    };
    let mut read = assignments::pending(tex)?;
    while tex.scanner().respell_read(read)? {
        read = assignments::pending(tex)?;
    }
    let typed = word::typed_character(tex, read)?;
    if typed.is_none() {
        tex.input.back_up(read.token);
    }
    match typed.map_or(Ok(None), |base: TypedChar| word::existing(tex, base.code, base.span))?.zip(typed) {
        Some((base, typed)) => place_accent(tex, accent, base, typed.code),
        None => tex.lists.current.push(accent.node),
    }
    tex.lists.current.space_factor = 1000;
    Ok(())
}

/// An accent is drawn for a letter of its own font's x-height and slant.
struct Accent {
    node: Node,
    width: Scaled,
    /// In a native font, the room to the left and right of its ink.
    bearings: (i32, i32),
    x_height: Scaled,
    slant: Scaled,
}

/// The width and height of a character of the current font.
fn size_of(env: &Environment, node: &Node, code: u32) -> (Scaled, Scaled) {
    let font: &LoadedFont = env.fonts.get(env.current_font());
    match node {
        Node::NativeWord(word) => (word.width, font.native_height_depth(code).unwrap_or_default().0),
        _ => node
            .as_char()
            .and_then(|it: &Char| font.metrics.glyph(it.code))
            .map(|it| (it.width, it.height))
            .unwrap_or_default(),
    }
}

fn place_accent(tex: &mut Machine, accent: Accent, base: Node, code: u32) {
    let Accent { node: mut mark, bearings: (left, right), x_height, slant, .. } = accent;
    let (font, span): (&LoadedFont, Span) = (tex.env.fonts.get(tex.env.current_font()), mark.span());
    let (width, height): (Scaled, Scaled) = size_of(&tex.env, &base, code);
    if height != x_height {
        let mut raised = pack::horizontal(vec![mark], Size::NATURAL, &tex.env.fonts, span).node;
        (raised.shift, tex.lists.last_badness) = (x_height - height, 0);
        mark = raised.into();
    }
    let lean = |height: Scaled, slant: Scaled| f64::from(height.0) * slant.to_points();
    // A mark that takes no room is centred by its ink.
    let is_combining: bool = accent.width.is_zero() && font.metrics.native().is_some();
    let centred: f64 =
        f64::from((width - if is_combining { Scaled(left) - Scaled(right) } else { accent.width }).0) / 2.0;
    let offset = Scaled::round(centred + lean(height, font.parameter(dimen::SLANT)) - lean(x_height, slant));
    let kern = |width| Node::kern(width, KernKind::Accent, span);
    tex.lists.current.nodes.extend([kern(offset), mark, kern(-accent.width - offset), base]);
}
