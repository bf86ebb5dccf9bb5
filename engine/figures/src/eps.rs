//! The comments in which an EPS file gives its size.

use kurbo::Rect;

use crate::error::FigureError;

/// Opens a file that holds a preview bitmap beside the PostScript.
const PREVIEW_SIGNATURE: &[u8] = b"\xc5\xd0\xd3\xc6";

/// Told by a file's first bytes. A printer's driver may have put a Ctrl-D or its escape sequences before the program.
pub fn is_postscript(start: &[u8]) -> bool {
    let is_for_printer: bool = start.starts_with(b"\x04") || start.starts_with(b"\x1b%");
    start.trim_ascii_start().starts_with(b"%!")
        || start.starts_with(PREVIEW_SIGNATURE)
        || is_for_printer && start.windows(4).any(|window: &[u8]| window == b"%!PS")
}

pub fn bounding_box(file: &[u8]) -> Result<Rect, FigureError> {
    comment(file, b"%%BoundingBox:").ok_or(FigureError::NoBoundingBox)
}

/// The figure as a PostScript file whose page is its `%%BoundingBox`, as epstopdf makes it. Ghostscript by itself
/// prefers the `%%HiResBoundingBox`, and crops only a file whose first line says that it is EPS.
pub fn eps_on_its_own_page(file: &[u8]) -> Result<Vec<u8>, FigureError> {
    let bounds: Rect = bounding_box(file)?;
    let (width, height): (f64, f64) = (bounds.width(), bounds.height());
    let start: String = format!(
        "%!PS\n<< /PageSize [{width} {height}] >> setpagedevice {} {} translate\n\
         userdict /showpage {{}} put userdict /setpagedevice {{pop}} put\n",
        -bounds.x0, -bounds.y0
    );
    Ok([start.as_bytes(), postscript(file), b"\nsystemdict /showpage get exec\n"].concat())
}

/// After `(atend)` the last line counts, since those before it belong to included figures.
fn comment(file: &[u8], key: &[u8]) -> Option<Rect> {
    let lines = postscript(file).split(|byte| matches!(byte, b'\n' | b'\r'));
    let mut values = lines.filter_map(|line| line.strip_prefix(key));
    rectangle(values.next()?).or_else(|| rectangle(values.next_back()?))
}

fn rectangle(text: &[u8]) -> Option<Rect> {
    let mut words = str::from_utf8(text).ok()?.split_whitespace();
    let mut next = || words.next()?.parse().ok().filter(|number: &f64| number.is_finite());
    Some(Rect::new(next()?, next()?, next()?, next()?).abs())
}

fn postscript(file: &[u8]) -> &[u8] {
    let section = || {
        let [start, length, ..] = file.strip_prefix(PREVIEW_SIGNATURE)?.as_chunks().0 else { return None };
        file.get(u32::from_le_bytes(*start) as usize..)?.get(..u32::from_le_bytes(*length) as usize)
    };
    section().unwrap_or(file)
}
