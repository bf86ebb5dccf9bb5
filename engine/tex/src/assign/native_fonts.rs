//! XeTeX's `\font`, whose name is that of a TFM file or of a native font.
//!
//! A name in quotes is tried as a native font first, and any other as a TFM file first.

use std::sync::Arc;

use quoin_boxes::{Diagnostic, DiagnosticKind, Font, FontId};
use quoin_layout::fonts::LoadedFont;
use quoin_shaping::{FontRequest, FoundFace, Mapping, NativeFont};

use super::fonts;
use super::fonts::FontSize;
use crate::flow::Flow;
use crate::host::{FileKind, FontQuery, InputFile};
use crate::language::{FileName, Int, Symbol};
use crate::print::{Print, say_line};
use crate::scan::Scanner;

const NOT_FOUND: &str = "Metric (TFM) file or installed font not found";

/// A font that is not yet in the table.
struct Found {
    metrics: Font,
    path: Vec<u8>,
    /// That of a TFM font.
    mapping: Option<Mapping>,
}

/// In XeTeX's words, and then in the host's.
type Failure = (&'static str, String);

/// Gives `\nullfont` if the font cannot be had.
pub(super) fn load(
    scanner: &mut Scanner,
    symbol: Symbol,
    name: &FileName,
    is_quoted: bool,
    size: FontSize,
) -> Flow<FontId> {
    let typed: String = String::from_utf8_lossy(name.as_bytes()).into_owned();
    trace(scanner, || match size {
        FontSize::At(size) => format!("Requested font \"{typed}\" at {size}pt"),
        FontSize::Scaled(factor) => format!("Requested font \"{typed}\" scaled {factor}"),
    });
    let subject: Vec<u8> = fonts::describe(scanner, symbol, name, size);
    match find(scanner, &typed, is_quoted, size) {
        Ok(found) => {
            trace(scanner, || format!(" -> {}", String::from_utf8_lossy(&found.path)));
            add(scanner, found, &subject)
        }
        Err((problem, cause)) => {
            if scanner.env.int(Int::SuppressFontNotFoundError) == 0 {
                fonts::not_loadable(scanner, &subject, problem, &cause)?;
            } else {
                // A package that hides the error may raise one of its own, and cannot know the cause.
                let message: String = format!("Font not loadable: {}", without_features(&typed));
                let mut remark: Diagnostic = Diagnostic::new(DiagnosticKind::Message, message, scanner.input.origin);
                remark.help.push(cause);
                scanner.host.remark(remark);
            }
            trace(scanner, || " -> font not found, using \"nullfont\"".into());
            Ok(FontId::NULL)
        }
    }
}

fn find(scanner: &mut Scanner, name: &str, is_quoted: bool, size: FontSize) -> Result<Found, Failure> {
    if is_quoted {
        return find_native(scanner, name, size).or_else(|native: Failure| match find_tfm(scanner, name, size) {
            Err((problem, _)) if problem != fonts::BAD_METRICS => Err(native),
            tfm => tfm,
        });
    }
    match find_tfm(scanner, name, size) {
        Err((problem, _)) if problem != fonts::BAD_METRICS => find_native(scanner, name, size),
        tfm => tfm,
    }
}

fn find_native(scanner: &mut Scanner, name: &str, size: FontSize) -> Result<Found, Failure> {
    let size: quoin_shaping::FontSize = match size {
        FontSize::At(size) => quoin_shaping::FontSize::At(size.0),
        FontSize::Scaled(factor) => quoin_shaping::FontSize::Scaled(factor),
    };
    let query: FontQuery = FontQuery { name: without_features(name), size };
    let face: FoundFace = scanner.host.find_font(&query).map_err(|cause| (NOT_FOUND, cause.0))?;
    let (request, path): (FontRequest, String) = (FontRequest::parse(name), face.path.clone());
    let mapping: Option<Mapping> = read_mapping(scanner, &request, name, Mapping::suits_native_font);
    let font: NativeFont = NativeFont::load(face, &request, size, mapping)
        .map_err(|cause| (NOT_FOUND, format!("the font file {path} cannot be used: {cause}")))?;
    for feature in font.unknown_features() {
        scanner.trace(false, |scanner: &mut Scanner| {
            say_line!(scanner, "Unknown feature `", feature, "' in font `", name, "'.")
        });
    }
    Ok(Found { metrics: Font::from_native(Arc::new(font)), path: path.into(), mapping: None })
}

/// The colon before the features comes after the brackets, if there are any.
fn without_features(name: &str) -> &str {
    let start: usize = if name.starts_with('[') { name.find(']').unwrap_or(name.len()) } else { 0 };
    &name[..name[start..].find(':').map_or(name.len(), |colon: usize| start + colon)]
}

fn find_tfm(scanner: &mut Scanner, name: &str, size: FontSize) -> Result<Found, Failure> {
    let file: &str = name.split_once(":mapping=").map_or(name, |(file, _)| file);
    // A host may try to make a TFM file that it lacks, which is in vain for such a name.
    if file.contains(['[', ':']) {
        return Err((NOT_FOUND, String::new()));
    }
    let (metrics, path): (Font, Vec<u8>) = fonts::find_metrics(scanner, &FileName::new(file.into()), size)?;
    Ok(Found {
        metrics,
        path,
        mapping: read_mapping(scanner, &FontRequest::parse(name), name, Mapping::suits_tfm_font),
    })
}

fn read_mapping(
    scanner: &mut Scanner,
    request: &FontRequest,
    font: &str,
    suits: fn(&Mapping) -> bool,
) -> Option<Mapping> {
    let name: String = format!("{}.tec", request.mapping_name()?);
    let file: Option<InputFile> = scanner.host.read(name.as_bytes(), FileKind::FontMapping).ok();
    let lines: &[&str] = match file.map(|file: InputFile| Mapping::parse(file.bytes).ok().filter(suits)) {
        Some(Some(mapping)) => return Some(mapping),
        Some(None) => &["not usable;", "bad mapping file or incorrect mapping type."],
        None => &["not found."],
    };
    let first: String = format!("Font mapping `{name}' for font `{font}' {}", lines[0]);
    let lines: Vec<&str> = [&[first.as_str()], &lines[1..]].concat();
    let mut diagnostic: Diagnostic =
        Diagnostic::new(DiagnosticKind::MissingCharacter, lines.join(" "), scanner.input.origin);
    diagnostic.log.start = scanner.job.out.log_position();
    scanner.trace(false, |scanner: &mut Scanner| lines.iter().for_each(|line: &&str| say_line!(scanner, line)));
    diagnostic.log.end = scanner.job.out.log_position();
    scanner.host.report(diagnostic);
    None
}

/// A native font may turn out to be loaded already, under its full name.
fn add(scanner: &mut Scanner, Found { metrics, mapping, .. }: Found, subject: &[u8]) -> Flow<FontId> {
    if metrics.native().is_some() {
        let is_same =
            |font: &Font| font.native().is_some() && (font.name(), font.size()) == (metrics.name(), metrics.size());
        if let Some((known, _)) =
            scanner.env.fonts.iter().find(|(_, font): &(FontId, &LoadedFont)| is_same(&font.metrics))
        {
            return Ok(known);
        }
    }
    let font: FontId = fonts::add_if_room(scanner, metrics, subject)?;
    if font != FontId::NULL && mapping.is_some() {
        scanner.env.fonts.get_mut(font).mapping = mapping;
    }
    Ok(font)
}

fn trace(scanner: &mut Scanner, line: impl FnOnce() -> String) {
    if scanner.env.int(Int::XetexTracingFonts) > 0 {
        scanner.trace(false, |scanner: &mut Scanner| say_line!(scanner, line()));
    }
}
