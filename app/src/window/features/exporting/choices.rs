//! What the export dialog asks for.

use std::path::{Path, PathBuf};

use crate::window::{desktop::SuggestedFile, document::DocumentView};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum FileFormat {
    Pdf,
    PostScript,
    Svg,
    Png,
    Dvi,
}

impl FileFormat {
    pub const ALL: [FileFormat; 5] =
        [FileFormat::Pdf, FileFormat::PostScript, FileFormat::Svg, FileFormat::Png, FileFormat::Dvi];

    /// Pages of PDF mode have no DVI file, and nor have XeTeX's.
    pub fn suits(self, view: DocumentView) -> bool {
        self != FileFormat::Dvi
            || view.document.finished().is_some_and(|snapshot| {
                !snapshot.dvi.is_empty() && !snapshot.pages.first().is_some_and(|page| page.dvi.is_xdv())
            })
    }

    pub fn name(self) -> &'static str {
        match self {
            FileFormat::Pdf => "PDF",
            FileFormat::PostScript => "PostScript",
            FileFormat::Svg => "SVG",
            FileFormat::Png => "PNG",
            FileFormat::Dvi => "DVI",
        }
    }

    pub fn extension(self) -> &'static str {
        match self {
            FileFormat::Pdf => "pdf",
            FileFormat::PostScript => "ps",
            FileFormat::Svg => "svg",
            FileFormat::Png => "png",
            FileFormat::Dvi => "dvi",
        }
    }

    pub fn holds_one_page(self) -> bool {
        matches!(self, FileFormat::Svg | FileFormat::Png)
    }

    /// `path`, with this format's ending added unless it has it.
    pub fn ended(self, path: &Path) -> PathBuf {
        let has_ending = path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case(self.extension()));
        if has_ending { path.to_owned() } else { path.with_added_extension(self.extension()) }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct ExportChoices {
    pub format: FileFormat,
    /// As typed. Blank for all.
    pub pages: String,
    pub dpi: u32,
}

impl Default for ExportChoices {
    fn default() -> ExportChoices {
        ExportChoices { format: FileFormat::Pdf, pages: String::new(), dpi: 144 }
    }
}

impl ExportChoices {
    /// Beside the document. A part of it gets another name than the whole.
    pub fn suggest(&self, document: &Path, numbers: &[usize], count: usize) -> SuggestedFile {
        let extension = self.format.extension();
        let suffix = match numbers {
            [number] if count > 1 => format!("-{number}"),
            [_, _, ..] if self.format.holds_one_page() => "-%d".to_owned(),
            _ if numbers.len() < count => "-part".to_owned(),
            _ if document.with_extension(extension) == document => "-copy".to_owned(),
            _ => String::new(),
        };
        SuggestedFile { path: renamed(document, &suffix, extension), type_name: self.format.name(), extension }
    }
}

pub fn renamed(path: &Path, suffix: &str, extension: &str) -> PathBuf {
    let mut name = path.file_stem().unwrap_or_default().to_owned();
    name.push(format!("{suffix}.{extension}"));
    path.with_file_name(name)
}
