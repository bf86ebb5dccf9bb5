//! The specials of LaTeX's dvips drivers. PostScript is not run: the few phrases that those drivers write are known.

use kurbo::{Affine, Point, Rect};
use quoin_scene::{Dictionary, FigurePlacement, FigureUse, Object};

use super::{
    dvipdfmx::place_figure,
    interpreter::{SpecialError, SpecialInterpreter, SpecialResult},
    placement::rect,
};
use crate::actions;
use crate::syntax::{PdfToken, Reason, SpecialParser, decode_text, pairs};

/// `#` stands for a number.
const ROTATE: &str = "gsave currentpoint currentpoint translate # neg rotate neg exch neg exch translate";
const END_ROTATE: &str = "currentpoint grestore moveto";
const SCALE: &str = "currentpoint currentpoint translate # # scale neg exch neg exch translate";
const END_SCALE: &str = "currentpoint currentpoint translate # # div # # div scale neg exch neg exch translate";
/// In big points, as hyperref has it.
const LINK_MARGIN: f64 = 1.0;

#[derive(Default)]
pub struct DvipsState {
    /// Where hyperref's `H.S` and `H.R` were, on paper.
    corners: [Point; 2],
    /// How many children each open outline entry still awaits.
    awaited: Vec<usize>,
    /// Where the `bookmark` package has written the outline.
    pub outline_file: Option<String>,
}

pub fn run_postscript(page: &mut SpecialInterpreter, code: &[u8]) -> SpecialResult {
    let code = code.trim_ascii();
    let inner = code.strip_prefix(b"SDict begin").and_then(|code| code.strip_suffix(b"end"));
    let code = inner.unwrap_or(code).trim_ascii();
    if let Some(mark) = code.strip_suffix(b"pdfmark").and_then(|code| code.strip_prefix(b"[")) {
        return pdfmark(page, &mut SpecialParser::postscript(mark));
    }
    let here = page.here_on_paper();
    if let Some([degrees]) = phrase(code, ROTATE) {
        page.parts.begin_group();
        page.transform_about_here(Affine::rotate(degrees.to_radians()));
    } else if let Some([across, up]) = phrase(code, SCALE) {
        page.parts.begin_group();
        page.transform_about_here(Affine::scale_non_uniform(across, up));
    } else if phrase::<0>(code, END_ROTATE).is_some() || phrase::<4>(code, END_SCALE).is_some() {
        page.parts.end_group();
    } else if code == b"H.S" {
        page.dvips.corners[0] = here;
    } else if code == b"H.R" {
        page.dvips.corners[1] = here;
    } else if let Some([leading]) = phrase(code, "# H.A").or_else(|| phrase(code, "# H.L")) {
        page.dvips.corners[1] = here + (0.0, leading - 2.0);
    } else if !code.is_empty() && !code.starts_with(b"/product where") {
        return Err(SpecialError::Unknown);
    }
    Ok(())
}

fn phrase<const N: usize>(code: &[u8], pattern: &str) -> Option<[f64; N]> {
    let (mut parser, mut numbers) = (SpecialParser::new(code), Vec::new());
    for word in pattern.split(' ') {
        match word {
            "#" => numbers.push(parser.number().ok()?),
            _ => parser.skip(word).then_some(())?,
        }
    }
    numbers.try_into().ok().filter(|_| parser.rest().is_empty())
}

/// Reads on from the opening bracket, to the end or to `pdfmark`.
fn pdfmark(page: &mut SpecialInterpreter, parser: &mut SpecialParser) -> SpecialResult {
    let (mut items, mut subject) = (Vec::new(), "");
    while let Some(token) = parser.token()?.filter(|token| *token != PdfToken::Word("pdfmark")) {
        match token {
            PdfToken::Object(object) => items.push(object),
            PdfToken::Word("ThisPage") => subject = "thispage",
            PdfToken::Word("Catalog") => subject = "catalog",
            PdfToken::Word(_) => {}
        }
    }
    let Some(Object::Name(kind)) = items.pop() else { return Err(SpecialError::Unknown) };
    match (kind.as_str(), &items[..]) {
        ("PUT", [Object::Dictionary(entries)]) => page.annotations.put(subject, entries),
        ("DOCINFO", _) => page.annotations.put("docinfo", &pairs(items)?),
        ("DOCVIEW", _) => page.annotations.put("catalog", &pairs(items)?),
        ("OUT", _) => outline_entry(page, &pairs(items)?),
        ("DEST", _) => {
            let name = pairs(items)?.get("Dest").and_then(actions::text).ok_or("the anchor has no name")?;
            page.annotations.add_anchor_at(name, Point::new(page.dvips.corners[0].x, page.dvips.corners[1].y));
        }
        ("ANN" | "LNK", _) => {
            let mut entries = pairs(items)?;
            if let Some(colour) = entries.remove("Color") {
                entries.insert("C".into(), colour);
            }
            let area = Rect::from_points(page.dvips.corners[0], page.dvips.corners[1]);
            page.annotations.add_annotation(&entries, area.inflate(LINK_MARGIN, LINK_MARGIN))?;
        }
        ("PUT" | "OBJ" | "CLOSE" | "PAGE" | "PAGES", _) => {}
        _ => return Err(SpecialError::Unknown),
    }
    Ok(())
}

/// A pdfmark tells how many children an entry has, and not its level.
fn outline_entry(page: &mut SpecialInterpreter, entries: &Dictionary) {
    let count = entries.get("Count").and_then(Object::number).unwrap_or(0.0);
    let awaited = &mut page.dvips.awaited;
    while awaited.pop_if(|children| *children == 0).is_some() {}
    if let Some(children) = awaited.last_mut() {
        *children -= 1;
    }
    awaited.push(count.abs() as usize);
    page.annotations.add_outline_entry(awaited.len() as i32, count > 0.0, entries);
}

/// Each entry of the file begins a line.
pub fn read_outline(page: &mut SpecialInterpreter, file: &[u8]) -> SpecialResult {
    let mut parser = SpecialParser::postscript(file);
    while !parser.rest().is_empty() {
        if parser.skip("[") {
            pdfmark(page, &mut parser)?;
        } else {
            parser.take_while(|byte| byte != b'\n');
        }
    }
    Ok(())
}

/// `PSfile`.
pub fn include_file(page: &mut SpecialInterpreter, parser: &mut SpecialParser) -> SpecialResult {
    parser.skip("=");
    let is_quoted = parser.skip("\"");
    let name =
        decode_text(parser.take_while(|byte| if is_quoted { byte != b'"' } else { !byte.is_ascii_whitespace() }));
    parser.skip("\"");
    if name.starts_with('`') {
        return Err("commands are never run".into());
    } else if name.ends_with(".out.ps") && parser.rest().is_empty() {
        page.dvips.outline_file = Some(name);
    } else {
        let placement: FigurePlacement = file_placement(parser)?;
        place_figure(page, FigureUse { file: page.carried_figure(&name), name, page: 1, page_box: None, placement });
    }
    Ok(())
}

fn file_placement(parser: &mut SpecialParser) -> Result<FigurePlacement, Reason> {
    let mut placement = FigurePlacement::default();
    let (mut edges, mut offset, mut percent, mut degrees) = ([0.0; 4], [0.0; 2], [100.0; 2], 0.0);
    while let Some(key) = parser.keyword() {
        let value = if parser.skip("=") { parser.number()? } else { 1.0 };
        match key {
            "llx" => edges[0] = value,
            "lly" => edges[1] = value,
            "urx" => edges[2] = value,
            "ury" => edges[3] = value,
            "rwi" => placement.width = Some(value / 10.0),
            "rhi" => placement.height = Some(value / 10.0),
            "hoffset" => offset[0] = value,
            "voffset" => offset[1] = value,
            "hscale" => percent[0] = value,
            "vscale" => percent[1] = value,
            "angle" => degrees = value,
            "clip" => placement.clips = value != 0.0,
            "hsize" | "vsize" => {}
            _ => return Err(format!("`{key}` is not a keyword")),
        }
    }
    placement.bounds = Some(rect(edges)).filter(|bounds| !bounds.is_zero_area());
    let scale = Affine::scale_non_uniform(percent[0] / 100.0, percent[1] / 100.0);
    placement.matrix = Affine::translate((offset[0], offset[1])) * scale * Affine::rotate(degrees.to_radians());
    Ok(placement)
}
