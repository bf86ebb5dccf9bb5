//! The size of each page, with the running totals that find a row without going through those before it.

use quoin_boxes::units::POINTS_PER_INCH;
use quoin_live::Paper;

/// TeX's largest dimension. It keeps a page's pixels countable in 32 bits, whatever the document says.
const MAX_PAPER_PT: f64 = 16384.0;

/// In inches.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct PageSize {
    /// Before it is turned.
    paper: [f64; 2],
    /// What the layout gives it.
    place: [f64; 2],
    /// What it takes of its row.
    height: f64,
    crop: Option<Crop>,
}

/// The part of a page that is shown without its margins.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Crop {
    /// Left, top, right and bottom, as shares of the paper before it is turned.
    pub edges: [f64; 4],
    /// Less than 1 for a page that is wider than the usual ones, so that it does not make them all smaller.
    pub scale: f64,
}

impl Crop {
    /// The width and height of what is shown of a paper of this size, once it is turned.
    pub fn size_on(self, paper: [f64; 2], degrees: u16) -> [f64; 2] {
        let mut size: [f64; 2] =
            [0, 1].map(|axis: usize| (self.edges[axis + 2] - self.edges[axis]) * paper[axis] * self.scale);
        size.rotate_left(usize::from(degrees / 90 % 2));
        size
    }
}

impl PageSize {
    /// A page that is turned on its side is [made to fit](super::Orientation) in its own size.
    pub fn new(paper: Paper, degrees: u16) -> PageSize {
        let [width, height]: [f64; 2] =
            [paper.width_pt, paper.height_pt].map(|pt: f64| pt.clamp(1.0, MAX_PAPER_PT) / POINTS_PER_INCH);
        let shown: f64 = if degrees.is_multiple_of(180) { height } else { height.min(width * width / height) };
        PageSize { paper: [width, height], place: [width, height], height: shown, crop: None }
    }

    pub fn cropped(self, crop: Crop, degrees: u16) -> PageSize {
        let place: [f64; 2] = crop.size_on(self.paper, degrees);
        PageSize { place, height: place[1], crop: Some(crop), ..self }
    }
}

/// All lengths are inches.
#[derive(Clone, Debug, Default)]
pub struct PageSizes {
    pages: Vec<PageSize>,
    /// The greatest width, and the greatest height.
    largest: [f64; 2],
    greatest_aspect: f64,
    /// The height of each row and all before it: of single pages, and of facing ones.
    totals: [Vec<f64>; 2],
}

impl PageSizes {
    pub fn new(pages: impl IntoIterator<Item = PageSize>) -> PageSizes {
        let mut sizes: PageSizes = PageSizes::default();
        pages.into_iter().for_each(|size: PageSize| sizes.push(size));
        sizes
    }

    /// `page` is one that there is, or the next. Only a page that changes its size takes time.
    pub fn set(&mut self, page: usize, size: PageSize) {
        if page == self.pages.len() {
            self.push(size);
        } else if std::mem::replace(&mut self.pages[page], size) != size {
            *self = PageSizes::new(std::mem::take(&mut self.pages));
        }
    }

    fn push(&mut self, size: PageSize) {
        let (page, PageSize { paper, place, height, .. }): (usize, PageSize) = (self.pages.len(), size);
        // The first page is alone in its row, and each later right-hand page joins the one before it.
        let left: Option<&PageSize> = self.pages.last().filter(|_| page.is_multiple_of(2));
        let facing_height: f64 = left.map_or(height, |left: &PageSize| height.max(left.height));
        if left.is_some() {
            self.totals[1].pop();
        }
        for (totals, height) in self.totals.iter_mut().zip([height, facing_height]) {
            totals.push(totals.last().unwrap_or(&0.0) + height);
        }
        self.largest = [0, 1].map(|axis: usize| self.largest[axis].max(place[axis]));
        self.greatest_aspect = self.greatest_aspect.max(paper[1] / paper[0]);
        self.pages.push(size);
    }

    pub fn count(&self) -> usize {
        self.pages.len()
    }

    /// A page that there is not has the [largest](PageSizes::largest) size.
    pub fn of(&self, page: usize) -> [f64; 2] {
        self.pages.get(page).map_or_else(|| self.largest(), |size: &PageSize| size.paper)
    }

    /// The same, less any margins that are cropped.
    pub fn place_of(&self, page: usize) -> [f64; 2] {
        self.pages.get(page).map_or_else(|| self.largest(), |size: &PageSize| size.place)
    }

    pub fn crop_of(&self, page: usize) -> Option<Crop> {
        self.pages.get(page)?.crop
    }

    /// Of a page as it is shown, which may be turned.
    pub fn height_of(&self, page: usize) -> f64 {
        self.pages.get(page).map_or(0.0, |size: &PageSize| size.height)
    }

    /// The least that holds every page.
    pub fn largest(&self) -> [f64; 2] {
        if self.pages.is_empty() { PageSize::new(Paper::default(), 0).paper } else { self.largest }
    }

    /// The most that any page's height is of its width.
    pub fn greatest_aspect(&self) -> f64 {
        self.greatest_aspect
    }

    /// Of so many rows from the first. There must be as many.
    pub fn height_of_rows(&self, rows: usize, are_facing: bool) -> f64 {
        rows.checked_sub(1).map_or(0.0, |last: usize| self.totals[usize::from(are_facing)][last])
    }
}
