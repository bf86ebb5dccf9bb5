//! The whole document's links and outline, with every target looked up.

use std::{
    collections::HashMap,
    hash::{BuildHasher, BuildHasherDefault, DefaultHasher},
    sync::Arc,
};

use quoin_boxes::units::{BIG_POINTS_PER_INCH, POINTS_PER_INCH};
use quoin_dvi::Paper;
use quoin_render::{Link, LinkRect, Navigation, Target, View};

use super::Command;
use crate::window::{
    document::Spot,
    url::{ExternalUrl, escaped},
};

const PT_PER_BP: f64 = POINTS_PER_INCH / BIG_POINTS_PER_INCH;
/// An outline of no more entries starts unfolded, whatever the document asks for.
const SHORT_OUTLINE: usize = 30;

/// A place to go to, in TeX points from the paper's top left corner.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct PagePoint {
    /// From 0.
    pub page: usize,
    pub left_pt: Option<f64>,
    pub top_pt: Option<f64>,
}

impl PagePoint {
    pub fn or_corner(self) -> Spot {
        Spot { page: self.page, point_pt: [self.left_pt, self.top_pt].map(|it: Option<f64>| it.unwrap_or(0.0)) }
    }
}

/// What following a link does.
#[derive(Clone, Debug, PartialEq)]
pub enum Destination {
    Point(PagePoint),
    Url(ExternalUrl),
    /// Back or forward.
    Command(Command),
    PageField,
    SearchField,
    /// Nothing, and why.
    Refused {
        target: String,
        reason: &'static str,
    },
}

#[derive(Debug, PartialEq)]
pub struct Heading {
    pub title: String,
    pub destination: Option<Destination>,
    pub depth: usize,
    pub has_children: bool,
    pub starts_open: bool,
    /// Stands for its title and those above it, which a save seldom changes.
    pub key: u64,
}

impl Heading {
    pub fn spot(&self) -> Option<PagePoint> {
        if let Some(Destination::Point(spot)) = self.destination { Some(spot) } else { None }
    }
}

#[derive(Debug, Default, PartialEq)]
pub struct LinkIndex {
    pub headings: Vec<Heading>,
    /// By the pages' index, so that a page stays turned while it is edited.
    pub rotations: Vec<u16>,
    /// By the pages' content, so that a page never has another's links.
    linked_pages: HashMap<u64, Arc<Navigation>>,
    anchors: HashMap<String, PagePoint>,
    /// Of each page.
    papers: Vec<Paper>,
}

impl LinkIndex {
    /// Each page comes with the hash of its content.
    pub fn new(pages: &[(u64, Arc<Navigation>)], papers: Vec<Paper>) -> LinkIndex {
        let linked_pages = pages.iter().filter(|(_, page)| !page.links.is_empty()).cloned().collect();
        let rotations = pages.iter().map(|(_, page)| page.rotation).collect();
        let mut all = LinkIndex { rotations, linked_pages, papers, ..LinkIndex::default() };
        for (index, (_, page)) in pages.iter().enumerate() {
            for anchor in &page.anchors {
                let spot = all.spot(index, &anchor.view);
                all.anchors.entry(anchor.name.clone()).or_insert(spot);
            }
        }
        all.headings = all.outline(pages);
        all
    }

    fn outline(&self, pages: &[(u64, Arc<Navigation>)]) -> Vec<Heading> {
        let entries = pages.iter().enumerate();
        let entries = entries.flat_map(|(index, (_, page))| page.outline.iter().map(move |entry| (index, entry)));
        let is_short = entries.clone().count() <= SHORT_OUTLINE;
        let (mut headings, mut ancestors) = (Vec::<Heading>::new(), Vec::<(i32, usize)>::new());
        for (page, entry) in entries {
            ancestors.truncate(ancestors.partition_point(|&(level, _)| level < entry.level));
            let parent = ancestors.last().map(|&(_, parent)| parent);
            parent.into_iter().for_each(|parent| headings[parent].has_children = true);
            let lineage = (parent.map(|parent| headings[parent].key), &entry.title);
            headings.push(Heading {
                title: entry.title.split_whitespace().collect::<Vec<_>>().join(" "),
                destination: entry.target.as_ref().map(|target| self.resolve(target, page)),
                depth: ancestors.len(),
                has_children: false,
                starts_open: entry.is_open || is_short,
                key: BuildHasherDefault::<DefaultHasher>::new().hash_one(lineage),
            });
            ancestors.push((entry.level, headings.len() - 1));
        }
        headings
    }

    pub fn links_of(&self, content: u64) -> &[Link] {
        self.linked_pages.get(&content).map_or(&[], |page: &Arc<Navigation>| &page.links)
    }

    /// Of links that overlap, the last is on top.
    pub fn link_at(&self, page: usize, content: u64, [x, y]: [f64; 2]) -> Option<&Link> {
        let covers = |[left, top, width, height]: [f64; 4]| {
            (left..=left + width).contains(&x) && (top..=top + height).contains(&y)
        };
        self.links_of(content).iter().rfind(|link| link.rects.iter().any(|&rect| covers(self.rect_pt(page, rect))))
    }

    /// Left, top, width and height.
    pub fn rect_pt(&self, page: usize, LinkRect { left, bottom, right, top }: LinkRect) -> [f64; 4] {
        [left * PT_PER_BP, self.top_pt(page, top), (right - left) * PT_PER_BP, (top - bottom) * PT_PER_BP]
    }

    fn paper(&self, page: usize) -> Paper {
        self.papers.get(page).or(self.papers.last()).copied().unwrap_or_default()
    }

    fn top_pt(&self, page: usize, height_bp: f64) -> f64 {
        self.paper(page).height_pt - height_bp * PT_PER_BP
    }

    fn spot(&self, page: usize, view: &View) -> PagePoint {
        let within = |length: f64, most: f64| length.min(most).max(0.0);
        PagePoint {
            page,
            left_pt: view.left().map(|left| within(left * PT_PER_BP, self.paper(page).width_pt)),
            top_pt: view.top().map(|top| within(self.top_pt(page, top), self.paper(page).height_pt)),
        }
    }

    /// `from` is the page that the link is on.
    pub fn resolve(&self, target: &Target, from: usize) -> Destination {
        match target {
            Target::Anchor(name) => match self.anchors.get(name) {
                Some(&spot) => Destination::Point(spot),
                None => refused(name, "The document has no place of this name."),
            },
            Target::Page(page, view) if *page < self.papers.len() => Destination::Point(self.spot(*page, view)),
            Target::Page(page, _) => refused(&format!("Page {}", page.saturating_add(1)), "There is no such page."),
            Target::Uri(text) => match ExternalUrl::new(text) {
                Some(url) => Destination::Url(url),
                None => refused(&escaped(text), "Only http, https and mailto addresses are opened."),
            },
            Target::File { name, .. } => refused(name, "Links to other files are not followed."),
            Target::Named(name) => self.named(name, from),
        }
    }

    fn named(&self, name: &str, from: usize) -> Destination {
        let last = self.papers.len().saturating_sub(1);
        let page = |page: usize| Destination::Point(PagePoint { page: page.min(last), left_pt: None, top_pt: None });
        match name {
            "FirstPage" => page(0),
            "PrevPage" => page(from.saturating_sub(1)),
            "NextPage" => page(from + 1),
            "LastPage" => page(last),
            "GoBack" => Destination::Command(Command::Back),
            "GoForward" => Destination::Command(Command::Forward),
            "GoToPage" => Destination::PageField,
            "Find" => Destination::SearchField,
            _ => refused(name, "This works only in a PDF reader."),
        }
    }
}

fn refused(target: &str, reason: &'static str) -> Destination {
    Destination::Refused { target: target.to_owned(), reason }
}
