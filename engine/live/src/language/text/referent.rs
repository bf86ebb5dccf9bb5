//! From a printed reference, citation or footnote mark to where its target was typed. It needs no hyperref.

use std::{collections::BTreeMap, ops::Range};

use quoin_advice::syntax::{Command, Syntax};

use super::{
    bibliography::Citation,
    mention::{Mention, arguments},
    project::Project,
    usage::Role,
};
use crate::{Place, Source, Sources, language::Location};

/// What a reference stands for.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Referent {
    /// With its number and page, as they are printed.
    Label(Place, Option<(String, String)>),
    /// With the place of its `\bibitem`, which biblatex does not have.
    Work(Citation, Option<Place>),
    /// The start of its text.
    Footnote(Place),
}

impl Project<'_> {
    /// Of the command that stands at a place, or has just ended there. `\cite{a,b}` has two.
    pub fn referents(&self, sources: &Sources, place: Place) -> Vec<Referent> {
        let Some(source) = sources.get(place.file) else { return Vec::new() };
        let (syntax, at): (Syntax, usize) = (Syntax::of(&source.bytes), source.offset_of(place.line, place.column));
        let mentions: Vec<Mention> = self.index.usages.mentions(&syntax);
        let of_command = |command: Command| {
            let last: Option<Range<usize>> = arguments(&syntax, &command).pop().map(|it| it.inside);
            let whole: Range<usize> = command.whole.start..last.as_ref().map_or(command.whole.end, |it| it.end);
            let named: Vec<&Mention> = mentions.iter().filter(|it| whole.contains(&it.bytes.start)).collect();
            let found: Vec<Referent> = match command.name {
                "footnote" | "thanks" => vec![Referent::Footnote(sources.place_of_byte(place.file, last?.start)?)],
                name if self.index.usages.of(name).is_empty() => return None,
                _ => self.named_by(&named, sources),
            };
            Some(found)
        };
        let innermost = |at: usize| syntax.commands_at(at).into_iter().next();
        [at, at.saturating_sub(1)].into_iter().filter_map(innermost).find_map(of_command).unwrap_or_default()
    }

    fn named_by(&self, mentions: &[&Mention], sources: &Sources) -> Vec<Referent> {
        let place = |it: &Location| sources.place_of_byte(sources.id_of(&it.path)?, it.bytes.start);
        let (labels, citations): (_, BTreeMap<String, Citation>) = (self.labels(), self.citations());
        let referent = |mention: &&Mention| match mention.role {
            Role::Reference => {
                let label = labels.get(&mention.name)?;
                Some(Referent::Label(label.definitions.iter().find_map(place)?, label.number_and_page.clone()))
            }
            Role::Citation => {
                Some(Referent::Work(citations.get(&mention.name)?.clone(), self.item_named(&mention.name, sources)))
            }
            _ => None,
        };
        mentions.iter().filter_map(referent).collect()
    }

    /// In the user's files, or in the one that BibTeX wrote.
    fn item_named(&self, key: &str, sources: &Sources) -> Option<Place> {
        let has_items = |source: &Source| source.name.ends_with(".bbl") || source.name.ends_with(".tex");
        sources.iter().filter(|(_, source)| has_items(source)).find_map(|(file, source)| {
            memchr::memmem::find(&source.bytes, b"\\bibitem")?;
            let item: Mention = self.items_of(source).find(|item: &Mention| item.name == key)?;
            let rest: &[u8] = source.bytes.get(item.bytes.end + 1..)?.trim_ascii_start();
            sources.place_of_byte(file, source.bytes.len() - rest.len())
        })
    }

    /// The work whose `\bibitem` is the last before a place, or has the place in it.
    pub fn work_at(&self, sources: &Sources, place: Place) -> Option<Citation> {
        let source: &Source = sources.get(place.file)?;
        let at: usize = source.offset_of(place.line, place.column);
        let start: usize = memchr::memmem::rfind(source.bytes.get(..at + "\\bibitem".len())?, b"\\bibitem")?;
        self.citations().remove(&self.items_of(source).find(|item: &Mention| item.bytes.start > start)?.name)
    }

    fn items_of(&self, source: &Source) -> impl Iterator<Item = Mention> + use<> {
        self.index
            .usages
            .mentions(&Syntax::of(&source.bytes))
            .into_iter()
            .filter(|it: &Mention| it.role == Role::BibItem)
    }
}
