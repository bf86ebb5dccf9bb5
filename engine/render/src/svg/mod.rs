//! A page as an SVG file that needs no other.
//!
//! Glyphs are outlines, which look the same in every program. The text lies over them, unpainted, to be searched and
//! selected.

mod canvas;
mod image;
mod links;
mod text;
mod xml;

use std::ops::ControlFlow;

use canvas::Canvas;
pub(crate) use links::Directory;
use quoin_dvi::Page;
use vello_cpu::kurbo::{Affine, Rect, Size};
use xml::{Escaped, put};

use crate::{
    ExportOptions, Exported, RenderError, Renderer,
    vector::{Artwork, Matrix, Number, paper_bounds},
};

pub(crate) fn export(
    renderer: &mut Renderer,
    pages: &[Page],
    options: &ExportOptions,
    progress: &mut dyn FnMut(usize) -> ControlFlow<()>,
) -> Result<Exported, RenderError> {
    let index = *options.indices(pages.len()).first().ok_or(RenderError::NoPages)?;
    let artwork = Artwork::new(renderer, &pages[index], options.paper);
    Directory::update(renderer, pages, options.paper);
    let (size, to_view) = view(paper_bounds(options.paper), artwork.navigation.rotation);
    let mut canvas = Canvas::default();
    let picture = canvas.draw(artwork.layers.iter().flatten())?;

    let mut file = String::new();
    let [width, height] = [size.width, size.height].map(Number);
    put!(file, r#"<?xml version="1.0" encoding="UTF-8"?>"#);
    put!(file, r#"<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink""#);
    put!(file, r#" width="{width:.2}pt" height="{height:.2}pt" viewBox="0 0 {width:.2} {height:.2}">"#);
    if let Some(title) = renderer.directory.title.as_ref().or(options.title.as_ref()) {
        put!(file, "<title>{}</title>", Escaped(title));
    }
    put!(file, "<defs>\n{}</defs>", canvas.into_definitions());
    put!(file, r##"<rect width="{width:.2}" height="{height:.2}" fill="#fff"/>"##);
    put!(file, r#"<g transform="matrix({})">"#, Matrix(to_view));
    file.push_str(&picture);
    text::write(&artwork.layers, &mut file);
    renderer.directory.write_links(&artwork.navigation, index, &options.page_files, &mut file);
    put!(file, "</g>\n</svg>");
    if progress(1).is_break() {
        return Err(RenderError::Cancelled);
    }
    Ok(Exported { bytes: file.into_bytes(), problems: artwork.problems })
}

/// The size of the page when it is turned clockwise by so many degrees, and the transform to there, with y downwards.
fn view(paper: Rect, rotation: u16) -> (Size, Affine) {
    let turned = Affine::rotate(f64::from(rotation).to_radians()) * Affine::FLIP_Y;
    let bounds = turned.transform_rect_bbox(paper);
    (bounds.size(), turned.then_translate(-bounds.origin().to_vec2()))
}
