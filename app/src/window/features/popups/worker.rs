//! The thread that finds a target. A link names it. Other text is traced to the command that printed it.

use std::{path::PathBuf, sync::Arc};

use crossbeam_channel::Receiver;
use quoin_live::{
    Paper, Place, Snapshot, Sources,
    language::{Citation, DocumentIndex, Project, Referent},
    sync,
};
use quoin_render::{PageRenderer, PageText};

use super::{Action, Pointed, Popup, excerpt};
use crate::window::{
    document::Spot,
    mailbox::Mailbox,
    page_lines::{self, Edges, Line, Word, plain_words, share_found},
    renderer_thread::{RendererThread, newest},
};

/// How far from the ink nearest to a `\label` its number is sought.
const LABEL_REACH_PT: u64 = 90;
/// An entry of a bibliography is sought on so many pages from the end.
const BIBLIOGRAPHY_PAGES: usize = 80;
/// So many words of its authors and title are sought, in so many lines, of which this share must be there.
const SOUGHT_WORDS: usize = 12;
const ENTRY_LINES: usize = 3;
const LEAST_SHARE: f64 = 0.7;

/// Is answered with [`Action::Found`], if there is a target.
#[derive(Debug)]
pub struct Effect {
    pub(super) pointed: Pointed,
    pub(super) snapshot: Arc<Snapshot>,
    pub(super) index: Option<Arc<DocumentIndex>>,
    pub(super) font_generation: u64,
}

pub struct Worker {
    thread: RendererThread<Effect>,
    mailbox: Mailbox<Action>,
}

impl Worker {
    pub fn new(document: PathBuf, mailbox: Mailbox<Action>) -> Worker {
        Worker { thread: RendererThread::new(document), mailbox }
    }

    pub fn run(&mut self, effect: Effect) {
        let (mailbox, font_generation): (Mailbox<Action>, u64) = (self.mailbox.clone(), effect.font_generation);
        self.thread.send(effect, font_generation, move |mut renderer: PageRenderer, inbox: Receiver<Effect>| {
            for Effect { pointed, snapshot, index, .. } in newest(&inbox) {
                let popup: Option<Popup> =
                    TargetFinder { renderer: &mut renderer, snapshot: &snapshot }.popup(pointed, index);
                popup.into_iter().for_each(|popup: Popup| mailbox.post(Action::Found(popup)));
            }
        });
    }
}

struct TargetFinder<'a> {
    renderer: &'a mut PageRenderer,
    snapshot: &'a Snapshot,
}

impl TargetFinder<'_> {
    fn popup(&mut self, about: Pointed, index: Option<Arc<DocumentIndex>>) -> Option<Popup> {
        let (source, Spot { page, point_pt }): ((usize, Edges), Spot) = match about {
            Pointed::Link(page, [left, top, width, height], target) => {
                ((page, [left, top, left + width, top + height]), target)
            }
            Pointed::Text(spot) => self.trace(spot, &*index?)?,
        };
        let Paper { width_pt, height_pt } = self.snapshot.pages.get(page)?.source.paper(self.snapshot.paper);
        let (part, line) = excerpt::around(&self.lines(page), point_pt, [width_pt, height_pt]);
        Some(Popup { about, source, page, part, line })
    }

    fn lines(&mut self, page: usize) -> Vec<Line> {
        page_lines::lines_of(&self.renderer.text(&self.snapshot.pages[page].source))
    }

    fn trace(&mut self, Spot { page, point_pt }: Spot, index: &DocumentIndex) -> Option<((usize, Edges), Spot)> {
        let text: PageText = self.renderer.text(&self.snapshot.pages.get(page)?.source);
        let mut words = page_lines::lines_of(&text).into_iter().flat_map(|line: Line| line.words);
        let word: Word = words.find(|word: &Word| page_lines::contains(word.edges, point_pt))?;
        let token: String = text.copy(text.word_at(point_pt.map(|pt: f64| pt as f32)));
        let place: Place = sync::place_at(self.snapshot, page, point_pt)?;
        let sources: &Sources = &self.snapshot.sources;
        let referents: Vec<Referent> = Project::new(index, &|path| sources.text_of(path)).referents(sources, place);
        let is_meant = |referent: &&Referent| match referent {
            Referent::Label(_, Some((number, _))) => word.text.trim_matches(|it: char| !it.is_alphanumeric()) == number,
            Referent::Work(work, _) => {
                work.mark.as_ref() == Some(&token) || token.len() > 3 && work.summary().contains(&token)
            }
            _ => false,
        };
        let target: Spot = match referents.iter().find(is_meant).or(referents.first())? {
            Referent::Label(place, Some((number, _))) => self.numbered_near(self.spots_of(*place).next()?, number),
            Referent::Label(place, None) | Referent::Work(_, Some(place)) => self.spots_of(*place).next()?,
            Referent::Work(work, None) => self.entry_of(work, &token)?,
            // The note's own words come from its command too.
            Referent::Footnote(place) => {
                self.spots_of(*place).find(|it: &Spot| it.page != page || it.point_pt[1] > word.edges[3])?
            }
            _ => return None,
        };
        // Each number of a list such as [1,2] has a target of its own.
        let part = text.rects(text.word_at(point_pt.map(|pt: f64| pt as f32))).next().filter(|_| referents.len() > 1);
        Some(((page, part.map_or(word.edges, page_lines::edges_of)), target))
    }

    /// One for each line that has a part of the word typed there.
    fn spots_of(&self, Place { file, line, column, .. }: Place) -> impl Iterator<Item = Spot> + use<> {
        sync::find(self.snapshot, file, line, Some(column)).into_iter().flat_map(
            |sync::Region { page, rects_pt, .. }| {
                rects_pt.into_iter().map(move |[left, top, ..]: [f64; 4]| Spot { page, point_pt: [left, top - 2.0] })
            },
        )
    }

    /// A `\label` prints nothing, and the ink nearest to it in the source may be the next paragraph's.
    fn numbered_near(&mut self, spot: Spot, number: &str) -> Spot {
        let is_number = |word: &Word| word.text.trim_matches(['(', ')', ':', '.']) == number;
        let has_it = |line: &&Line| line.words.iter().take(2).chain(line.words.last()).any(is_number);
        let distance = |line: &&Line| (line.edges[1] - spot.point_pt[1]).abs() as u64;
        let lines: Vec<Line> = self.lines(spot.page);
        let line: Option<&Line> =
            lines.iter().filter(has_it).min_by_key(distance).filter(|it: &&Line| distance(it) < LABEL_REACH_PT);
        line.map_or(spot, |line: &Line| Spot { point_pt: [line.edges[0], line.edges[1]], ..spot })
    }

    /// biblatex prints all entries from one command, so only their text tells them apart.
    fn entry_of(&mut self, work: &Citation, token: &str) -> Option<Spot> {
        let sought: Vec<String> =
            plain_words(&work.summary()).into_iter().filter(|it| it.len() > 3).take(SOUGHT_WORDS).collect();
        let mark: String = format!("[{token}]");
        let pages: usize = self.snapshot.pages.len();
        let on_page = |page: usize| {
            let lines: Vec<Line> = self.lines(page);
            let share = |&first: &usize| {
                let entry: Vec<String> =
                    lines[first..].iter().take(ENTRY_LINES).flat_map(|it: &Line| plain_words(&it.text())).collect();
                (share_found(&sought, &entry) * 100.0) as u32
            };
            let alike = || {
                (0..lines.len())
                    .max_by_key(share)
                    .filter(|first: &usize| f64::from(share(first)) >= LEAST_SHARE * 100.0)
            };
            let [left, top, ..]: Edges =
                lines[lines.iter().position(|it: &Line| it.words[0].text == mark).or_else(alike)?].edges;
            Some(Spot { page, point_pt: [left, top] })
        };
        (0..pages).rev().take(BIBLIOGRAPHY_PAGES).find_map(on_page)
    }
}
