//! The thread that draws tiles.

use std::{
    collections::VecDeque,
    panic::{AssertUnwindSafe, catch_unwind},
    thread,
};

use crossbeam_channel::{Receiver, Sender};
use eframe::egui::{Color32, ColorImage, Context, TextureHandle, TextureOptions};
use quoin_dvi::Page;
use quoin_render::{Image, Renderer};

use super::{DARK_INK, DARK_PAPER, grid::TileId};

/// A hidden window takes no tiles, and they must not pile up.
const MAX_FORESEEN: usize = 64;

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
    thread::spawn(move || Worker { renderer, ctx, fonts: 0, outbox, on_the_way: VecDeque::new() }.serve(&inbox));
    (orders, drawn)
}

struct Worker {
    renderer: Renderer,
    ctx: Context,
    /// The edition of the font files that the renderer has read.
    fonts: u64,
    outbox: Sender<Drawn>,
    on_the_way: VecDeque<TileId>,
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
        match catch_unwind(AssertUnwindSafe(|| self.renderer.draw_rect(page, id.rect, id.rendition.dpi()))) {
            Ok(Ok(drawing)) => {
                let image = screen_image(&drawing.image, id.rendition.dark);
                let texture = Some(self.ctx.load_texture("tile", image, TextureOptions::LINEAR));
                Drawn { id, texture, problems: drawing.problems.iter().map(ToString::to_string).collect() }
            }
            Ok(Err(error)) => failed(error.to_string()),
            Err(_) => failed("a fault in Quoin kept a page from being drawn".to_owned()),
        }
    }
}

fn screen_image(image: &Image, dark: bool) -> ColorImage {
    let size = [image.width() as usize, image.height() as usize];
    if !dark {
        return ColorImage::from_rgba_premultiplied(size, image.rgba());
    }
    let ramp: [Color32; 256] = std::array::from_fn(|level| DARK_INK.lerp_to_gamma(DARK_PAPER, level as f32 / 255.0));
    let level = |value: u8| ramp[usize::from(value)];
    let pixels = image.rgba().as_chunks::<4>().0.iter();
    let pixels =
        pixels.map(|&[red, green, blue, _]| Color32::from_rgb(level(red).r(), level(green).g(), level(blue).b()));
    ColorImage::new(size, pixels.collect())
}
