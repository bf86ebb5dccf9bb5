//! From a line of a list that LaTeX makes to what it lists: an entry of a `.bib` file, a heading or a caption.
//!
//! Such a line comes from a file that the document wrote, or from one command. Neither is what the user wants to edit.

use std::path::Path;

use quoin_live::{
    Fonts, Place, Snapshot, Source, Sources,
    language::{Citation, DocumentIndex, Heading, Location, Project},
    sync,
};
use quoin_render::PageRenderer;

use crate::window::{
    document::Spot,
    page_lines::{self, Line, plain_words, share_found},
};

/// Of an entry's summary, or of a listed caption, this share of the words must be found.
const LEAST_SHARE: f64 = 0.5;
/// The later lines of an entry are indented by more.
const HANGING_PT: f64 = 7.0;
/// Of one entry of the contents.
const MOST_LINES: usize = 4;

#[derive(Clone, Copy, PartialEq)]
pub enum List {
    Bibliography,
    Contents,
}

impl List {
    /// The one that the ink from a place is part of.
    pub fn at(sources: &Sources, place: Place) -> Option<List> {
        let source: &Source = sources.get(place.file)?;
        // A command that looks for an option has read on to what follows it.
        let at: usize = source.offset_of(place.line, place.column);
        let has_looked_ahead: bool =
            matches!(source.bytes.get(at), None | Some(b'\\' | b'\n' | b'\r')) && place.column == 1;
        let lines =
            (place.line - usize::from(has_looked_ahead)..=place.line).filter_map(|number: usize| source.line(number));
        let line: &[u8] = &lines.collect::<Vec<&[u8]>>().concat();
        let is = |endings: &[&str], commands: &[&str]| {
            endings.iter().any(|it: &&str| source.name.ends_with(it))
                || commands.iter().any(|it: &&str| memchr::memmem::find(line, it.as_bytes()).is_some())
        };
        let bibliography: Option<List> =
            is(&[".bbl"], &["\\printbibliography", "\\bibliography{"]).then_some(List::Bibliography);
        bibliography
            .or(is(&[".toc", ".lof", ".lot", ".lol", ".loa"], &["\\tableofcontents", "\\listof"])
                .then_some(List::Contents))
    }
}

pub struct EntryFinder<'a> {
    pub document: &'a Path,
    pub snapshot: &'a Snapshot,
    pub index: &'a DocumentIndex,
    /// The number that is printed on each page.
    pub names: &'a [String],
}

impl EntryFinder<'_> {
    /// What the line at a spot lists. `place` is where its ink came from. The file is added to `sources` if need be.
    pub fn find(&self, Spot { page, point_pt: [x, y] }: Spot, place: Place, sources: &mut Sources) -> Option<Place> {
        let as_read = |path: &Path| self.snapshot.sources.text_of(path);
        let (mut renderer, project) =
            (PageRenderer::new(Fonts::new(self.document)), Project::new(self.index, &as_read));
        let mut lines_of = |page: usize| {
            Some(page_lines::body_of(
                &renderer.text(&self.snapshot.pages.get(page)?.source),
                self.snapshot.pages[page].source.counts()[0],
            ))
        };
        let lines: Vec<Line> = lines_of(page)?;
        let distance = |&at: &usize| {
            let [left, top, right, bottom] = lines[at].edges;
            ((left - x).max(x - right).max(0.0) + 40.0 * (top - y).max(y - bottom).max(0.0)) as u64
        };
        let clicked: usize = (0..lines.len()).min_by_key(distance)?;
        let location: Location = match List::at(sources, place)? {
            List::Bibliography => {
                project.work_at(sources, place).or_else(|| work_like(&project, &lines, clicked))?.location
            }
            List::Contents => {
                let (words, target): (Vec<String>, Option<usize>) = self.contents_entry(&lines[clicked..]);
                return self.heading(&project, &words).or_else(|| self.line_like(&words, target?, &lines_of(target?)?));
            }
        };
        let file = sources
            .id_of(&location.path)
            .unwrap_or_else(|| sources.add_file(location.path.clone(), location.text.clone()));
        sources.place_of_byte(file, location.bytes.start)
    }

    /// The words of the entry that begins with these lines, and the page that it names.
    fn contents_entry(&self, lines: &[Line]) -> (Vec<String>, Option<usize>) {
        let page_of = |line: &Line| {
            self.names.iter().rposition(|name: &String| Some(name) == line.words.last().map(|it| &it.text))
        };
        let Some((last, page)) =
            lines.iter().take(MOST_LINES).enumerate().find_map(|(at, line)| Some((at, page_of(line)?)))
        else {
            return (plain_words(&lines[0].text()), None);
        };
        let text: String = lines[..=last].iter().map(Line::text).collect::<Vec<String>>().join(" ");
        (plain_words(text.rsplit_once(' ').map_or("", |(title, _)| title)), Some(page))
    }

    fn heading(&self, project: &Project, words: &[String]) -> Option<Place> {
        let sources: &Sources = &self.snapshot.sources;
        let is_it = |heading: &Heading| {
            let title: Vec<String> = plain_words(&heading.title);
            let numbered: Vec<String> =
                [plain_words(heading.number.as_deref().unwrap_or_default()), title.clone()].concat();
            heading.kind != "frame" && !title.is_empty() && (words == numbered || words == title)
        };
        let mut own = sources.iter().filter(|(_, source)| {
            source.name.ends_with(".tex") && !Path::new(&source.name).is_absolute()
                || source.path.as_deref() == Some(self.document)
        });
        own.find_map(|(file, source)| {
            sources.place_of_byte(file, project.outline(source.path.as_ref()?).into_iter().find(is_it)?.bytes.start)
        })
    }

    /// For a caption, or a heading that a macro makes: the source of the line on its page that is most like the entry.
    fn line_like(&self, words: &[String], page: usize, lines: &[Line]) -> Option<Place> {
        let share = |line: &&Line| (share_found(words, &plain_words(&line.text())) * 100.0) as u32;
        let line: &Line =
            lines.iter().rev().max_by_key(share).filter(|it| f64::from(share(it)) >= LEAST_SHARE * 100.0)?;
        let [left, top, right, bottom] = line.words.last()?.edges;
        sync::place_at(self.snapshot, page, [left.midpoint(right), top.midpoint(bottom)])
    }
}

/// biblatex has no `\bibitem`, so the entry is known by its words.
fn work_like(project: &Project, lines: &[Line], clicked: usize) -> Option<Citation> {
    let [left, _, right, _] = lines[clicked].edges;
    let margin: f64 =
        lines.iter().filter(|it| it.edges[2] > left && it.edges[0] < right).map(|it| it.edges[0]).fold(left, f64::min);
    let begins = |line: &Line| line.edges[0] < margin + HANGING_PT || line.words[0].text.starts_with('[');
    let first: usize = lines[..=clicked].iter().rposition(begins).unwrap_or(0);
    let entry = lines[first..=first].iter().chain(lines[first + 1..].iter().take_while(|line: &&Line| !begins(line)));
    let words: Vec<String> = entry.flat_map(|line: &Line| plain_words(&line.text())).collect();
    let scored = project
        .citations()
        .into_values()
        .map(|work: Citation| (share_found(&plain_words(&work.summary()), &words), work));
    scored
        .filter(|(share, _)| *share >= LEAST_SHARE)
        .max_by(|one, other| one.0.total_cmp(&other.0))
        .map(|(_, work)| work)
}
