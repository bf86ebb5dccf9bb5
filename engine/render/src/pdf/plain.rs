//! Pages without specials, which need no scene. Building one would take longer than writing the page.

use std::sync::Arc;

use quoin_dvi::{Page, Paper, Rule};
use vello_cpu::kurbo::{Point, Rect};

use super::{canvas::Canvas, painter::Painter};
use crate::{RealFont, RealGlyph, RealMark, fonts::Faces, text::Letter};

const INCH: f64 = 72.0;

/// A page's marks. Its memory serves one page after another.
#[derive(Default)]
pub struct PlainPage {
    /// One for each change of font.
    fonts: Vec<Arc<RealFont>>,
    items: Vec<Item>,
}

enum Item {
    Glyph { font: u32, code: u8, size: i32, h: i32, v: i32 },
    Rule(Rule),
}

impl PlainPage {
    /// `None` if the page needs a scene after all.
    pub fn draw(&mut self, page: &Page, paper: Paper, faces: &mut Faces, painter: &mut Painter) -> Option<Canvas> {
        let inherited = page.inherited();
        if page.has_specials() || !inherited.settings.is_empty() || inherited.open_link.is_some() {
            return None;
        }
        self.fonts.clear();
        self.items.clear();
        // Virtual characters may hold specials.
        let mut has_specials = false;
        let problems = faces.expand(
            page,
            #[inline(always)]
            |mark| match mark {
                RealMark::Glyph(glyph) => self.add(glyph),
                RealMark::Rule(rule) => self.items.push(Item::Rule(rule)),
                RealMark::Special(_) => has_specials = true,
            },
        );
        (!has_specials).then(|| {
            painter.problems.extend(problems);
            self.paint(page.units().inches() * INCH, super::bounds(paper).y1 - INCH, painter)
        })
    }

    #[inline(always)]
    fn add(&mut self, RealGlyph { h, v, font, size, code }: RealGlyph) {
        if self.fonts.last().is_none_or(|last| !Arc::ptr_eq(last, font)) {
            self.fonts.push(font.clone());
        }
        self.items.push(Item::Glyph { font: self.fonts.len() as u32 - 1, code, size, h, v });
    }

    /// `unit` is the length of a DVI unit, and `top` the height of DVI's origin.
    fn paint(&self, unit: f64, top: f64, painter: &mut Painter) -> Canvas {
        let length = |units: i32| f64::from(units) * unit;
        let point = |h, v| Point::new(INCH + length(h), top - length(v));
        let letter = |item: &Item| match *item {
            Item::Glyph { font, code, size, h, v } => {
                Some(Letter { font: &self.fonts[font as usize], code, size: length(size), position: point(h, v) })
            }
            Item::Rule(_) => None,
        };
        let (mut canvas, mut rest) = (Canvas::default(), &self.items[..]);
        canvas.content.bytes.reserve(4 * rest.len());
        while let [item, next @ ..] = rest {
            rest = next;
            if let Some(first) = letter(item) {
                rest = &next[painter.letter(&mut canvas, first, next.iter().map_while(letter)) - 1..];
            } else if let Item::Rule(Rule { h, v, width, height }) = *item {
                canvas.graphics().rule(Rect::from_origin_size(point(h, v), (length(width), length(height))));
            }
        }
        canvas.graphics();
        canvas
    }
}

#[cfg(test)]
mod tests {
    use quoin_dvi::Document;

    use super::{
        super::{fonts::Fonts, painter::Sources},
        *,
    };
    use crate::{BundledFonts, Renderer, scene};

    #[test]
    fn a_plain_page_has_the_operators_of_its_scene() {
        let page = &Document::read(include_bytes!("../../tests/data/text.dvi")).pages[0];
        let Renderer { faces, figures, .. } = &mut Renderer::new(BundledFonts);
        let (mut painter, mut slow) = (Painter::new(Some(Fonts::default())), Canvas::default());
        let quick = PlainPage::default().draw(page, Paper::A4, faces, &mut painter).unwrap();
        let scene = scene::build(page, Paper::A4, faces);
        painter.scene(&mut slow, &scene, &mut Sources { objects: &scene.objects, figures });
        assert!(slow.content.bytes.len() > 100);
        assert_eq!(String::from_utf8_lossy(&quick.content.bytes), String::from_utf8_lossy(&slow.content.bytes));
    }
}
