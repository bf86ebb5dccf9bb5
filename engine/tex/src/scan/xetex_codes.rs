//! Math characters, delimiters and classes in XeTeX's notations.

use super::numbers::bounded;
use super::scanner::Scanner;
use crate::flow::Flow;
use crate::language::{CodeTable, LAST_UNICODE, MathCode, Notation, TokenList, UNICODE_DELIMITER, class};
use crate::tokenize::Raise;

const CHANGED_TO_ZERO: &str = "I changed this one to zero.";

impl Scanner<'_> {
    pub(crate) fn math_code(&mut self, notation: Notation) -> Flow<MathCode> {
        match notation {
            Notation::Classic => Ok(MathCode::from_classic(self.math_char()?.into())),
            Notation::Parts => {
                let class: i32 =
                    bounded(self, 7, "Bad math class", "Since I expected to read a number between 0 and 7,")?;
                Ok(MathCode::new(class as u8, self.family()?, self.char_code()?))
            }
            Notation::Number => math_code_number(self),
        }
    }

    /// A family and a character, as a `\delcode`.
    pub(crate) fn unicode_delimiter(&mut self) -> Flow<i32> {
        Ok(UNICODE_DELIMITER + (i32::from(self.family()?) << 21) + self.char_code()? as i32)
    }

    pub(crate) fn char_class(&mut self) -> Flow<u32> {
        Ok(
            bounded(
                self,
                class::IGNORED as i32,
                "Bad character class",
                "A character class must be between 0 and 4096.",
            )? as u32,
        )
    }

    /// The two classes after `\XeTeXinterchartoks`.
    pub(crate) fn class_pair(&mut self) -> Flow<u32> {
        let rule: &str = "A class for inter-character transitions must be between 0 and 4095.";
        let mut one = || bounded(self, class::IGNORED as i32, "Bad character class", rule).map(|it: i32| it as u32);
        Ok(class::pair(one()?, one()?))
    }

    pub(crate) fn stored_inter_char_tokens(&mut self) -> Flow<TokenList> {
        self.class_pair().map(|pair: u32| self.env.inter_char_tokens(pair).cloned().unwrap_or_default())
    }
}

fn math_code_number(scanner: &mut Scanner) -> Flow<MathCode> {
    let number: i32 = scanner.int()?;
    match MathCode(number as u32) {
        code if code.is_active() && code != MathCode::ACTIVE => {
            let help: &str = "Since I ignore class and family for active math chars,\nI changed this one to \"1FFFFF.";
            scanner.int_error("Bad active XeTeX math code", help, number).map(|()| MathCode::ACTIVE)
        }
        code if code.character() > LAST_UNICODE && !code.is_active() => {
            let help: String =
                format!("Since I expected a character number between 0 and \"10FFFF,\n{CHANGED_TO_ZERO}");
            scanner.int_error("Bad XeTeX math character code", &help, number).map(|()| MathCode(0))
        }
        code => Ok(code),
    }
}

/// The value of `\mathcode`, `\Umathcodenum` or one of their kind, for the character that comes next.
pub(super) fn read(scanner: &mut Scanner, table: CodeTable, notation: Notation) -> Flow<i32> {
    let character: u32 = scanner.char_code()?;
    let value: i32 = scanner.env.code(table, character);
    match (table, notation) {
        (_, Notation::Parts) => {
            let name: &str = if table == CodeTable::Math { "mathcode" } else { "delcode" };
            let help: String = format!(
                "\\U{name} is for setting a {name} from separate values;\nuse \\U{name}num to access them as single values."
            );
            scanner.error(format!("Can't use \\U{name} as a number (try \\U{name}num)"), &help).map(|()| 0)
        }
        (CodeTable::Math, Notation::Classic) => MathCode(value as u32).to_classic().map(Ok).unwrap_or_else(|| {
            let help: String = format!("A mathchar number must be between 0 and \"7FFF.\n{CHANGED_TO_ZERO}");
            scanner.int_error("Extended mathchar used as mathchar", &help, value).map(|()| 0)
        }),
        (CodeTable::Delimiter, Notation::Classic) if value >= UNICODE_DELIMITER => {
            let help: String = format!("A delimiter code must be between 0 and \"7FFFFFF.\n{CHANGED_TO_ZERO}");
            scanner.error("Extended delcode used as delcode", &help).map(|()| 0)
        }
        (CodeTable::SpaceFactor, _) => Ok(value & 0xFFFF),
        _ => Ok(value),
    }
}
