//! Turns a math list into a horizontal list (TeX §680-767).
//!
//! A list is laid out in two sweeps. The first (`list`) sets each atom by itself. The second (`spacing`) adds what
//! depends on the neighbours: a binary operator may turn out to be an ordinary symbol only once the next atom is
//! known, and the size of a `\left` delimiter only at the end.
//!
//! In XeTeX a family may have a native font, and that may have a MATH table. Some gaps then come from the table of the
//! font in which a character was looked up last, even if that was in an earlier formula. So the order of the lookups
//! matters.

mod accent;
mod assembly;
mod boxes;
mod constants;
mod delimiter;
mod fraction;
mod item;
mod ligature;
mod list;
mod native;
mod operator;
mod scripts;
mod show;
mod spacing;
mod style;
#[cfg(test)]
pub mod tests;

use quoin_boxes::{Char, FontId, GlueSpec, Glyph, Node, Scaled, Span};

pub use self::item::{AccentStyle, Atom, AtomKind, Delimiter, Field, Fraction, Item, Limits, MathChar, Side};
pub use self::show::show_list;
pub use self::style::Style;
use self::style::{Extension, Setting, Symbol};
use crate::fonts::{FontTable, MissingChar};

/// TeX's parameters for one formula, each under its own name.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Parameters {
    /// The fonts of text, script and scriptscript size.
    pub families: [[FontId; 16]; 3],
    /// XeTeX's families from 16 on that have a font: the size, the family and the font.
    pub high_families: Vec<(usize, u8, FontId)>,
    /// What the formula before left in [`Formula::last_math_font`].
    pub last_math_font: FontId,
    pub thin_mu_skip: GlueSpec,
    pub med_mu_skip: GlueSpec,
    pub thick_mu_skip: GlueSpec,
    pub script_space: Scaled,
    pub null_delimiter_space: Scaled,
    pub delimiter_shortfall: Scaled,
    pub delimiter_factor: i32,
    pub bin_op_penalty: i32,
    pub rel_penalty: i32,
    /// In pdfTeX the space before a `\right` or `\middle` is that of the style in which the list began.
    pub fences_reset_style: bool,
}

/// A character that had to be left out.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Notice {
    /// `size` is an index into [`Parameters::families`].
    UndefinedFamily {
        size: usize,
        char: MathChar,
    },
    MissingChar(MissingChar),
}

/// A formula as a horizontal list, and what TeX would say while making it.
#[derive(Clone, Debug, PartialEq)]
pub struct Formula {
    pub nodes: Vec<Node>,
    /// In the order in which TeX reports them.
    pub notices: Vec<Notice>,
    /// Whether TeX would have packed a box, which resets `\badness`.
    pub packed_a_box: bool,
    /// The font of the last character, if it has a MATH table, and otherwise the null font.
    pub last_math_font: FontId,
}

/// With `penalties`, a line may break after the binary operators and relations of the outermost list.
pub fn lay_out(list: Vec<Item>, style: Style, penalties: bool, parameters: &Parameters, fonts: &FontTable) -> Formula {
    let mut layout =
        Layout { parameters, fonts, notices: Vec::new(), packed_a_box: false, last_font: parameters.last_math_font };
    let nodes = layout.list(list, style.into(), penalties);
    let last_math_font: FontId = layout.math_font(layout.last_font).map_or(FontId::NULL, |_| layout.last_font);
    Formula { nodes, notices: layout.notices, packed_a_box: layout.packed_a_box, last_math_font }
}

struct Layout<'a> {
    parameters: &'a Parameters,
    fonts: &'a FontTable,
    notices: Vec<Notice>,
    packed_a_box: bool,
    /// That of the character that was looked up last.
    last_font: FontId,
}

impl<'a> Layout<'a> {
    fn family(&self, family: u8, size: usize) -> FontId {
        let high = || self.parameters.high_families.iter().find(|it| (it.0, it.1) == (size, family)).map(|it| it.2);
        self.parameters.families[size].get(usize::from(family)).copied().or_else(high).unwrap_or(FontId::NULL)
    }

    fn is_native(&self, font: FontId) -> bool {
        self.fonts.metrics(font).native().is_some()
    }

    fn symbol(&self, parameter: Symbol, setting: Setting) -> Scaled {
        let font: FontId = self.family(2, setting.size());
        match self.math_font(font) {
            Some(table) => table.symbol(parameter),
            None => self.fonts.get(font).parameter(parameter as usize),
        }
    }

    fn extension(&self, parameter: Extension, setting: Setting) -> Scaled {
        let font: FontId = self.family(3, setting.size());
        match self.math_font(font) {
            Some(table) => table.extension(parameter),
            None => self.fonts.get(font).parameter(parameter as usize),
        }
    }

    /// Finds a character in its TFM font, or leaves a notice. In a native font it finds nothing, and leaves none.
    fn look_up(&mut self, char: MathChar, setting: Setting, span: Span) -> Option<(Char, &'a Glyph)> {
        let size = setting.size();
        let found = Char { font: self.family(char.family, size), code: char.code as u8, span };
        let glyph = self.fonts.metrics(found.font).glyph(found.code).filter(|_| char.code < 256);
        self.last_font = found.font;
        if glyph.is_none() && !self.is_native(found.font) {
            let undefined = found.font == FontId::NULL;
            self.notices.push(if undefined {
                Notice::UndefinedFamily { size, char }
            } else {
                Notice::MissingChar(MissingChar { code: char.code, ..found.into() })
            });
        }
        Some((found, glyph?))
    }

    /// Looks up a nucleus that is a character. One that is missing is dropped, so that it is reported only once.
    fn look_up_nucleus(&mut self, atom: &mut Atom, setting: Setting) -> Option<(Char, &'a Glyph)> {
        let Field::Char(char) = atom.nucleus else { return None };
        let found = self.look_up(char, setting, atom.span);
        if found.is_none() && !self.is_native(self.last_font) {
            atom.nucleus = Field::Empty;
        }
        found
    }
}
