//! The values that assignments change. A group keeps a copy of them all.

use std::ops::{Index, IndexMut};
use std::rc::Rc;

use quoin_boxes::{FontId, GlueSpec, Scaled};

use crate::tokens::primitives::{Length, Skip};
use crate::tokens::{Token, TokenKind};

/// Fonts are given by their nicknames, from 0 for `@` to 31.
#[derive(Clone, Default)]
pub(crate) struct Settings {
    pub(crate) codes: Rc<Vec<(char, TokenKind)>>,
    pub(crate) fonts: [Option<FontId>; 32],
    /// For a font that is the first of a family, the other two.
    pub(crate) families: [Option<[u8; 2]>; 32],
    pub(crate) font: u8,
    /// `\mathrm`, `\mathit` and `\mathsy`.
    pub(crate) math_fonts: [u8; 3],
    /// A font has been chosen since the formula began.
    pub(crate) has_chosen_font: bool,
    pub(crate) is_ragged: bool,
    pub(crate) output: Rc<[Token]>,
    lengths: [Scaled; 4],
    skips: [GlueSpec; 7],
}

impl Index<Length> for Settings {
    type Output = Scaled;
    fn index(&self, length: Length) -> &Scaled {
        &self.lengths[length as usize]
    }
}

impl IndexMut<Length> for Settings {
    fn index_mut(&mut self, length: Length) -> &mut Scaled {
        &mut self.lengths[length as usize]
    }
}

impl Index<Skip> for Settings {
    type Output = GlueSpec;
    fn index(&self, skip: Skip) -> &GlueSpec {
        &self.skips[skip as usize]
    }
}

impl IndexMut<Skip> for Settings {
    fn index_mut(&mut self, skip: Skip) -> &mut GlueSpec {
        &mut self.skips[skip as usize]
    }
}
