//! Pages as PNG files. One thread draws, since it has the fonts and figures, and others encode, which takes longer.

use std::{num::NonZero, panic, thread};

use anyhow::Result;
use quoin_live::Snapshot;
use quoin_render::{Image, PageRenderer, Problem};

use super::{Progress, Target, go_on};

/// More than the drawing thread could keep busy.
const MAX_ENCODERS: usize = 4;

/// Returns what is missing from each page.
pub fn write(
    renderer: &mut PageRenderer,
    snapshot: &Snapshot,
    target: &Target,
    numbers: &[usize],
    dpi: f64,
    progress: Progress,
) -> Result<Vec<Vec<Problem>>> {
    let count = thread::available_parallelism().map_or(1, NonZero::get).min(MAX_ENCODERS).min(numbers.len());
    let (drawn, to_encode) = crossbeam_channel::bounded::<(usize, Image)>(0);
    let (encoded, spent) = crossbeam_channel::unbounded::<Result<Image>>();
    let problems = thread::scope(|scope| {
        let start = |_| {
            let (to_encode, encoded) = (to_encode.clone(), encoded.clone());
            let save = |number, image: Image| target.write(number, &image.to_png()?).map(|()| image);
            scope.spawn(move || to_encode.iter().for_each(|(number, image)| _ = encoded.send(save(number, image))))
        };
        let encoders: Vec<_> = (0..count).map(start).collect();
        drop(to_encode);
        let draw = |(&number, done): (&usize, usize)| {
            if let Ok(image) = spent.try_recv() {
                renderer.recycle(image?);
            }
            let drawing = renderer.draw_as_viewed(&snapshot.pages[number - 1].source, snapshot.paper, dpi)?;
            drawn.send((number, drawing.image))?;
            go_on(progress(done)).map(|()| drawing.problems)
        };
        let problems: Result<_> = numbers.iter().zip(1..).map(draw).collect();
        drop(drawn);
        encoders.into_iter().for_each(|thread| thread.join().unwrap_or_else(|cause| panic::resume_unwind(cause)));
        problems
    })?;
    spent.try_iter().try_for_each(|image| image.map(drop))?;
    Ok(problems)
}
