//! Counts the words that are printed, and shows the result.

use eframe::egui::{Label, RichText, Sides, Ui};
use quoin_live::PageSource;
use quoin_render::PageRenderer;

use super::{Action, State, worker::TextSpan};
use crate::window::{
    document::{DocumentView, Spot},
    page_lines::{self, Line},
    widgets::dialog,
};

const WIDTH: f32 = 380.0;
const METHOD: &str = "These are the printed words, with captions, notes and the bibliography. Numbers, single letters and the line \
                      with the page’s number do not count.";
const METHOD_HEIGHT: f32 = 64.0;

#[derive(Debug)]
pub struct Request {
    pages: Vec<PageSource>,
    /// With its printed number.
    current: (usize, String),
    headings: Vec<(String, Spot)>,
    selection: Option<TextSpan>,
}

/// Groups of rows, each of which names a part of the document.
#[derive(Debug)]
pub struct WordCount([Vec<(String, usize)>; 2]);

impl Request {
    pub fn new(view: DocumentView, headings: Vec<(String, Spot)>, selection: Option<TextSpan>) -> Request {
        let current: (usize, String) = (view.current_page(), view.names().of(view.current_page()));
        Request { pages: view.pages().to_vec(), current, headings, selection }
    }

    pub fn count(self, renderer: &mut PageRenderer) -> WordCount {
        let (mut total, mut on_page, mut under): (usize, usize, Vec<usize>) = (0, 0, vec![0; self.headings.len()]);
        let mut is_broken: bool = false;
        for (index, page) in self.pages.iter().enumerate() {
            for line in page_lines::body_of(&renderer.text(page), page.counts()[0]) {
                let (text, Line { edges: [left, _, right, bottom], .. }): (String, &Line) = (line.text(), &line);
                let words: usize = words_in(&text).saturating_sub(usize::from(is_broken));
                is_broken = text.strip_suffix('-').is_some_and(|it: &str| it.ends_with(char::is_alphabetic));
                // Of two columns, the left comes before a heading in the right, and the right after one in the left.
                let is_after = |(_, Spot { page, point_pt: [x, y] }): &(String, Spot)| {
                    *page < index || *page == index && right > x && (bottom > y || left - x > right - left)
                };
                self.headings.iter().rposition(is_after).into_iter().for_each(|heading: usize| under[heading] += words);
                (total, on_page) = (total + words, on_page + if index == self.current.0 { words } else { 0 });
            }
        }
        let selected =
            self.selection.map(|span: TextSpan| ("The selection".to_owned(), words_in(&span.read(renderer))));
        let whole = [("The document".to_owned(), total), (format!("Page {}", self.current.1), on_page)];
        WordCount([
            whole.into_iter().chain(selected).collect(),
            self.headings.into_iter().map(|it| it.0).zip(under).collect(),
        ])
    }
}

/// A single letter is nearly always part of a formula.
fn words_in(text: &str) -> usize {
    let is_word = |word: &&str| {
        let word: &str = word.trim_matches(|it: char| !it.is_alphanumeric());
        matches!(word, "a" | "A" | "I") || word.chars().filter(|it: &char| it.is_alphabetic()).nth(1).is_some()
    };
    text.split(|it: char| it.is_whitespace() || it == '—').filter(is_word).count()
}

impl State {
    pub fn word_count(&self, ui: &Ui) -> Option<Action> {
        let count: Option<&WordCount> = self.word_count.as_ref()?.as_ref();
        let body = |ui: &mut Ui| {
            let Some(WordCount(groups)) = count else {
                ui.label(RichText::new("Counting…").weak());
                return;
            };
            dialog::scroll_area(ui, METHOD_HEIGHT).show(ui, |ui: &mut Ui| {
                ui.spacing_mut().interact_size.y = 0.0;
                for group in groups.iter().filter(|group| !group.is_empty()) {
                    for (name, words) in group {
                        let name = |ui: &mut Ui| _ = ui.add(Label::new(name).truncate());
                        Sides::new().shrink_left().show(ui, name, |ui: &mut Ui| ui.label(grouped(*words)));
                    }
                    ui.separator();
                }
            });
            ui.add(Label::new(RichText::new(METHOD).small().weak()).wrap());
        };
        dialog::show(ui, "Word Count", WIDTH, body).then_some(Action::CloseCount)
    }
}

fn grouped(number: usize) -> String {
    if number < 1000 { number.to_string() } else { format!("{},{:03}", grouped(number / 1000), number % 1000) }
}
