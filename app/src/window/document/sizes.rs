//! The size of each page, with the running totals that find a row without going through those before it.

use quoin_boxes::units::POINTS_PER_INCH;
use quoin_live::Paper;

/// TeX's largest dimension. It keeps a page's pixels countable in 32 bits, whatever the document says.
const MAX_PAPER_PT: f64 = 16384.0;

/// All lengths are inches.
#[derive(Clone, Debug, Default)]
pub struct PageSizes {
    pages: Vec<[f64; 2]>,
    /// The greatest width, and the greatest height.
    largest: [f64; 2],
    greatest_aspect: f64,
    /// The height of each row and all before it: of single pages, and of facing ones.
    totals: [Vec<f64>; 2],
}

impl PageSizes {
    pub fn new(papers: impl IntoIterator<Item = Paper>) -> PageSizes {
        let mut sizes: PageSizes = PageSizes::default();
        papers.into_iter().for_each(|paper: Paper| sizes.push(inches(paper)));
        sizes
    }

    /// `page` is one that there is, or the next. Only a page that changes its size takes time.
    pub fn set(&mut self, page: usize, paper: Paper) {
        if page == self.pages.len() {
            self.push(inches(paper));
        } else if std::mem::replace(&mut self.pages[page], inches(paper)) != inches(paper) {
            std::mem::take(self).pages.into_iter().for_each(|size: [f64; 2]| self.push(size));
        }
    }

    fn push(&mut self, size: [f64; 2]) {
        let (page, [_, height]): (usize, [f64; 2]) = (self.pages.len(), size);
        // The first page is alone in its row, and each later right-hand page joins the one before it.
        let left: Option<&[f64; 2]> = self.pages.last().filter(|_| page.is_multiple_of(2));
        let facing_height: f64 = left.map_or(height, |&[_, left_height]| height.max(left_height));
        if left.is_some() {
            self.totals[1].pop();
        }
        for (totals, height) in self.totals.iter_mut().zip([height, facing_height]) {
            totals.push(totals.last().unwrap_or(&0.0) + height);
        }
        self.largest = [0, 1].map(|axis: usize| self.largest[axis].max(size[axis]));
        self.greatest_aspect = self.greatest_aspect.max(height / size[0]);
        self.pages.push(size);
    }

    pub fn count(&self) -> usize {
        self.pages.len()
    }

    /// A page that there is not has the [largest](PageSizes::largest) size.
    pub fn of(&self, page: usize) -> [f64; 2] {
        self.pages.get(page).copied().unwrap_or_else(|| self.largest())
    }

    /// The least that holds every page.
    pub fn largest(&self) -> [f64; 2] {
        if self.pages.is_empty() { inches(Paper::default()) } else { self.largest }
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

fn inches(paper: Paper) -> [f64; 2] {
    [paper.width_pt, paper.height_pt].map(|pt: f64| pt.clamp(1.0, MAX_PAPER_PT) / POINTS_PER_INCH)
}
