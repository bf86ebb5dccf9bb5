//! Warns of photographs that a viewer would turn by their Exif tag. pdfTeX sets the pixels as they are stored.

use std::path::{Path, PathBuf};

use quoin_boxes::{Diagnostic, DiagnosticKind, Span};
use quoin_tex::{ImageFile, ImageRequest};
use quoin_texmf::name_to_path;
use rustc_hash::FxHashSet;

use crate::Sources;

/// One warning for each such file among the images of a pass.
pub(crate) fn unturned_photos<'a>(
    images: impl Iterator<Item = (&'a ImageRequest, &'a ImageFile)>,
    sources: &Sources,
) -> Vec<Diagnostic> {
    let mut seen: FxHashSet<&[u8]> = FxHashSet::default();
    let warning = |(request, image): (&ImageRequest, &ImageFile)| {
        let (change, angle): (&str, Option<i32>) = match quoin_figures::exif_orientation(&image.bytes)? {
            3 => ("turn it upside down", Some(180)),
            6 => ("turn it clockwise", Some(-90)),
            8 => ("turn it anticlockwise", Some(90)),
            2 | 4 | 5 | 7 => ("mirror it", None),
            _ => return None,
        };
        let name: PathBuf = name_to_path(&request.name);
        let message: String = format!(
            "{} has an EXIF orientation that tells viewers to {change}. pdflatex ignores that, so it is shown as stored",
            name.display()
        );
        let span: Span = mention(&name, sources).unwrap_or_default();
        let mut report: Diagnostic = Diagnostic::new(DiagnosticKind::PdfWarning, message, span);
        report.help.push("Save the picture upright with an image editor.".into());
        report.help.extend(angle.map(|angle: i32| format!("Or rotate it with \\includegraphics[angle={angle}].")));
        Some(report)
    };
    images.filter(|(request, _)| seen.insert(&request.name)).filter_map(warning).collect()
}

/// A figure may be named without its folder and its ending.
fn mention(figure: &Path, sources: &Sources) -> Option<Span> {
    let (name, stem) = (figure.file_name()?.display(), figure.file_stem()?.display());
    let spellings: [String; 3] = [format!("{name}}}"), format!("{{{stem}}}"), format!("/{stem}}}")];
    spellings.iter().find_map(|text: &String| quoin_advice::find_in_users_files(sources, text).next())
}
