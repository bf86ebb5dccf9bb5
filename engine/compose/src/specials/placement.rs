//! The keywords with which dvipdfmx's specials size and transform things.

use kurbo::{Affine, Rect};
use quoin_scene::{FigurePlacement, PageBox};

use crate::syntax::{Reason, SpecialParser};

#[derive(Default)]
pub struct Keywords {
    /// Its matrix is about the origin.
    pub placement: FigurePlacement,
    pub page: Option<u32>,
    pub page_box: Option<PageBox>,
    pub is_hidden: bool,
}

impl Keywords {
    pub fn parse(parser: &mut SpecialParser, magnification: f64) -> Result<Keywords, Reason> {
        let mut keywords = Keywords::default();
        let (mut scale, mut degrees, mut matrix) = ([1.0; 2], 0.0, None);
        while let Some(keyword) = parser.keyword() {
            let placement = &mut keywords.placement;
            match keyword {
                "width" => placement.width = Some(parser.length(magnification)?),
                "height" => placement.height = Some(parser.length(magnification)?),
                "depth" => placement.depth = parser.length(magnification)?,
                "scale" => scale = [parser.number()?; 2],
                "xscale" => scale[0] = parser.number()?,
                "yscale" => scale[1] = parser.number()?,
                "rotate" => degrees = parser.number()?,
                "matrix" => matrix = Some(Affine::new(parser.numbers()?)),
                "bbox" => placement.bounds = Some(rect(parser.numbers()?)),
                "clip" => placement.clips = parser.number()? != 0.0,
                "page" => keywords.page = Some(parser.number()? as u32),
                "pagebox" => keywords.page_box = page_box(parser.keyword().unwrap_or_default()),
                "hide" => keywords.is_hidden = true,
                _ => return Err(format!("`{keyword}` is not a keyword")),
            }
        }
        let composed = Affine::rotate(degrees.to_radians()) * Affine::scale_non_uniform(scale[0], scale[1]);
        keywords.placement.matrix = matrix.unwrap_or(composed);
        Ok(keywords)
    }

    /// The box about the reference point.
    pub fn extent(&self) -> Rect {
        let FigurePlacement { bounds, width, height, depth, .. } = self.placement;
        bounds.unwrap_or(Rect::new(0.0, -depth, width.unwrap_or(0.0), height.unwrap_or(0.0)).abs())
    }
}

pub fn rect([left, bottom, right, top]: [f64; 4]) -> Rect {
    Rect::new(left, bottom, right, top).abs()
}

fn page_box(name: &str) -> Option<PageBox> {
    match name.to_ascii_lowercase().as_str() {
        "mediabox" => Some(PageBox::Media),
        "cropbox" => Some(PageBox::Crop),
        "bleedbox" => Some(PageBox::Bleed),
        "trimbox" => Some(PageBox::Trim),
        "artbox" => Some(PageBox::Art),
        _ => None,
    }
}
