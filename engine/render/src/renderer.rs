//! Makes the scene of a page, and hands it to the crate that does what is asked.

use std::hash::{DefaultHasher, Hash, Hasher};

use quoin_compose::{Composer, PageSource, RealMark, SceneContents};
use quoin_draw::{Drawing, Image, PixelRect, Rasterizer};
use quoin_dvi::{Page, Paper};
use quoin_export::{ExportProgress, Exported, Exporter, OutputFormat, OutputOptions};
use quoin_figures::FigureCache;
use quoin_scene::{FontFiles, Navigation, Object, PageText, Problem, RenderError, units::POINTS_PER_INCH};

use crate::shared_files::SharedFiles;

/// How far beyond the paper a drawing can be shown: three long sides of A3.
const OVERHANG_BIG_POINTS: f64 = 3600.0;

/// Draws pages, keeping fonts, glyphs and figures from one to the next. It can be moved to another thread.
///
/// A `paper` is that of the document's DVI pages. A page of PDF mode has its own.
pub struct PageRenderer {
    composer: Composer,
    figures: FigureCache,
    rasterizer: Rasterizer,
    exporter: Exporter,
}

impl PageRenderer {
    /// `files` finds both fonts and figures.
    pub fn new(files: impl FontFiles + 'static) -> PageRenderer {
        let files: SharedFiles = SharedFiles::new(files);
        PageRenderer {
            composer: Composer::new(Box::new(files.clone())),
            figures: FigureCache::new(Box::new(files)),
            rasterizer: Rasterizer::default(),
            exporter: Exporter::default(),
        }
    }

    /// Makes the next drawing look for its font files again, missing ones too.
    pub fn forget_fonts(&mut self) {
        self.composer.forget_fonts();
        self.rasterizer.clear();
        self.figures.forget_failures();
    }

    /// Wipes an image now for the next drawing of the same part, which then need not wait for fresh memory.
    pub fn recycle(&mut self, image: Image) {
        self.rasterizer.recycle(image);
    }

    /// Draws the whole sheet, whose size is [`PixelRect::of_paper`].
    pub fn draw(&mut self, page: &PageSource, paper: Paper, dpi: f64) -> Result<Drawing, RenderError> {
        self.draw_part(page, paper, PixelRect::of_paper(page.paper(paper), dpi)?, dpi)
    }

    /// Like [`draw`](Self::draw), but a page of PDF mode or XDV is cut to its `/CropBox` and turned by its `/Rotate`, as a viewer
    /// would show it. The drawing's `pictures` are in the sheet's own pixels.
    pub fn draw_as_viewed(&mut self, page: &PageSource, paper: Paper, dpi: f64) -> Result<Drawing, RenderError> {
        if !page.is_for_pdf() {
            return self.draw(page, paper, dpi);
        }
        let (navigation, paper): (Navigation, Paper) = (self.navigation(page, paper), page.paper(paper));
        let sheet: PixelRect = PixelRect::of_paper(paper, dpi)?;
        let crop: Option<PixelRect> = navigation.page_entries.get("CropBox").and_then(|it| cropped(sheet, it, dpi));
        let mut drawing: Drawing = self.draw_part(page, paper, crop.unwrap_or(sheet), dpi)?;
        drawing.image = drawing.image.turned(navigation.rotation);
        Ok(drawing)
    }

    /// Draws left, top, width and height of the sheet, in TeX points, turned as a viewer would turn the page.
    pub fn draw_region(
        &mut self,
        page: &PageSource,
        paper: Paper,
        region_pt: [f64; 4],
        dpi: f64,
    ) -> Result<Drawing, RenderError> {
        let [x, y, width, height]: [u32; 4] = region_pt.map(|pt: f64| (pt * dpi / POINTS_PER_INCH).round() as u32);
        let rect: PixelRect = PixelRect { x, y, width: width.max(1), height: height.max(1) };
        let mut drawing: Drawing = self.draw_part(page, paper, rect, dpi)?;
        drawing.image = drawing.image.turned(self.navigation(page, paper).rotation);
        Ok(drawing)
    }

    /// Draws a part of the sheet. Neighbouring parts join without a seam.
    pub fn draw_part(
        &mut self,
        page: &PageSource,
        paper: Paper,
        rect: PixelRect,
        dpi: f64,
    ) -> Result<Drawing, RenderError> {
        self.draw_part_from(page, paper, None, rect, dpi)
    }

    /// The same, but with a `corner` it also shows what runs off the paper, and pixels are counted from there.
    pub fn draw_part_from(
        &mut self,
        page: &PageSource,
        paper: Paper,
        corner: Option<[i32; 2]>,
        rect: PixelRect,
        dpi: f64,
    ) -> Result<Drawing, RenderError> {
        let mut key: DefaultHasher = DefaultHasher::new();
        let paper: Paper = page.paper(paper);
        (page.content_hash(), paper.width_pt.to_bits(), paper.height_pt.to_bits(), corner.is_some()).hash(&mut key);
        let scene = || {
            let mut scene: quoin_scene::Scene = self.composer.scene(page, paper, SceneContents::Visible);
            scene.overhang = corner.map_or(0.0, |_| OVERHANG_BIG_POINTS);
            scene
        };
        self.rasterizer.draw_from(key.finish(), scene, &mut self.figures, corner.unwrap_or_default(), rect, dpi)
    }

    /// Writes a file. `pages` is the whole document, since links and the outline reach across it. `progress` is told
    /// after each page how many are done, and can break off with [`RenderError::Cancelled`].
    pub fn export(
        &mut self,
        format: OutputFormat,
        pages: &[PageSource],
        paper: Paper,
        options: &OutputOptions,
        progress: ExportProgress,
    ) -> Result<Exported, RenderError> {
        self.exporter.export(format, &mut self.composer.document(pages, paper), &mut self.figures, options, progress)
    }

    /// Shows `visit` all that is on the page, in order, with virtual fonts expanded. Returns what is missing.
    pub(crate) fn marks(&mut self, page: &Page, visit: impl FnMut(RealMark<'_>)) -> Vec<Problem> {
        self.composer.marks(page, visit)
    }

    /// What is missing from the page, but for its figures.
    pub fn problems(&mut self, page: &PageSource) -> Vec<Problem> {
        self.composer.scene(page, Paper::default(), SceneContents::Visible).problems
    }

    /// The page's links, anchors and outline entries.
    pub fn navigation(&mut self, page: &PageSource, paper: Paper) -> Navigation {
        self.composer.navigation(page, paper)
    }

    /// The page's words and lines.
    pub fn text(&mut self, page: &PageSource) -> PageText {
        // Text is placed from the top left corner, so the paper makes no difference.
        PageText::of(&self.composer.scene(page, Paper::default(), SceneContents::Text))
    }
}

/// The part of a sheet within a PDF rectangle, unless that is empty or no rectangle.
fn cropped(sheet: PixelRect, rectangle: &Object, dpi: f64) -> Option<PixelRect> {
    let Object::Array(numbers) = rectangle else { return None };
    let pixel = |index: usize, most: u32| Some(((numbers.get(index)?.number()? * dpi / 72.0).round() as u32).min(most));
    let [left, right]: [u32; 2] = [pixel(0, sheet.width)?, pixel(2, sheet.width)?];
    let [bottom, top]: [u32; 2] = [pixel(1, sheet.height)?, pixel(3, sheet.height)?];
    let (x, y): (u32, u32) = (left.min(right), sheet.height - top.max(bottom));
    (left != right && top != bottom).then(|| PixelRect {
        x,
        y,
        width: left.abs_diff(right),
        height: top.abs_diff(bottom),
    })
}
