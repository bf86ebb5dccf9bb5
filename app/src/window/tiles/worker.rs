//! The thread that draws tiles.

use std::{
    collections::VecDeque,
    panic::{AssertUnwindSafe, catch_unwind},
    thread,
};

use crossbeam_channel::{Receiver, Sender};
use eframe::egui::{ColorImage, Context, TextureHandle, TextureOptions};
use quoin_boxes::units::POINTS_PER_INCH;
use quoin_dvi::Paper;
use quoin_render::{PageRenderer, PageSource, PixelRect, Problem, RenderError};

use super::{dark, grid::TileId};

/// A hidden window takes no tiles, and they must not pile up.
const MAX_PREFETCHED: usize = 64;
const DARKNESS_KEPT: usize = 256;
const SAMPLE_PIXELS: f64 = 128.0;

pub struct TileTask {
    pub id: TileId,
    pub page: PageSource,
}

pub enum TileOrder {
    /// All that the window lacks, the most urgent first. It replaces the last of its kind.
    Lacking {
        tasks: Vec<TileTask>,
        /// How many tiles the window had received. Later ones are on their way, and are not drawn again.
        received: usize,
    },
    /// What the next frame will lack. It comes before all else, and the window is woken once, after the last.
    Prefetch(Vec<TileTask>),
}

pub struct DrawnTile {
    pub id: TileId,
    /// None if it could not be drawn.
    pub texture: Option<TextureHandle>,
    pub problems: Vec<String>,
}

/// The thread ends when all senders are dropped.
pub fn spawn(renderer: PageRenderer, ctx: Context) -> (Sender<TileOrder>, Receiver<DrawnTile>) {
    let (orders, inbox) = crossbeam_channel::unbounded();
    let (outbox, drawn) = crossbeam_channel::unbounded();
    thread::spawn(move || {
        TileThread { renderer, ctx, fonts: 0, outbox, on_the_way: VecDeque::new(), darkness: VecDeque::new() }
            .serve(&inbox)
    });
    (orders, drawn)
}

struct TileThread {
    renderer: PageRenderer,
    ctx: Context,
    /// The generation of the font files that the renderer has read.
    fonts: u64,
    outbox: Sender<DrawnTile>,
    on_the_way: VecDeque<TileId>,
    /// Whether each of the latest pages is dark already, by its content.
    darkness: VecDeque<(u64, bool)>,
}

impl TileThread {
    fn serve(mut self, inbox: &Receiver<TileOrder>) {
        let (mut lacking, mut acknowledged) = (VecDeque::new(), 0);
        loop {
            match if lacking.is_empty() { inbox.recv().ok() } else { inbox.try_recv().ok() } {
                Some(TileOrder::Lacking { tasks, received }) => {
                    self.on_the_way.drain(..received - acknowledged);
                    (lacking, acknowledged) = (tasks.into(), received);
                }
                Some(TileOrder::Prefetch(tasks)) => {
                    let room = MAX_PREFETCHED.saturating_sub(self.on_the_way.len());
                    tasks.iter().take(room).for_each(|task| _ = self.deliver(task));
                    self.ctx.request_repaint();
                }
                None => match lacking.pop_front() {
                    Some(task) if self.deliver(&task) => self.ctx.request_repaint(),
                    Some(_) => {}
                    None => return,
                },
            }
        }
    }

    /// Says whether a tile was sent.
    fn deliver(&mut self, task: &TileTask) -> bool {
        if self.on_the_way.contains(&task.id) {
            return false;
        }
        self.on_the_way.push_back(task.id);
        let drawn = self.draw(task);
        self.outbox.send(drawn).is_ok()
    }

    fn draw(&mut self, &TileTask { id, ref page }: &TileTask) -> DrawnTile {
        let (_, fonts) = id.raster.content;
        if std::mem::replace(&mut self.fonts, fonts) != fonts {
            self.renderer.forget_fonts();
        }
        let failed = |problem: String| DrawnTile { id, texture: None, problems: vec![problem] };
        match catch_unwind(AssertUnwindSafe(|| self.paint(page, id))) {
            Ok(Ok((image, problems))) => {
                let texture = Some(self.ctx.load_texture("tile", image, TextureOptions::LINEAR));
                // The problems pane has these, with their source lines.
                let is_listed =
                    |problem: &&Problem| matches!(problem, Problem::UnknownSpecial { .. } | Problem::Figure { .. });
                DrawnTile {
                    id,
                    texture,
                    problems: problems.iter().filter(|it| !is_listed(it)).map(ToString::to_string).collect(),
                }
            }
            Ok(Err(error)) => failed(error.to_string()),
            Err(_) => failed("a fault in Quoin kept a page from being drawn".to_owned()),
        }
    }

    fn paint(&mut self, page: &PageSource, id: TileId) -> Result<(ColorImage, Vec<Problem>), RenderError> {
        let paper = id.raster.paper();
        let is_darkened = id.raster.dark && !self.is_dark_already(page, paper)?;
        let drawing = self.renderer.draw_part_from(page, paper, id.raster.corner, id.rect, id.raster.dpi())?;
        let image = if is_darkened {
            dark::darken(&drawing, id.rect)
        } else {
            ColorImage::from_rgba_premultiplied([id.rect.width as usize, id.rect.height as usize], drawing.image.rgba())
        };
        Ok((image, drawing.problems))
    }

    /// Judged from a tiny drawing, since a slide's background may be a rule, a shading or a page colour.
    fn is_dark_already(&mut self, page: &PageSource, paper: Paper) -> Result<bool, RenderError> {
        if matches!(page, PageSource::Dvi(page) if !page.has_specials() && page.inherited().settings.is_empty()) {
            return Ok(false);
        }
        if let Some(&(_, is_dark)) = self.darkness.iter().find(|(content, _)| *content == page.content_hash()) {
            return Ok(is_dark);
        }
        let paper: Paper = page.paper(paper);
        let dpi = SAMPLE_PIXELS * POINTS_PER_INCH / paper.width_pt.max(paper.height_pt);
        let is_dark = dark::is_dark(&self.renderer.draw(page, paper, dpi)?, PixelRect::of_paper(paper, dpi)?);
        self.darkness.push_front((page.content_hash(), is_dark));
        self.darkness.truncate(DARKNESS_KEPT);
        Ok(is_dark)
    }
}
