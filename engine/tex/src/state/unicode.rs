//! What XeTeX adds to the environment, and the symbols of characters of any size.

use std::collections::BTreeMap;
use std::rc::Rc;

use quoin_persist::Persist;
use smallvec::SmallVec;

use super::wide_codes::{CodeRun, WideCodes};
use super::{Entry, Environment};
use crate::language::{Category, CodeTable, Encoding, InputEncoding, MathCode, Spelling, Symbol, TokenList};

/// Begins the name under which an active character above 127 is kept. No text in UTF-8 has this byte.
const ACTIVE_MARK: u8 = 0xFF;

#[derive(Clone, Debug, Default, PartialEq, Persist)]
pub(crate) struct UnicodeState {
    pub(super) codes: WideCodes,
    /// By [pair](crate::language::class::pair) of classes. An entry that is empty outside all groups is removed.
    pub(super) inter_char_tokens: Rc<BTreeMap<u32, Entry<Option<TokenList>>>>,
    /// No group restores these two, and no dump holds them.
    pub(crate) line_break_locale: Option<Rc<Vec<u8>>>,
    pub(crate) default_encoding: InputEncoding,
}

impl Environment {
    #[inline]
    pub(crate) fn encoding(&self) -> Encoding {
        self.dialect.encoding()
    }

    #[inline]
    pub(crate) fn category(&self, character: u32) -> Category {
        Category::from_code(self.code(CodeTable::Category, character) as u32)
    }

    pub(crate) fn class(&self, character: u32) -> u32 {
        self.code(CodeTable::SpaceFactor, character) as u32 >> 16
    }

    pub(crate) fn math_code(&self, character: u32) -> MathCode {
        let code: i32 = self.code(CodeTable::Math, character);
        if self.dialect.is_xetex() { MathCode(code as u32) } else { MathCode::from_classic(code) }
    }

    pub(crate) fn inter_char_tokens(&self, pair: u32) -> Option<&TokenList> {
        self.unicode.inter_char_tokens.get(&pair)?.value.as_ref()
    }

    /// The codes above 255 that are not IniTeX's.
    pub(crate) fn code_runs(&self, table: CodeTable) -> Vec<CodeRun> {
        self.unicode.codes.runs(table)
    }

    /// Assigns such a run, outside all groups.
    pub(crate) fn assign_run(&mut self, run: &CodeRun) {
        for character in run.characters.clone() {
            self.unicode.codes.entry_mut(run.table, character).value = run.difference;
        }
    }

    pub(crate) fn active_symbol(&self, character: u32) -> Symbol {
        if character < 128 || !self.dialect.is_xetex() {
            return Symbol::active(character as u8);
        }
        let mut name: SmallVec<[u8; 8]> = SmallVec::from_slice(&[ACTIVE_MARK]);
        Encoding::Utf8.push(character, &mut name);
        self.names.symbol(&name)
    }

    /// To XeTeX, the name of one character above 65,535 is as a longer one.
    #[inline]
    pub(crate) fn spelling(&self, symbol: Symbol) -> Spelling {
        match symbol.fixed_spelling() {
            Spelling::Word(index) if self.dialect.is_xetex() => self.names.with_word(index, |name: &[u8]| match name {
                [ACTIVE_MARK, rest @ ..] => Spelling::Active(Encoding::Utf8.first(rest).unwrap_or_default().0),
                [_, _] | [_, _, _]
                    if let Some((character, length)) = Encoding::Utf8.first(name)
                        && length == name.len() =>
                {
                    Spelling::Single(character)
                }
                _ => Spelling::Word(index),
            }),
            spelling => spelling,
        }
    }
}
