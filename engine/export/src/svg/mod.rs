//! A page as an SVG file that needs no other.
//!
//! Glyphs are outlines, which look the same in every program. The text lies over them, unpainted, to be searched and
//! selected.

mod elements;
mod image;
mod links;
mod text;
mod xml;

use elements::ElementWriter;
use kurbo::{Affine, Rect, Size};
pub use links::AnchorIndex;
use quoin_scene::{RenderError, Scene};
use xml::{Escaped, put};

use crate::{
    artwork::Artwork,
    number::{Matrix, Number},
    options::{ExportTask, Exported},
};

pub fn export(mut task: ExportTask, anchors: &mut AnchorIndex) -> Result<Exported, RenderError> {
    let index: usize = task.indices[0];
    let scene: Scene = task.scenes.scene(index);
    let region: Option<Rect> = task.options.region_pt.map(|it: [f64; 4]| crate::region::bounds(&scene, it));
    let artwork: Artwork = Artwork::new(scene, task.figures);
    anchors.update(task.scenes);
    let (size, to_view) = view(region.unwrap_or(artwork.paper), artwork.navigation.rotation);
    let mut writer = ElementWriter::default();
    let picture = writer.draw(artwork.layers.iter().flatten())?;

    let mut file = String::new();
    let [width, height] = [size.width, size.height].map(Number);
    put!(file, r#"<?xml version="1.0" encoding="UTF-8"?>"#);
    put!(file, r#"<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink""#);
    put!(file, r#" width="{width:.2}pt" height="{height:.2}pt" viewBox="0 0 {width:.2} {height:.2}">"#);
    if let Some(title) = anchors.title.as_ref().or(task.options.title.as_ref()) {
        put!(file, "<title>{}</title>", Escaped(title));
    }
    put!(file, "<defs>\n{}</defs>", writer.into_definitions());
    // A region is pasted on to something else.
    if region.is_none() {
        put!(file, r##"<rect width="{width:.2}" height="{height:.2}" fill="#fff"/>"##);
    }
    put!(file, r#"<g transform="matrix({})">"#, Matrix(to_view));
    file.push_str(&picture);
    text::write(&artwork.layers, &mut file);
    anchors.write_links(&artwork, index, &task.options.page_files, &mut file);
    put!(file, "</g>\n</svg>");
    task.report(1)?;
    Ok(Exported { bytes: file.into_bytes(), problems: artwork.problems })
}

/// The size of the page when it is turned clockwise by so many degrees, and the transform to there, with y downwards.
fn view(paper: Rect, rotation: u16) -> (Size, Affine) {
    let turned = Affine::rotate(f64::from(rotation).to_radians()) * Affine::FLIP_Y;
    let bounds = turned.transform_rect_bbox(paper);
    (bounds.size(), turned.then_translate(-bounds.origin().to_vec2()))
}
