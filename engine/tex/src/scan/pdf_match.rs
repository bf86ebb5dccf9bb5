//! `\pdfmatch` and `\pdflastmatch`.

use std::rc::Rc;

use super::pdftex;
use super::scanner::Scanner;
use crate::flow::Flow;
use crate::language::Symbol;
use crate::regex;
use crate::state::RegexMatch;

/// 1 for a match, 0 for none, and -1 for a faulty pattern.
pub(super) fn search(scanner: &mut Scanner, owner: Symbol) -> Flow<i32> {
    const GROUPS_KEPT: usize = 10;
    let ignores_case = scanner.keyword("icase")?;
    let kept = if scanner.keyword("subcount")? { usize::try_from(scanner.int()?).ok() } else { None };
    let (pattern, subject) = (scanner.string(owner)?, scanner.string(owner)?);
    match regex::find(&pattern, &subject, ignores_case) {
        Ok(found) => {
            scanner.env.pdf.last_match = found.map(|mut groups| {
                groups.truncate(kept.unwrap_or(GROUPS_KEPT));
                Rc::new(RegexMatch { subject, groups })
            });
            Ok(scanner.env.pdf.last_match.is_some().into())
        }
        Err(fault) => {
            scanner.pdftex_warning(format!("\\pdfmatch: {fault}").as_bytes());
            Ok(-1)
        }
    }
}

pub(super) fn last(scanner: &mut Scanner) -> Flow<Vec<u8>> {
    let number = pdftex::scan_natural(scanner, "Bad match number", "Since I expected zero or a positive number,")?;
    let group = scanner.env.pdf.last_match.as_ref().and_then(|found| {
        let range = found.groups.get(number)?.clone()?;
        Some([format!("{}->", range.start).as_bytes(), found.subject.get(range)?].concat())
    });
    Ok(group.unwrap_or_else(|| b"-1->".into()))
}
