//! `\accent`.

use quoin_boxes::pack::Size;
use quoin_boxes::{Char, KernKind, Node, Scaled, pack};
use quoin_layout::fonts::dimen;

use super::word;
use crate::control::build::assignments;
use crate::control::machine::Machine;
use crate::flow::Flow;

/// `\accent` in horizontal mode (TeX §1123-1125).
pub(crate) fn accent(tex: &mut Machine) -> Flow {
    let span = tex.here();
    let code = tex.scanner().char_code()?;
    let Some(accent) = word::existing(tex, code, span)? else { return Ok(()) };
    let font = tex.env.fonts.get(accent.font);
    let (x_height, slant) = (font.parameter(dimen::X_HEIGHT), font.parameter(dimen::SLANT));
    let mut read = assignments::pending(tex)?;
    while tex.scanner().respell_read(read)? {
        read = assignments::pending(tex)?;
    }
    let typed = word::typed_character(tex, read)?;
    if typed.is_none() {
        tex.input.back_up(read.token);
    }
    match typed.map_or(Ok(None), |(code, span)| word::existing(tex, code, span))? {
        Some(base) => place_accent(tex, accent, x_height, slant, base),
        None => tex.lists.current.push(Node::Char(accent)),
    }
    tex.lists.current.space_factor = 1000;
    Ok(())
}

/// An accent is drawn for a letter of its own font's x-height and slant.
fn place_accent(tex: &mut Machine, accent: Char, x_height: Scaled, slant: Scaled, base: Char) {
    let (fonts, span) = (&tex.env.fonts, accent.span);
    let accent_width = fonts.metrics(accent.font).width(accent.code);
    let font = fonts.get(base.font);
    let (width, height) = font.metrics.glyph(base.code).map(|glyph| (glyph.width, glyph.height)).unwrap_or_default();
    let mut mark = Node::Char(accent);
    if height != x_height {
        let mut raised = pack::horizontal(vec![mark], Size::NATURAL, fonts, span).node;
        (raised.shift, tex.lists.last_badness) = (x_height - height, 0);
        mark = raised.into();
    }
    let lean = |height: Scaled, slant: Scaled| f64::from(height.0) * slant.to_points();
    let centred = f64::from((width - accent_width).0) / 2.0;
    let offset = Scaled::round(centred + lean(height, font.parameter(dimen::SLANT)) - lean(x_height, slant));
    let kern = |width| Node::kern(width, KernKind::Accent, span);
    tex.lists.current.nodes.extend([kern(offset), mark, kern(-accent_width - offset), Node::Char(base)]);
}
