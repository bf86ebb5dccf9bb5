//! `\mag`, which `true` lengths and the first page fix.

use super::scanner::Scanner;
use crate::flow::Flow;
use crate::language::Int;
use crate::show::text;
use crate::tokenize::{Raise, Tokenize};

pub(crate) const ILLEGAL_MAGNIFICATION: &str = "Illegal magnification has been changed to 1000";
pub(crate) const MAGNIFICATION_RANGE: &str = "The magnification ratio must be between 1 and 32768.";

impl Scanner<'_> {
    /// `\mag`, which from now on has to stay as it is (TeX §288).
    pub(crate) fn checked_magnification(&mut self) -> Flow<i32> {
        let wanted = self.env.int(Int::Mag);
        if let Some(settled) = self.job.magnification.filter(|&settled| settled != wanted) {
            let help = "I can handle only one magnification ratio per job. So I've\n\
                        reverted to the magnification you used earlier on this run.";
            let message = text!(self.env, "Incompatible magnification (", wanted, ");");
            let sequel: Vec<u8> = text!(self.env, " the previous value will be retained (", settled, ")");
            self.tokenizer().error_with_sequel(&message, &sequel, help)?;
            self.set_int(Int::Mag, settled, true);
        } else if !(1..=32768).contains(&wanted) {
            self.int_error(ILLEGAL_MAGNIFICATION, MAGNIFICATION_RANGE, wanted)?;
            self.set_int(Int::Mag, 1000, true);
        }
        Ok(*self.job.magnification.insert(self.env.int(Int::Mag)))
    }
}
