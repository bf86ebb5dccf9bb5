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

pub struct Job {
    pub id: TileId,
    pub page: Page,
}

/// All that the window lacks, the most urgent first. It replaces the order before it.
pub struct Order {
    pub jobs: Vec<Job>,
    /// How many tiles the window had received. Later ones are on their way, and are not drawn again.
    pub received: usize,
}

pub struct Drawn {
    pub id: TileId,
    /// None if it could not be drawn.
    pub texture: Option<TextureHandle>,
    pub problems: Vec<String>,
}

/// The thread ends when the sender is dropped.
pub fn spawn(renderer: Renderer, ctx: Context) -> (Sender<Order>, Receiver<Drawn>) {
    let (orders, inbox) = crossbeam_channel::unbounded();
    let (outbox, drawn) = crossbeam_channel::unbounded();
    thread::spawn(move || Worker { renderer, ctx, fonts: 0 }.serve(&inbox, &outbox));
    (orders, drawn)
}

struct Worker {
    renderer: Renderer,
    ctx: Context,
    /// The edition of the font files that the renderer has read.
    fonts: u64,
}

impl Worker {
    fn serve(mut self, inbox: &Receiver<Order>, outbox: &Sender<Drawn>) {
        let mut on_the_way = VecDeque::new();
        let mut received = 0;
        while let Ok(order) = inbox.recv() {
            let order = inbox.try_iter().last().unwrap_or(order);
            on_the_way.drain(..order.received - received);
            received = order.received;
            for job in order.jobs.into_iter().take_while(|_| inbox.is_empty()) {
                if on_the_way.contains(&job.id) {
                    continue;
                }
                on_the_way.push_back(job.id);
                if outbox.send(self.draw(&job)).is_err() {
                    return;
                }
                self.ctx.request_repaint();
            }
        }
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
