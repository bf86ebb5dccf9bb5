//! The list of formats, and the way to each one's writer.

use quoin_figures::FigureCache;
use quoin_scene::{Problem, RenderError, Scene, SceneSource};
use rustc_hash::FxHashSet;

use crate::{
    options::{ExportProgress, ExportTask, Exported, OutputOptions},
    pdf, postscript, region, svg,
};

/// A kind of file that scenes can be written as.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum OutputFormat {
    Pdf,
    PostScript,
    /// A file holds one page: the first of those that are chosen.
    Svg,
}

/// Writes files. It keeps what the files of a document's single pages have in common.
#[derive(Default)]
pub struct Exporter {
    anchors: svg::AnchorIndex,
}

impl Exporter {
    /// `scenes` is the whole document, since links and the outline reach across it.
    pub fn export(
        &mut self,
        format: OutputFormat,
        scenes: &mut dyn SceneSource,
        figures: &mut FigureCache,
        options: &OutputOptions,
        progress: ExportProgress,
    ) -> Result<Exported, RenderError> {
        let is_chosen = |index: &usize| options.pages.as_ref().is_none_or(|pages| pages.contains(&(index + 1)));
        let indices: Vec<usize> = (0..scenes.page_count()).filter(is_chosen).collect();
        if indices.is_empty() {
            return Err(RenderError::NoPages);
        }
        let region: Option<[f64; 4]> = options.region_pt.filter(|_| format != OutputFormat::PostScript);
        let mut part: Option<Vec<Scene>> =
            region.map(|it: [f64; 4]| vec![region::cut_out(scenes.scene(indices[0]), it)]);
        let task: ExportTask = match &mut part {
            Some(part) => ExportTask { scenes: part, indices: &[0], figures, options, progress },
            None => ExportTask { scenes, indices: &indices, figures, options, progress },
        };
        let mut exported: Exported = match format {
            OutputFormat::Pdf => pdf::export(task),
            OutputFormat::PostScript => postscript::export(task),
            OutputFormat::Svg => svg::export(task, &mut self.anchors),
        }?;
        let mut seen: FxHashSet<Problem> = FxHashSet::default();
        exported.problems.retain(|problem: &Problem| seen.insert(problem.clone()));
        Ok(exported)
    }
}
