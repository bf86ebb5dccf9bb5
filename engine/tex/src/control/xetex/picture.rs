//! `\XeTeXpicfile` and `\XeTeXpdffile`, with the keywords that scale and turn a picture.

use std::sync::Arc;

use quoin_boxes::pdf::ImageBox;
use quoin_boxes::{Picture, Scaled, Span, WhatsitKind};

use crate::control::machine::Machine;
use crate::control::output::whatsits;
use crate::flow::Flow;
use crate::host::{FileError, PictureFile, PictureRequest};
use crate::language::FileName;
use crate::scan::Scanner;
use crate::show::text;
use crate::tokenize::{Raise, Tokenize};

const BOXES: [(&str, ImageBox); 5] = [
    ("crop", ImageBox::Crop),
    ("media", ImageBox::Media),
    ("bleed", ImageBox::Bleed),
    ("trim", ImageBox::Trim),
    ("art", ImageBox::Art),
];

pub(super) fn append(tex: &mut Machine, is_pdf: bool) -> Flow {
    let (span, scanner): (Span, &mut Scanner) = (tex.here(), &mut tex.scanner());
    let (name, mut picture): (FileName, Picture) = (scanner.file_name()?, Picture::default());
    if is_pdf {
        (picture.is_pdf, picture.page) = (true, if scanner.keyword("page")? { scanner.int()? } else { 0 });
        picture.page_box = scan_page_box(scanner)?;
    }
    let page_box: ImageBox = picture.page_box.unwrap_or(ImageBox::Crop);
    let request: PictureRequest = PictureRequest { name: name.as_bytes().into(), is_pdf, page: picture.page, page_box };
    let file: Result<PictureFile, FileError> = scanner.host.measure_picture(&request);
    let mut placement: Placement = Placement::new(file.as_ref().map_or([0.0; 4], |file: &PictureFile| file.bounds));
    while placement.scan_keyword(scanner)? {}
    match file {
        Ok(file) => picture.path = file.path.into(),
        Err(cause) => {
            let help: &str = "The requested image couldn't be read because\nit was not a recognized image format.";
            let message: Vec<u8> = text!(scanner.env, "Unable to load picture or PDF file '", name, "'");
            return scanner
                .as_if_at(span, |scanner: &mut Scanner| scanner.tokenizer().file_error(&message, help, &cause.0));
        }
    }
    placement.finish(&mut picture);
    whatsits::append(tex, WhatsitKind::Picture(Arc::new(picture)), span);
    Ok(())
}

fn scan_page_box(scanner: &mut Scanner) -> Flow<Option<ImageBox>> {
    for (keyword, page_box) in BOXES {
        if scanner.keyword(keyword)? {
            return Ok(Some(page_box));
        }
    }
    Ok(None)
}

/// What the keywords have done so far, in points.
struct Placement {
    /// Left, bottom, right and top. XeTeX keeps them in single precision, which shows in the size of the node.
    edges: [f32; 4],
    /// It scales and turns, and moves nothing.
    matrix: [f64; 4],
    /// A width and a height that are still to be given, or zero. Scaling has no effect while there is one.
    wanted: [f64; 2],
}

impl Placement {
    fn new(bounds: [f64; 4]) -> Self {
        let [left, bottom, width, height]: [f32; 4] = bounds.map(|length: f64| length as f32);
        Self { edges: [left, bottom, left + width, bottom + height], matrix: [1.0, 0.0, 0.0, 1.0], wanted: [0.0; 2] }
    }

    /// Says whether there was one.
    fn scan_keyword(&mut self, scanner: &mut Scanner) -> Flow<bool> {
        for (keyword, axes) in [("scaled", [true, true]), ("xscaled", [true, false]), ("yscaled", [false, true])] {
            if scanner.keyword(keyword)? {
                let factor: f64 = f64::from(scanner.int()?) / 1000.0;
                if self.wanted == [0.0; 2] {
                    self.scale(axes.map(|is_scaled: bool| if is_scaled { factor } else { 1.0 }));
                }
                return Ok(true);
            }
        }
        for (axis, keyword) in ["width", "height"].into_iter().enumerate() {
            if scanner.keyword(keyword)? {
                self.wanted[axis] = scan_size(scanner)?.unwrap_or(self.wanted[axis]);
                return Ok(true);
            }
        }
        if !scanner.keyword("rotated")? {
            return Ok(false);
        }
        let (sine, cosine): (f64, f64) = (scanner.decimal()?.to_points() * std::f64::consts::PI / 180.0).sin_cos();
        self.give_wanted_size();
        self.transform([cosine, sine, -sine, cosine]);
        Ok(true)
    }

    fn size(&self) -> [f64; 2] {
        let [left, bottom, right, top]: [f64; 4] = self.edges.map(f64::from);
        [right - left, top - bottom]
    }

    fn give_wanted_size(&mut self) {
        let ([width, height], [across, up]): ([f64; 2], [f64; 2]) = (std::mem::take(&mut self.wanted), self.size());
        match (width > 0.0, height > 0.0) {
            (true, true) => self.scale([width / across, height / up]),
            (true, false) => self.scale([width / across; 2]),
            (false, true) => self.scale([height / up; 2]),
            (false, false) => {}
        }
    }

    fn scale(&mut self, [across, up]: [f64; 2]) {
        self.transform([across, 0.0, 0.0, up]);
    }

    fn transform(&mut self, [a, b, c, d]: [f64; 4]) {
        let moved = |x: f64, y: f64| [a * x + c * y, b * x + d * y];
        let [left, bottom, right, top]: [f64; 4] = self.edges.map(f64::from);
        let corners: [[f64; 2]; 4] = [moved(left, bottom), moved(left, top), moved(right, top), moved(right, bottom)];
        let edge = |axis: usize, outermost: fn(f64, f64) -> f64| {
            corners.iter().map(|corner: &[f64; 2]| corner[axis]).reduce(outermost).unwrap_or(0.0) as f32
        };
        self.edges = [edge(0, f64::min), edge(1, f64::min), edge(0, f64::max), edge(1, f64::max)];
        let ([a, b], [c, d]) = (moved(self.matrix[0], self.matrix[1]), moved(self.matrix[2], self.matrix[3]));
        self.matrix = [a, b, c, d];
    }

    /// Moves the lower left corner to the origin.
    fn finish(mut self, picture: &mut Picture) {
        self.give_wanted_size();
        // XeTeX adds a half and drops the fraction, also below zero.
        let fixed = |number: f64| Scaled((number * 65536.0 + 0.5) as i32);
        // It also drops the fraction of a point from the corner, so a cropped figure sits a little off.
        let shift = |axis: usize| -f64::from(self.edges[axis].trunc()) * 72.0 / 72.27;
        let ([a, b, c, d], [x, y]) = (self.matrix, [0, 1].map(shift));
        picture.matrix = [a, b, c, d, x, y].map(fixed);
        [picture.width, picture.height] = self.size().map(fixed);
    }
}

fn scan_size(scanner: &mut Scanner) -> Flow<Option<f64>> {
    let size: Scaled = scanner.dimen()?;
    if size <= Scaled::ZERO {
        let help: &str = "I can't scale images to zero or negative sizes,\nso I'm ignoring this.";
        scanner.error(text!(scanner.env, "Improper image size (", size, "pt) will be ignored"), help)?;
    }
    Ok((size > Scaled::ZERO).then(|| size.to_points()))
}
