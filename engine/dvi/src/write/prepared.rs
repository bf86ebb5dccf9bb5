//! A page encoded once, to be drawn at once and written into any number of files.

use std::sync::Arc;

use super::{
    PageTooLarge,
    buffer::Buffer,
    encoder::{self, Body},
};
use crate::{FontDef, Page, Units};

/// A page's DVI commands, apart from any file. Cloning it copies pointers.
///
/// The bytes that TeX writes for a page depend on where it is in the file, but at most places they are these. So
/// [`Writer::write_prepared`](crate::Writer::write_prepared) checks, and then mostly just copies.
#[derive(Clone, Debug)]
pub struct PreparedPage {
    boxes: quoin_boxes::Page,
    /// Written with an endless buffer, and without font definitions.
    body: Arc<Body>,
    drawable: Page,
}

impl PreparedPage {
    pub fn new(boxes: &quoin_boxes::Page) -> Result<PreparedPage, PageTooLarge> {
        let mut body = encoder::encode(boxes, Buffer::ENDLESS, &|_| true)?;
        body.bytes.shrink_to_fit();
        body.edits.shrink_to_fit();
        let fonts = body.fonts.iter().filter_map(|&id| {
            let definition = FontDef::from_font(&boxes.font(id)?.metrics);
            Some((i32::from(id.0) - 1, Arc::new(definition)))
        });
        let units = Units::scaled_points(if boxes.magnification > 0 { boxes.magnification } else { 1000 });
        let drawable = Page::of_format(boxes.xdv.is_some(), boxes.counts, units, &body.bytes, fonts.collect());
        Ok(PreparedPage { boxes: boxes.clone(), body: Arc::new(body), drawable })
    }

    /// Equal to the page that would be read back from the file.
    pub fn drawable(&self) -> &Page {
        &self.drawable
    }

    /// The box tree that it was written from.
    pub fn boxes(&self) -> &quoin_boxes::Page {
        &self.boxes
    }

    /// How long its commands are.
    pub fn byte_count(&self) -> usize {
        self.body.bytes.len()
    }

    pub(super) fn body(&self) -> &Body {
        &self.body
    }
}
