//! The thread that draws tiles.

use std::{
    collections::VecDeque,
    panic::{AssertUnwindSafe, catch_unwind},
    thread,
};

use crossbeam_channel::{Receiver, Sender};
use eframe::egui::{ColorImage, Context, TextureHandle, TextureOptions};
use quoin_dvi::{Page, Paper};
use quoin_render::{PixelRect, Problem, RenderError, Renderer};

use super::{
    dark,
    grid::{PT_PER_INCH, TileId},
};

/// A hidden window takes no tiles, and they must not pile up.
const MAX_FORESEEN: usize = 64;
const MAX_JUDGED: usize = 256;
const GLIMPSE_PIXELS: f64 = 128.0;

pub struct Job {
    pub id: TileId,
    pub page: Page,
}

pub enum Order {
    /// All that the window lacks, the most urgent first. It replaces the last of its kind.
    Lacking {
        jobs: Vec<Job>,
        /// How many tiles the window had received. Later ones are on their way, and are not drawn again.
        received: usize,
    },
    /// What the next frame will lack. It comes before all else, and the window is woken once, after the last.
    Foreseen(Vec<Job>),
}

pub struct Drawn {
    pub id: TileId,
    /// None if it could not be drawn.
    pub texture: Option<TextureHandle>,
    pub problems: Vec<String>,
}

/// The thread ends when all senders are dropped.
pub fn spawn(renderer: Renderer, ctx: Context) -> (Sender<Order>, Receiver<Drawn>) {
    let (orders, inbox) = crossbeam_channel::unbounded();
    let (outbox, drawn) = crossbeam_channel::unbounded();
    thread::spawn(move || {
        Worker { renderer, ctx, fonts: 0, outbox, on_the_way: VecDeque::new(), judged: VecDeque::new() }.serve(&inbox)
    });
    (orders, drawn)
}

struct Worker {
    renderer: Renderer,
    ctx: Context,
    /// The edition of the font files that the renderer has read.
    fonts: u64,
    outbox: Sender<Drawn>,
    on_the_way: VecDeque<TileId>,
    /// Whether each of the latest pages is dark already, by its content.
    judged: VecDeque<(u64, bool)>,
}

impl Worker {
    fn serve(mut self, inbox: &Receiver<Order>) {
        let (mut lacking, mut acknowledged) = (VecDeque::new(), 0);
        loop {
            match if lacking.is_empty() { inbox.recv().ok() } else { inbox.try_recv().ok() } {
                Some(Order::Lacking { jobs, received }) => {
                    self.on_the_way.drain(..received - acknowledged);
                    (lacking, acknowledged) = (jobs.into(), received);
                }
                Some(Order::Foreseen(jobs)) => {
                    let room = MAX_FORESEEN.saturating_sub(self.on_the_way.len());
                    jobs.iter().take(room).for_each(|job| _ = self.deliver(job));
                    self.ctx.request_repaint();
                }
                None => match lacking.pop_front() {
                    Some(job) if self.deliver(&job) => self.ctx.request_repaint(),
                    Some(_) => {}
                    None => return,
                },
            }
        }
    }

    /// Says whether a tile was sent.
    fn deliver(&mut self, job: &Job) -> bool {
        if self.on_the_way.contains(&job.id) {
            return false;
        }
        self.on_the_way.push_back(job.id);
        let drawn = self.draw(job);
        self.outbox.send(drawn).is_ok()
    }

    fn draw(&mut self, &Job { id, ref page }: &Job) -> Drawn {
        let (_, fonts) = id.rendition.content;
        if std::mem::replace(&mut self.fonts, fonts) != fonts {
            self.renderer.forget_fonts();
        }
        let failed = |problem: String| Drawn { id, texture: None, problems: vec![problem] };
        match catch_unwind(AssertUnwindSafe(|| self.paint(page, id))) {
            Ok(Ok((image, problems))) => {
                let texture = Some(self.ctx.load_texture("tile", image, TextureOptions::LINEAR));
                // The problems pane has these, with their source lines.
                let is_listed =
                    |problem: &&Problem| matches!(problem, Problem::UnknownSpecial { .. } | Problem::Figure { .. });
                Drawn {
                    id,
                    texture,
                    problems: problems.iter().filter(|it| !is_listed(it)).map(ToString::to_string).collect(),
                }
            }
            Ok(Err(error)) => failed(error.to_string()),
            Err(_) => failed("a fault in Quoin kept a page from being drawn".to_owned()),
        }
    }

    fn paint(&mut self, page: &Page, id: TileId) -> Result<(ColorImage, Vec<Problem>), RenderError> {
        let paper = id.rendition.paper();
        let is_darkened = id.rendition.dark && !self.is_dark_already(page, paper)?;
        let drawing = self.renderer.draw_part(page, paper, id.rect, id.rendition.dpi())?;
        let image = if is_darkened {
            dark::darken(&drawing, id.rect)
        } else {
            ColorImage::from_rgba_premultiplied([id.rect.width as usize, id.rect.height as usize], drawing.image.rgba())
        };
        Ok((image, drawing.problems))
    }

    /// Judged from a tiny drawing, since a slide's background may be a rule, a shading or a page colour.
    fn is_dark_already(&mut self, page: &Page, paper: Paper) -> Result<bool, RenderError> {
        if !page.has_specials() && page.inherited().settings.is_empty() {
            return Ok(false);
        }
        if let Some(&(_, is_dark)) = self.judged.iter().find(|(content, _)| *content == page.content_hash()) {
            return Ok(is_dark);
        }
        let dpi = GLIMPSE_PIXELS * PT_PER_INCH / paper.width_pt.max(paper.height_pt);
        let is_dark = dark::is_dark(&self.renderer.draw(page, paper, dpi)?, PixelRect::of_paper(paper, dpi)?);
        self.judged.push_front((page.content_hash(), is_dark));
        self.judged.truncate(MAX_JUDGED);
        Ok(is_dark)
    }
}
