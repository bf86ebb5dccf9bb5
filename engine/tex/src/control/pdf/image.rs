//! `\pdfximage`: its operands, and the size that a figure gets. The arithmetic of the size has to be pdfTeX's.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::Arc;

use quoin_boxes::pdf::{Extent, ImageBox, ObjectNumber, PdfImage, PdfObject};
use quoin_boxes::{Rule, Scaled, Span};

use super::navigation::bytes_after;
use crate::flow::Flow;
use crate::host::{Definition, FileError, ImageFacts, ImageFile, ImagePage, ImageRequest, ImageSize, Request};
use crate::job::FILE_STEPS;
use crate::language::{Int, Symbol};
use crate::scan::{Scanner, pdf_objects};
use crate::state::Environment;
use crate::tokenize::Raise;

/// In the order of their numbers in `\pdfpagebox`.
const BOXES: [(&str, ImageBox); 5] = [
    ("mediabox", ImageBox::Media),
    ("cropbox", ImageBox::Crop),
    ("bleedbox", ImageBox::Bleed),
    ("trimbox", ImageBox::Trim),
    ("artbox", ImageBox::Art),
];
const HUNDRED_INCHES: i32 = 473_628_672;
const FINEST_RESOLUTION: i32 = 65_535;

pub(super) fn define(scanner: &mut Scanner, owner: Symbol) -> Flow {
    let span: Span = scanner.input.origin;
    let wanted: Extent = scanner.extent(Extent::RUNNING)?;
    let attributes: Vec<u8> = bytes_after(scanner, "attr", owner)?;
    let page: ImagePage = match scanner.keyword("named")? {
        true => ImagePage::Named(scanner.string(owner)?),
        false => ImagePage::Number(if scanner.keyword("page")? { scanner.int()? } else { 1 }),
    };
    let colour_space: Option<ObjectNumber> = scanner.keyword("colorspace")?.then(|| scanner.int()).transpose()?;
    let named_box: Option<ImageBox> = pdf_objects::choice(scanner, &BOXES)?;
    let mut name: Vec<u8> = scanner.string(owner)?;
    name.retain(|&byte: &u8| byte != b'"');
    let request: ImageRequest = ImageRequest { name, page, page_box: page_box(scanner.env, named_box) };
    let file: ImageFile = read(scanner, &request)?;
    let mut identity: DefaultHasher = DefaultHasher::new();
    (&request, wanted, &attributes, colour_space).hash(&mut identity);
    let facts: ImageFacts = ImageFacts {
        identity: identity.finish(),
        extent: extent(&file, wanted, scanner.env.int(Int::PdfImageResolution)),
        bounds: bounds(file.size),
        page_count: file.page_count.max(1) as i32,
        colour_depth: file.colour_depth,
    };
    let (name, page_box): (String, ImageBox) = (String::from_utf8_lossy(&request.name).into_owned(), request.page_box);
    let ImageFile { bytes, stamp, page, .. } = file;
    let image: PdfImage = PdfImage { name, bytes, stamp, page, page_box, attributes, colour_space, span };
    scanner.ask_number(Request::Define(Definition::Image(Some(PdfObject::Image(Arc::new(image))), facts)))?;
    scanner.spend(FILE_STEPS)
}

fn page_box(env: &Environment, named: Option<ImageBox>) -> ImageBox {
    let numbered = |parameter: Int| Some(BOXES.get(usize::try_from(env.int(parameter)).ok()?.checked_sub(1)?)?.1);
    let forced: Option<ImageBox> = numbered(Int::PdfOptionAlwaysUsePdfPageBox).or(numbered(Int::PdfForcePageBox));
    forced.or(named).or(numbered(Int::PdfPageBox)).unwrap_or(ImageBox::Crop)
}

/// pdfTeX gives up at a figure that it cannot read. Here a frame takes its place, so that the other pages can be seen.
fn read(scanner: &mut Scanner, request: &ImageRequest) -> Flow<ImageFile> {
    scanner.host.read_image(request).or_else(|FileError(cause): FileError| {
        let message: String = format!("figure {} cannot be shown: {cause}", String::from_utf8_lossy(&request.name));
        scanner.error(message, "I'll leave a frame in its place.").map(|()| ImageFile::default())
    })
}

fn bounds(size: ImageSize) -> [Scaled; 4] {
    match size {
        ImageSize::Page { corner: [left, bottom], size: [width, height] } => {
            [left, bottom, left.wrapping_add(width), bottom.wrapping_add(height)].map(Scaled)
        }
        ImageSize::Bitmap { .. } => [Scaled::ZERO; 4],
    }
}

/// What is not asked for follows from the figure's shape, or else from its natural size.
fn extent(file: &ImageFile, wanted: Extent, default_resolution: i32) -> Extent {
    let turned = |[across, up]: [i32; 2]| if file.rotation % 180 == 0 { [across, up] } else { [up, across] };
    let given = |length: Scaled| Some(length.0).filter(|_| length != Rule::RUNNING);
    let ([across, up], natural): ([i32; 2], [i32; 2]) = match file.size {
        ImageSize::Page { size, .. } => (turned(size), turned(size)),
        ImageSize::Bitmap { pixels, resolution } => {
            (turned(pixels), turned(natural_size(pixels, resolution, default_resolution)))
        }
    };
    let depth: i32 = given(wanted.depth).unwrap_or(0);
    let [width, height]: [i32; 2] = match (given(wanted.width), given(wanted.height)) {
        (Some(width), Some(height)) => [width, height],
        (Some(width), None) => [width, rounded(width, up, across).wrapping_sub(depth)],
        (None, Some(height)) => [rounded(height.wrapping_add(depth), across, up), height],
        (None, None) if wanted.depth == Rule::RUNNING => natural,
        (None, None) => [rounded(natural[1], across, up), natural[1].wrapping_sub(depth)],
    };
    Extent { width: Scaled(width), height: Scaled(height), depth: Scaled(depth) }
}

fn natural_size(pixels: [i32; 2], resolution: [i32; 2], default: i32) -> [i32; 2] {
    let is_usable: bool = resolution.iter().all(|dots: &i32| (1..=FINEST_RESOLUTION).contains(dots));
    let default: i32 = if default > 0 { default.min(FINEST_RESOLUTION) } else { 72 };
    let resolution: [i32; 2] = if is_usable { resolution } else { [default; 2] };
    [0, 1].map(|axis: usize| rounded(HUNDRED_INCHES, pixels[axis], 100 * resolution[axis]))
}

fn rounded(length: i32, times: i32, over: i32) -> i32 {
    (f64::from(length) * f64::from(times) / f64::from(over)).round() as i32
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn what_is_left_out_of_a_size_follows_from_the_shape() {
        let size = ImageSize::Bitmap { pixels: [300, 100], resolution: [0, 0] };
        let sized = |rotation, [width, height, depth]: [Option<i32>; 3]| {
            let [width, height, depth] =
                [width, height, depth].map(|it| it.map_or(Rule::RUNNING, |pt| Scaled(pt << 16)));
            extent(&ImageFile { size, rotation, ..ImageFile::default() }, Extent { width, height, depth }, 72)
                .to_string()
        };
        assert_eq!(sized(0, [None; 3]), "(100.375+0.0)x301.125");
        assert_eq!(sized(90, [None; 3]), "(301.125+0.0)x100.375");
        assert_eq!(sized(0, [Some(30), None, Some(4)]), "(6.0+4.0)x30.0");
        assert_eq!(sized(0, [None, Some(8), Some(2)]), "(8.0+2.0)x30.0");
    }
}
