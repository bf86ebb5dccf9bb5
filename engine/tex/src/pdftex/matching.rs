//! `\pdfmatch` and `\pdflastmatch`.

use std::rc::Rc;

use super::regex::{self, Groups};
use super::{scan_natural, strings, warn};
use crate::machine::{Flow, Tex};
use crate::scan;
use crate::token::Symbol;

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Match {
    subject: Vec<u8>,
    groups: Groups,
}

/// 1 for a match, 0 for none, and -1 for a faulty pattern.
pub(super) fn search(tex: &mut Tex, owner: Symbol) -> Flow<i32> {
    const GROUPS_KEPT: usize = 10;
    let ignores_case = scan::keyword(tex, "icase")?;
    let kept = if scan::keyword(tex, "subcount")? { usize::try_from(scan::int(tex)?).ok() } else { None };
    let (pattern, subject) = (strings::scan(tex, owner)?, strings::scan(tex, owner)?);
    match regex::find(&pattern, &subject, ignores_case) {
        Ok(found) => {
            tex.pdf.last_match = found.map(|mut groups| {
                groups.truncate(kept.unwrap_or(GROUPS_KEPT));
                Rc::new(Match { subject, groups })
            });
            Ok(tex.pdf.last_match.is_some().into())
        }
        Err(fault) => {
            warn(tex, format!("\\pdfmatch: {fault}").as_bytes());
            Ok(-1)
        }
    }
}

pub(super) fn last(tex: &mut Tex) -> Flow<Vec<u8>> {
    let number = scan_natural(tex, "Bad match number", "Since I expected zero or a positive number,")?;
    let group = tex.pdf.last_match.as_ref().and_then(|found| {
        let range = found.groups.get(number)?.clone()?;
        Some([format!("{}->", range.start).as_bytes(), found.subject.get(range)?].concat())
    });
    Ok(group.unwrap_or_else(|| b"-1->".into()))
}
