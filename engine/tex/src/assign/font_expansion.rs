//! `\pdffontexpand`, which lets the lines of a paragraph widen and narrow a font.

use quoin_boxes::{Font, FontId, Scaled};
use quoin_layout::fonts::{Expansion, ExpansionLimits, LoadedFont};

use super::fonts::{self, FontSize};
use crate::flow::Flow;
use crate::language::{FileName, Int, Symbol};
use crate::print::say_line;
use crate::scan::Scanner;

const SUBJECT: &str = "font expansion";

pub(crate) fn allow(scanner: &mut Scanner) -> Flow {
    let font: FontId = scanner.real_font(SUBJECT)?;
    scanner.equals()?;
    let mut limits: ExpansionLimits = scan_limits(scanner)?;
    if let Some(earlier) = scanner.env.fonts.get(font).expansion.as_deref().map(Expansion::limits) {
        return check_repeated(scanner, earlier, limits);
    }
    if scanner.env.int(Int::PdfOutput) <= 0 {
        if scanner.env.fonts.iter().all(|(_, other): (FontId, &LoadedFont)| other.expansion.is_none()) {
            tell(scanner, "Quoin does not expand fonts in DVI mode, so lines may break differently than with pdfTeX.");
        }
    } else if !limits.is_automatic {
        limits.stretch = limit_with_file(scanner, font, limits.stretch)?;
        limits.shrink = -limit_with_file(scanner, font, -limits.shrink)?;
        if limits.stretch != 0 || limits.shrink != 0 {
            tell(scanner, "Quoin scales this font as `autoexpand' does, and does not use its expanded files.");
        }
    }
    scanner.env.fonts.get_mut(font).allow_expansion(limits);
    if let Some(original) = scanner.env.fonts.get(font).original {
        pass_on(scanner.env.fonts.get_mut(original), limits);
    }
    Ok(())
}

/// A letterspaced font draws its original's glyphs, so pdfTeX gives that its limits too, in place of any it had.
fn pass_on(original: &mut LoadedFont, limits: ExpansionLimits) {
    let earlier: ExpansionLimits = original.expansion.as_deref().map(Expansion::limits).unwrap_or_default();
    let or = |new: i16, old: i16| if new == 0 { old } else { new };
    let (stretch, shrink): (i16, i16) = (or(limits.stretch, earlier.stretch), or(limits.shrink, earlier.shrink));
    original.allow_expansion(ExpansionLimits { stretch, shrink, ..limits });
}

fn tell(scanner: &mut Scanner, message: &str) {
    say_line!(scanner, message);
    scanner.job.out.end_line();
}

fn scan_limits(scanner: &mut Scanner) -> Flow<ExpansionLimits> {
    let mut up_to = |most: i16| -> Flow<i16> { Ok(scanner.int()?.clamp(0, most.into()) as i16) };
    let stretch: i16 = up_to(ExpansionLimits::MOST_STRETCH)?;
    let shrink: i16 = up_to(ExpansionLimits::MOST_SHRINK)?;
    let step: i16 = up_to(ExpansionLimits::MOST_STEP)?;
    if step == 0 {
        return scanner.pdftex_error(SUBJECT, "invalid step");
    }
    if stretch.max(shrink) < step {
        return scanner.pdftex_error(SUBJECT, "invalid limit(s)");
    }
    let is_automatic: bool = scanner.keyword("autoexpand")?;
    if is_automatic {
        scanner.optional_space()?;
    }
    Ok(ExpansionLimits { stretch: stretch / step * step, shrink: shrink / step * step, step, is_automatic })
}

/// A font's limits can be given again, but not changed.
fn check_repeated(scanner: &mut Scanner, earlier: ExpansionLimits, now: ExpansionLimits) -> Flow {
    let differences: [(bool, &str); 4] = [
        (earlier.step != now.step, "expansion step"),
        (earlier.stretch != now.stretch, "stretch limit"),
        (earlier.shrink != now.shrink, "shrink limit"),
        (earlier.is_automatic != now.is_automatic, "auto expansion value"),
    ];
    match differences.into_iter().find(|&(differs, _): &(bool, &str)| differs) {
        Some((_, what)) => scanner.pdftex_error(SUBJECT, &format!("font has been expanded with different {what}")),
        None => Ok(()),
    }
}

/// Without `autoexpand`, a limit needs a file such as `cmr10+20.tfm`. If that is missing, the limit is zero.
fn limit_with_file(scanner: &mut Scanner, font: FontId, limit: i16) -> Flow<i16> {
    if limit == 0 {
        return Ok(0);
    }
    let metrics: &Font = scanner.env.fonts.metrics(font);
    let size: Scaled = metrics.size();
    let name: FileName = FileName::new([metrics.name(), format!("{limit:+}").as_bytes()].concat());
    Ok(if fonts::read_metrics(scanner, Symbol::EMPTY, &name, FontSize::At(size))?.is_some() { limit } else { 0 })
}
