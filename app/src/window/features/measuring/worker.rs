//! The threads that find a page's blocks, and that make a picture of a region.

use std::{ops::ControlFlow, path::PathBuf, sync::Arc};

use anyhow::Result;
use eframe::egui::ColorImage;
use quoin_boxes::units::POINTS_PER_INCH;
use quoin_live::{
    Fonts, PageSource, Paper, Severity, Snapshot,
    tree::{BoxRole, Item, Tree},
};
use quoin_render::{Image, OutputFormat, OutputOptions, PageRenderer};

use super::{Action, Block, Copied, CopyFormat};
use crate::window::{desktop::Desktop, document::Notice, mailbox::Mailbox};

const DPI: f64 = 300.0;
/// Along the longer side, for a region of a poster.
const MOST_PIXELS: f64 = 6000.0;

#[derive(Debug)]
pub enum Effect {
    FindBlocks(Arc<Snapshot>, usize),
    Copy(RegionCopy),
}

#[derive(Debug)]
pub struct RegionCopy {
    /// The document's.
    pub path: PathBuf,
    pub page: PageSource,
    /// The page's printed number.
    pub name: String,
    pub paper: Paper,
    pub rect_pt: [f64; 4],
    pub format: CopyFormat,
}

pub struct Worker {
    desktop: Arc<dyn Desktop>,
    mailbox: Mailbox<Action>,
}

impl Worker {
    pub fn new(desktop: Arc<dyn Desktop>, mailbox: Mailbox<Action>) -> Worker {
        Worker { desktop, mailbox }
    }

    pub fn run(&self, effect: Effect) {
        let desktop: Arc<dyn Desktop> = self.desktop.clone();
        let failed = |reason: String| {
            Action::Failed(Notice::new(Severity::Error, format!("The region was not copied: {reason}")))
        };
        match effect {
            Effect::FindBlocks(snapshot, page) => {
                self.mailbox
                    .spawn(move || Some(Action::Blocks(Arc::downgrade(&snapshot), page, blocks(&snapshot, page)?)));
            }
            Effect::Copy(region) => {
                self.mailbox.spawn_export(move || region.copy(&*desktop).map(Action::Copied), failed)
            }
        }
    }
}

/// A page whose output routine made no body has its whole box as one.
fn blocks(snapshot: &Snapshot, page: usize) -> Option<Vec<Block>> {
    let tree: Tree = Tree::traced(snapshot.pages.get(page)?.boxes.as_ref()?, &snapshot.sources);
    let block = |item: Item| {
        let role = item.role().filter(|it: &BoxRole| {
            matches!(it, BoxRole::Header | BoxRole::Body | BoxRole::Footer | BoxRole::MarginNote)
        });
        role.zip(item.rect_pt())
    };
    let mut blocks: Vec<Block> = tree.root().descend(|_| true).filter_map(|(_, item)| block(item)).collect();
    if blocks.iter().all(|(role, _)| *role != BoxRole::Body) {
        blocks.push((BoxRole::Body, tree.root().rect_pt()?));
    }
    Some(blocks)
}

impl RegionCopy {
    fn copy(&self, desktop: &dyn Desktop) -> Result<Copied> {
        let mut renderer: PageRenderer = PageRenderer::new(Fonts::new(&self.path));
        let mut options: OutputOptions = OutputOptions::default();
        options.region_pt = Some(self.rect_pt);
        let mut export = |format: OutputFormat| {
            renderer.export(format, std::slice::from_ref(&self.page), self.paper, &options, &mut |_| {
                ControlFlow::Continue(())
            })
        };
        Ok(match self.format {
            CopyFormat::Svg => Copied::Text(String::from_utf8(export(OutputFormat::Svg)?.bytes)?),
            CopyFormat::Pdf => {
                let page: String = self.name.replace(|it: char| !it.is_alphanumeric(), "-");
                let name: String = format!("{}-page-{page}.pdf", self.path.file_stem().unwrap_or_default().display());
                desktop.copy_as_file(&name, &export(OutputFormat::Pdf)?.bytes)?;
                Copied::File
            }
            CopyFormat::Png => {
                let dpi: f64 = DPI.min(MOST_PIXELS * POINTS_PER_INCH / self.rect_pt[2].max(self.rect_pt[3]));
                let image: Image = renderer.draw_region(&self.page, self.paper, self.rect_pt, dpi)?.image;
                Copied::Image(ColorImage::from_rgba_premultiplied(
                    [image.width(), image.height()].map(|it: u32| it as usize),
                    image.rgba(),
                ))
            }
        })
    }
}
