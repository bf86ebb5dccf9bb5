//! The thread that finds where each page has ink, from a small drawing of it. After a save it draws only changed pages.

use std::{collections::HashMap, path::PathBuf};

use crossbeam_channel::Receiver;
use quoin_boxes::units::POINTS_PER_INCH;
use quoin_live::{PageSource, Paper};
use quoin_render::{Image, PageRenderer};

use super::{
    Measured,
    crops::{self, InkedPage},
};
use crate::window::{
    document::Crop,
    mailbox::Mailbox,
    page_lines::{self, Edges},
    renderer_thread::{RendererThread, newest},
};

/// Along the paper's longer side. A pixel is then about 3 pt.
const SAMPLE_PIXELS: f64 = 280.0;
/// A pixel whose colour is nearer than this to the corner's is paper.
const LEAST_CONTRAST: u8 = 6;

/// A page's content, and the bits of its paper's size.
type PageKey = (u64, [u64; 2]);

#[derive(Debug)]
pub struct Effect {
    pub(super) pages: Vec<PageSource>,
    pub(super) rotations: Vec<u16>,
    pub(super) paper: Paper,
    pub(super) font_generation: u64,
}

pub struct Worker {
    thread: RendererThread<Effect>,
    mailbox: Mailbox<Measured>,
}

impl Worker {
    pub fn new(document: PathBuf, mailbox: Mailbox<Measured>) -> Worker {
        Worker { thread: RendererThread::new(document), mailbox }
    }

    pub fn run(&mut self, effect: Effect) {
        let (mailbox, font_generation): (Mailbox<Measured>, u64) = (self.mailbox.clone(), effect.font_generation);
        self.thread.send(effect, font_generation, move |renderer, inbox| serve(renderer, &inbox, &mailbox));
    }
}

fn serve(mut renderer: PageRenderer, inbox: &Receiver<Effect>, mailbox: &Mailbox<Measured>) {
    let (mut known, mut posted): (HashMap<PageKey, Option<Edges>>, Vec<Crop>) = Default::default();
    for Effect { pages, rotations, paper, .. } in newest(inbox) {
        let earlier = std::mem::take(&mut known);
        let measure = |(index, page): (usize, &PageSource)| {
            let paper: Paper = page.paper(paper);
            let size: [f64; 2] = [paper.width_pt, paper.height_pt].map(|pt: f64| pt.max(1.0));
            let key: PageKey = (page.content_hash(), size.map(f64::to_bits));
            let mut draw = || {
                let per_pt: f64 = SAMPLE_PIXELS / size[0].max(size[1]);
                let image: Image = renderer.draw(page, paper, per_pt * POINTS_PER_INCH).ok()?.image;
                Some(ink_of(&image)?.map(|pixels: f64| pixels / per_pt))
            };
            let ink: Option<Edges> =
                *known.entry(key).or_insert_with(|| earlier.get(&key).copied().unwrap_or_else(&mut draw));
            InkedPage {
                size,
                ink,
                is_sideways: rotations.get(index).is_some_and(|degrees: &u16| !degrees.is_multiple_of(180)),
            }
        };
        let crops: Vec<Crop> = crops::choose(&pages.iter().enumerate().map(measure).collect::<Vec<InkedPage>>());
        if std::mem::replace(&mut posted, crops.clone()) != crops {
            mailbox.post(Measured(crops));
        }
    }
}

/// In pixels. `None` for a blank page.
fn ink_of(image: &Image) -> Option<Edges> {
    let pixels: &[[u8; 4]] = image.rgba().as_chunks().0;
    let blank: [u8; 4] = *pixels.first()?;
    let is_ink =
        |pixel: &[u8; 4]| (0..3).any(|channel: usize| pixel[channel].abs_diff(blank[channel]) >= LEAST_CONTRAST);
    // The last column and row may lie partly off the paper.
    let rows = pixels.chunks_exact(image.width() as usize).take(image.height() as usize - 1).enumerate();
    let inked = rows.filter_map(|(y, row): (usize, &[[u8; 4]])| {
        let row: &[[u8; 4]] = &row[..row.len() - 1];
        Some([row.iter().position(is_ink)?, y, row.iter().rposition(is_ink)? + 1, y + 1].map(|it: usize| it as f64))
    });
    inked.reduce(page_lines::union)
}
