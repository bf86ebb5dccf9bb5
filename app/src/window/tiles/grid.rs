//! How a page is cut into tiles.

use quoin_boxes::units::POINTS_PER_INCH;
use quoin_dvi::Paper;
use quoin_render::PixelRect;

const SIDE: u32 = 512;

/// A page in one rendition. Pages that look the same share their tiles, also from one run to the next.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct RasterSpec {
    /// The page's content, and the font files that it is drawn with.
    pub content: (u64, u64),
    pub dark: bool,
    dpi_bits: u64,
    inches_bits: [u64; 2],
    /// In pixels.
    pub size: [u32; 2],
    /// For what runs off the paper: the pixel of the page at which it begins.
    pub corner: Option<[i32; 2]>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct TileId {
    pub raster: RasterSpec,
    pub rect: PixelRect,
}

/// A part of a page, as fractions of its width and height. It may reach beyond the page.
#[derive(Clone, Copy, Debug)]
pub struct PagePart {
    pub min: [f64; 2],
    pub max: [f64; 2],
}

impl RasterSpec {
    /// `inches` is the paper's size.
    pub fn new(content: (u64, u64), dark: bool, dpi: f64, inches: [f64; 2], size: [u32; 2]) -> RasterSpec {
        RasterSpec { content, dark, dpi_bits: dpi.to_bits(), inches_bits: inches.map(f64::to_bits), size, corner: None }
    }

    pub fn paper(self) -> Paper {
        let [width_pt, height_pt] = self.inches_bits.map(|bits| f64::from_bits(bits) * POINTS_PER_INCH);
        Paper { width_pt, height_pt }
    }

    pub fn dpi(self) -> f64 {
        f64::from_bits(self.dpi_bits)
    }

    /// The tiles that cover `part`, in reading order.
    pub fn tiles(self, part: PagePart) -> impl Iterator<Item = TileId> {
        let [columns, rows] = [0, 1].map(|axis| {
            let pixel = |fraction: f64| fraction.clamp(0.0, 1.0) * f64::from(self.size[axis]);
            let (start, end) = (pixel(part.min[axis]).round() as u32, pixel(part.max[axis]).round() as u32);
            if start < end { start / SIDE..end.div_ceil(SIDE) } else { 0..0 }
        });
        rows.flat_map(move |row| columns.clone().map(move |column| self.tile(column * SIDE, row * SIDE)))
    }

    fn tile(self, x: u32, y: u32) -> TileId {
        let rect = PixelRect { x, y, width: SIDE.min(self.size[0] - x), height: SIDE.min(self.size[1] - y) };
        TileId { raster: self, rect }
    }

    /// The whole page in one coarse tile, which is the same at every zoom.
    pub fn overview(self) -> TileId {
        let inches = self.inches_bits.map(f64::from_bits);
        let dpi = f64::from(SIDE) / inches[0].max(inches[1]);
        let size = inches.map(|inches| ((inches * dpi).round() as u32).clamp(1, SIDE));
        let scaled = |pixels: i32| (f64::from(pixels) * dpi / self.dpi()).round() as i32;
        let corner: Option<[i32; 2]> = self.corner.map(|corner: [i32; 2]| corner.map(scaled));
        RasterSpec { corner, ..RasterSpec::new(self.content, self.dark, dpi, inches, size) }.tile(0, 0)
    }

    pub fn is_one_tile(self) -> bool {
        self.size[0].max(self.size[1]) <= SIDE
    }
}

impl TileId {
    pub fn part(self) -> PagePart {
        let PixelRect { x, y, width, height } = self.rect;
        let fraction = |pixel: [u32; 2]| [0, 1].map(|axis| f64::from(pixel[axis]) / f64::from(self.raster.size[axis]));
        PagePart { min: fraction([x, y]), max: fraction([x + width, y + height]) }
    }

    pub fn bytes(self) -> usize {
        4 * self.rect.width as usize * self.rect.height as usize
    }
}

impl PagePart {
    pub fn overlaps(self, other: PagePart) -> bool {
        (0..2).all(|axis| self.min[axis] < other.max[axis] && other.min[axis] < self.max[axis])
    }
}
