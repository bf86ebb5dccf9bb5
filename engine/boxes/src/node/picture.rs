//! A figure, as XeTeX's `\XeTeXpicfile` and `\XeTeXpdffile` place it.

use quoin_persist::Persist;

use super::pdf::ImageBox;
use crate::Scaled;

/// The node has only the file's name. What reads the pages finds the file again.
#[derive(Clone, Debug, Default, PartialEq, Persist)]
#[non_exhaustive]
pub struct Picture {
    pub path: Box<[u8]>,
    /// Whether `\XeTeXpdffile` made it.
    pub is_pdf: bool,
    /// From 1, from the end if it is negative, and 0 if none was given.
    pub page: i32,
    pub page_box: Option<ImageBox>,
    /// From the figure's own big points to those of the page.
    pub matrix: [Scaled; 6],
    pub width: Scaled,
    pub height: Scaled,
}

impl Picture {
    /// The special that stands for it in an XDV file.
    pub fn special(&self) -> Vec<u8> {
        let page_box: &str = match self.page_box {
            None => "",
            Some(ImageBox::Crop) => "pagebox cropbox ",
            Some(ImageBox::Media) => "pagebox mediabox ",
            Some(ImageBox::Bleed) => "pagebox bleedbox ",
            Some(ImageBox::Art) => "pagebox artbox ",
            Some(ImageBox::Trim) => "pagebox trimbox ",
        };
        let [a, b, c, d, e, f] = self.matrix;
        let start: String = format!("pdf:image matrix {a} {b} {c} {d} {e} {f} page {} {page_box}(", self.page);
        [start.as_bytes(), &self.path, b")"].concat()
    }
}
