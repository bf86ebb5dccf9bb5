//! Links, the outline and the document's details as `pdfmark`s, which a converter to PDF keeps and a printer ignores.

use quoin_scene::{Navigation, OutlineEntry, Target, View};
use rustc_hash::FxHashMap;

use super::code::PostScriptCode;
use crate::{number::Number, options::OutputOptions};

pub struct Pdfmarks<'a> {
    /// Of the whole document.
    pages: Vec<Navigation>,
    /// Of the pages that are written, in rising order.
    indices: &'a [usize],
    anchors: FxHashMap<String, (usize, View)>,
}

enum PdfmarkAction<'a> {
    /// The page counts from 1, in the file.
    Show(usize, &'a View),
    Open(&'a str),
    Named(&'a str),
}

impl<'a> Pdfmarks<'a> {
    pub fn new(pages: Vec<Navigation>, indices: &'a [usize]) -> Self {
        let mut anchors = FxHashMap::default();
        for (index, page) in pages.iter().enumerate() {
            for anchor in &page.anchors {
                anchors.entry(anchor.name.clone()).or_insert_with(|| (index, anchor.view.clone()));
            }
        }
        Pdfmarks { pages, indices, anchors }
    }

    pub fn info(&self, key: &str) -> Option<&str> {
        let (_, value) = self.pages.iter().flat_map(|page| &page.info).rfind(|(name, _)| name == key)?;
        Some(value.as_str()).filter(|value| !value.is_empty())
    }

    pub fn write_page(&self, index: usize, code: &mut PostScriptCode) {
        let page = &self.pages[index];
        for link in &page.links {
            let Some(action) = self.action(&link.target) else { continue };
            for rect in &link.rects {
                let [left, bottom, right, top] = [rect.left, rect.bottom, rect.right, rect.top].map(Number);
                code.line(format_args!("[ /Subtype /Link /Border [0 0 0] /Rect [{left} {bottom} {right} {top}]"));
                action.write(code);
                code.put("/ANN pdfmark");
            }
        }
        if page.rotation != 0 {
            code.line(format_args!("[ {{ThisPage}} << /Rotate {} >> /PUT pdfmark", page.rotation));
        }
    }

    pub fn write_document(&self, options: &OutputOptions, code: &mut PostScriptCode) {
        for key in ["Title", "Author", "Subject", "Keywords"] {
            if let Some(value) = self.info(key).or(options.title.as_deref().filter(|_| key == "Title")) {
                code.line(format_args!("[ /{key}"));
                write_text(value, code);
                code.put("/DOCINFO pdfmark");
            }
        }
        let entries = self.pages.iter().flat_map(|page| &page.outline);
        let (entries, actions): (Vec<_>, Vec<_>) =
            entries.filter_map(|entry| Some((entry, self.action(entry.target.as_ref()?)?))).unzip();
        for ((entry, action), children) in entries.iter().zip(actions).zip(child_counts(&entries)) {
            code.line(format_args!("[ /Count {} /Title", if entry.is_open { children } else { -children }));
            write_text(&entry.title, code);
            action.write(code);
            code.put("/OUT pdfmark");
        }
    }

    /// `None` for what is not in the file.
    fn action<'t>(&'t self, target: &'t Target) -> Option<PdfmarkAction<'t>> {
        let show = |index: &usize, view| Some(PdfmarkAction::Show(self.indices.binary_search(index).ok()? + 1, view));
        match target {
            Target::Anchor(name) => self.anchors.get(name).and_then(|(index, view)| show(index, view)),
            Target::Page(index, view) => show(index, view),
            Target::Uri(address) => Some(PdfmarkAction::Open(address)),
            Target::Named(name) => Some(PdfmarkAction::Named(name)),
            Target::File { .. } => None,
        }
    }
}

impl PdfmarkAction<'_> {
    fn write(&self, code: &mut PostScriptCode) {
        match self {
            PdfmarkAction::Show(page, view) => {
                code.put(format_args!("/Page {page} /View [/{}", view.fit));
                for number in &view.numbers {
                    code.put(number.map_or("null".to_owned(), |number| Number(number).to_string()));
                }
                code.put(']');
            }
            PdfmarkAction::Open(address) => {
                code.put("/Action << /Subtype /URI /URI");
                code.string(address.as_bytes());
                code.put(">>");
            }
            PdfmarkAction::Named(name) => code.put(format_args!("/Action << /Subtype /Named /N /{name} >>")),
        }
    }
}

fn child_counts(entries: &[&OutlineEntry]) -> Vec<i64> {
    let (mut counts, mut ancestors) = (vec![0; entries.len()], Vec::<usize>::new());
    for (index, entry) in entries.iter().enumerate() {
        while ancestors.pop_if(|ancestor| entries[*ancestor].level >= entry.level).is_some() {}
        if let Some(&parent) = ancestors.last() {
            counts[parent] += 1;
        }
        ancestors.push(index);
    }
    counts
}

/// As PDF encodes text.
fn write_text(text: &str, code: &mut PostScriptCode) {
    if text.is_ascii() {
        code.string(text.as_bytes());
    } else {
        code.string(&[0xfeff].into_iter().chain(text.encode_utf16()).flat_map(u16::to_be_bytes).collect::<Vec<_>>());
    }
}
