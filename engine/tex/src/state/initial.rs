//! What IniTeX knows before it has read anything.

use quoin_boxes::{FontId, Scaled};
use quoin_layout::math::Side;

use super::names::Names;
use super::{Binding, Environment};
use crate::language::{
    Branch, Category, CodeTable, Command, Dialect, Dimen, Int, Kind, MathCode, Prefixes, Symbol, Token, primitives,
};

impl Environment {
    pub(crate) fn initial(dialect: Dialect) -> Self {
        let mut env = Self::blank(Names::with_capacity(2048));
        env.dialect = dialect;
        for (name, command) in primitives::all(dialect) {
            env.assign(Binding::Meaning(env.names.symbol(name.as_bytes()), command, None), true);
        }
        env.define_frozen();
        (0..=u8::MAX).for_each(|code| env.initialize_codes(code));
        let ints = [(Int::Mag, 1000), (Int::Tolerance, 10_000), (Int::HangAfter, 1), (Int::MaxDeadCycles, 25)];
        for (parameter, value) in ints.into_iter().chain([(Int::EscapeChar, 92), (Int::EndLineChar, 13)]) {
            env.assign(Binding::Int(parameter.into(), value), true);
        }
        if dialect.is_pdftex() {
            env.initialize_pdftex();
        }
        if dialect.is_modern() {
            env.assign(Binding::Int(Int::ShowStream.into(), -1), true);
        }
        if dialect.is_xetex() {
            env.assign(Binding::Int(Int::HyphenatableLength.into(), 63), true);
            env.hyphenation.use_unicode();
        }
        env
    }

    fn initialize_pdftex(&mut self) {
        use Dimen::*;
        let (inch, ignored) = (4_736_287, -1000 << 16);
        let lines = [PdfIgnored, PdfEachLineHeight, PdfEachLineDepth, PdfFirstLineHeight, PdfLastLineDepth];
        let lengths = [(PdfHOrigin, inch), (PdfVOrigin, inch), (PdfPixel, 65_782)];
        for (parameter, value) in lengths.into_iter().chain(lines.map(|parameter| (parameter, ignored))) {
            self.assign(Binding::Dimen(parameter.into(), Scaled(value)), true);
        }
        for (parameter, value) in [
            (Int::PdfCompressLevel, 9),
            (Int::PdfDecimalDigits, 3),
            (Int::PdfImageResolution, 72),
            (Int::PdfMajorVersion, 1),
            (Int::PdfMinorVersion, 4),
            (Int::PdfGamma, 1000),
            (Int::PdfImageGamma, 2200),
            (Int::PdfImageHiColor, 1),
        ] {
            self.assign(Binding::Int(parameter.into(), value), true);
        }
        let alias = self.names.symbol(b"pdfoptionpdfminorversion");
        self.assign(Binding::Meaning(alias, Command::Variable(Kind::Int, Int::PdfMinorVersion.into()), None), true);
    }

    /// Takes away the primitives that this revision of pdfTeX 1.40 does not have, since packages ask which there are.
    pub(crate) fn keep_primitives_of(&mut self, revision: u16) {
        let is_pdftex: bool = self.dialect.is_pdftex();
        for (name, _) in primitives::LATER_THAN_24.into_iter().filter(|&(_, first)| is_pdftex && first > revision) {
            let symbol: Symbol = self.names.symbol(name.as_bytes());
            if primitives::name(self.dialect, self.command(symbol)) == Some(name) {
                self.assign(Binding::Meaning(symbol, Command::Undefined, None), true);
            }
        }
    }

    /// Defines the symbols that the engine itself inserts.
    pub(crate) fn define_frozen(&mut self) {
        for (symbol, command) in [
            (Symbol::CR, Command::Cr),
            (Symbol::END_GROUP, Command::EndGroup),
            (Symbol::RIGHT, Command::Fence(Side::Right)),
            (Symbol::FI, Command::Branch(Branch::Fi)),
            (Symbol::END_TEMPLATE, Command::EndTemplate),
            (Symbol::END_CELL, Command::EndCell),
            (Symbol::RELAX, Command::Relax),
            (Symbol::SHIELD, Command::Shield),
            (Symbol::font(FontId::NULL), Command::SelectFont(FontId::NULL)),
        ] {
            self.assign(Binding::Meaning(symbol, command, None), true);
        }
        let stopper = Command::OuterMacro(Prefixes::OUTER);
        self.assign(Binding::Meaning(Symbol::END_WRITE, stopper, Some([Token::ARROW].into())), true);
    }

    fn initialize_codes(&mut self, code: u8) {
        let (category, math_class) = match code {
            b'a'..=b'z' | b'A'..=b'Z' => (Category::Letter, 0x7100),
            b'0'..=b'9' => (Category::Other, 0x7000),
            b'\\' => (Category::Escape, 0),
            b'%' => (Category::Comment, 0),
            b' ' => (Category::Space, 0),
            b'\r' => (Category::EndOfLine, 0),
            0 => (Category::Ignored, 0),
            127 => (Category::Invalid, 0),
            _ => (Category::Other, 0),
        };
        let if_letter = |changed: u8| if code.is_ascii_alphabetic() { i32::from(changed) } else { 0 };
        let math: i32 = math_class + i32::from(code);
        for (table, value) in [
            (CodeTable::Category, category as i32),
            (CodeTable::Math, if self.dialect.is_xetex() { MathCode::from_classic(math).0 as i32 } else { math }),
            (CodeTable::Lowercase, if_letter(code.to_ascii_lowercase())),
            (CodeTable::Uppercase, if_letter(code.to_ascii_uppercase())),
            (CodeTable::SpaceFactor, if code.is_ascii_uppercase() { 999 } else { 1000 }),
            (CodeTable::Delimiter, if code == b'.' { 0 } else { -1 }),
        ] {
            self.assign(Binding::Code(table, code.into(), value), true);
        }
    }
}
