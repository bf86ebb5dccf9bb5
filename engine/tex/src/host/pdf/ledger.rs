//! The record of one pass's PDF objects.

use std::sync::Arc;

use quoin_boxes::Span;
use quoin_boxes::pdf::{DocumentEntry, FileSettings, MapLine, ObjectNumber, PdfDocument, PdfObject, PlaceName};
use rustc_hash::{FxHashMap, FxHashSet};

use super::numbers::{MOST_OBJECTS, Numbers, ObjectNumbering};
use super::request::{Answer, Definition, Latest, PdfAnswer, PdfRequest, Request};

/// The part of a host that allows PDF mode: a [`PdfLedger`], or something that watches what is asked of one.
pub trait Ledger {
    /// What [`PdfLedger::answer`] gives.
    fn ask(&mut self, request: PdfRequest) -> PdfAnswer;
}

impl Ledger for PdfLedger {
    fn ask(&mut self, request: PdfRequest) -> PdfAnswer {
        self.answer(&request)
    }
}

/// The objects, destinations and metadata of one pass.
#[derive(Debug, Default)]
pub struct PdfLedger {
    counts: Counts,
    slots: FxHashMap<ObjectNumber, Slot>,
    page_objects: FxHashMap<i32, ObjectNumber>,
    destinations: FxHashSet<PlaceName>,
    wanted: Vec<(PlaceName, Span)>,
    entries: Vec<DocumentEntry>,
    map_lines: Arc<Vec<MapLine>>,
    settings: FileSettings,
    /// What was done to the three tables, in order.
    changes: Vec<Change>,
}

#[derive(Clone, Copy, Debug, Default)]
struct Counts {
    numbers: Numbers,
    latest: [i32; Latest::COUNT],
}

#[derive(Clone, Debug)]
struct Slot {
    definition: Definition,
    /// A reserved number has none yet, and a form none until it is shipped.
    object: Option<PdfObject>,
}

#[derive(Debug)]
enum Change {
    /// With what it held before.
    Slot(ObjectNumber, Option<Slot>),
    PageObject(i32),
    Destination(PlaceName),
}

/// A moment to which a ledger can [go back](PdfLedger::roll_back).
#[derive(Clone, Copy, Debug)]
pub struct LedgerMark {
    counts: Counts,
    lengths: [usize; 4],
}

impl PdfLedger {
    /// An empty one.
    pub fn new(numbering: ObjectNumbering) -> PdfLedger {
        PdfLedger { counts: Counts { numbers: Numbers::new(numbering), ..Counts::default() }, ..PdfLedger::default() }
    }

    /// Does what is asked.
    pub fn answer(&mut self, request: &PdfRequest) -> PdfAnswer {
        let is_full: bool = self.counts.numbers.issued >= MOST_OBJECTS;
        PdfAnswer(match &request.0 {
            Request::Define(_) | Request::NewLink | Request::PageObject(_) if is_full => Answer::Full,
            Request::Define(definition) => Answer::Number(self.define(definition)),
            Request::Fill(number, definition) => Answer::Flag(self.fill(*number, definition)),
            Request::Look(number) => self.look(*number).map_or(Answer::Nothing, Answer::Definition),
            Request::Latest(which) => Answer::Number(self.counts.latest[*which as usize]),
            Request::NewLink => {
                self.counts.latest[Latest::Link as usize] = self.counts.numbers.link();
                Answer::Number(self.counts.latest[Latest::Link as usize])
            }
            Request::PageObject(page) => Answer::Number(self.page_object(*page)),
            Request::UnshippedForm(number) => match self.slots.get(number) {
                Some(Slot { definition, object: None }) => Answer::Definition(definition.clone()),
                _ => Answer::Nothing,
            },
            Request::HasDestination(name) => Answer::Flag(self.destinations.contains(name)),
            Request::PlaceDestination(name) => {
                let is_new: bool = self.destinations.insert(name.clone());
                self.changes.extend(is_new.then(|| Change::Destination(name.clone())));
                Answer::Flag(is_new)
            }
            Request::Finish(settings) => {
                self.settings = settings.clone();
                Answer::Missing(self.missing_destinations())
            }
            told => {
                self.note(told);
                Answer::Nothing
            }
        })
    }

    /// The present moment.
    pub fn mark(&self) -> LedgerMark {
        let lengths: [usize; 4] = [self.changes.len(), self.wanted.len(), self.entries.len(), self.map_lines.len()];
        LedgerMark { counts: self.counts, lengths }
    }

    /// Undoes all requests since the mark.
    pub fn roll_back(&mut self, LedgerMark { counts, lengths: [changes, wanted, entries, map_lines] }: LedgerMark) {
        for change in self.changes.drain(changes..).rev() {
            match change {
                Change::Slot(number, Some(old)) => _ = self.slots.insert(number, old),
                Change::Slot(number, None) => _ = self.slots.remove(&number),
                Change::PageObject(page) => _ = self.page_objects.remove(&page),
                Change::Destination(name) => _ = self.destinations.remove(&name),
            }
        }
        self.counts = counts;
        self.wanted.truncate(wanted);
        self.entries.truncate(entries);
        if map_lines < self.map_lines.len() {
            Arc::make_mut(&mut self.map_lines).truncate(map_lines);
        }
    }

    /// What a number stands for so far.
    pub fn object(&self, number: ObjectNumber) -> Option<&PdfObject> {
        self.slots.get(&number)?.object.as_ref()
    }

    /// The changes to the font map so far.
    pub fn map_lines(&self) -> &Arc<Vec<MapLine>> {
        &self.map_lines
    }

    /// All that has been defined.
    pub fn document(&self) -> PdfDocument {
        let mut document: PdfDocument = PdfDocument::default();
        let objects = self.slots.iter().filter_map(|(&number, slot)| Some((number, slot.object.clone()?)));
        (document.objects, document.entries) = (objects.collect(), self.entries.clone());
        (document.map_lines, document.settings) = (self.map_lines.clone(), self.settings.clone());
        document.missing_destinations = self.missing_destinations().into_iter().map(|(name, _)| name).collect();
        document
    }

    fn note(&mut self, request: &Request) {
        match request {
            Request::ShippedForm(number, page) if let Some(slot) = self.slots.get(number) => {
                self.put(*number, Slot { object: Some(PdfObject::Form(page.clone())), ..slot.clone() });
            }
            Request::ShippedPage => self.counts.numbers.begin_page(),
            Request::WantDestination(name, _) if self.destinations.contains(name) => {}
            Request::WantDestination(name, span) => self.wanted.push((name.clone(), *span)),
            Request::Add(entry) => self.entries.push(entry.clone()),
            Request::AddMapLine(line) => Arc::make_mut(&mut self.map_lines).push(line.clone()),
            _ => {}
        }
    }

    fn define(&mut self, definition: &Definition) -> ObjectNumber {
        let number: ObjectNumber = match definition {
            Definition::Image(_, facts) => self.counts.numbers.image(facts.identity, |number: ObjectNumber| {
                let is_same = |slot: &Slot| matches!(slot.definition, Definition::Image(_, old) if old == *facts);
                self.slots.get(&number).is_none_or(is_same)
            }),
            _ => self.counts.numbers.object(),
        };
        self.enter(number, definition);
        number
    }

    fn fill(&mut self, number: ObjectNumber, definition: &Definition) -> bool {
        let is_reserved: bool = matches!(
            (self.slots.get(&number).map(|slot: &Slot| &slot.definition), definition),
            (Some(Definition::ReservedObject), Definition::Object(..))
                | (Some(Definition::ReservedAnnotation), Definition::Annotation)
        );
        if is_reserved {
            self.enter(number, definition);
        }
        is_reserved
    }

    fn enter(&mut self, number: ObjectNumber, definition: &Definition) {
        let mut set = |which: Latest, value: i32| self.counts.latest[which as usize] = value;
        match definition {
            Definition::ReservedObject | Definition::Object(..) => set(Latest::Object, number),
            Definition::ReservedAnnotation | Definition::Annotation => set(Latest::Annotation, number),
            Definition::Form(_) => set(Latest::Form, number),
            Definition::Image(_, facts) => {
                set(Latest::Image, number);
                set(Latest::ImagePages, facts.page_count);
                set(Latest::ImageColourDepth, facts.colour_depth);
            }
            Definition::Other => {}
        }
        let object: Option<PdfObject> = match definition {
            Definition::Object(object, _) | Definition::Image(Some(object), _) => Some(object.clone()),
            _ => None,
        };
        self.put(number, Slot { definition: definition.clone(), object });
    }

    fn put(&mut self, number: ObjectNumber, slot: Slot) {
        self.changes.push(Change::Slot(number, self.slots.insert(number, slot)));
    }

    fn look(&self, number: ObjectNumber) -> Option<Definition> {
        Some(match &self.slots.get(&number)?.definition {
            Definition::Image(_, facts) => Definition::Image(None, *facts),
            other => other.clone(),
        })
    }

    fn page_object(&mut self, page: i32) -> ObjectNumber {
        if let Some(&number) = self.page_objects.get(&page) {
            return number;
        }
        let number: ObjectNumber = self.counts.numbers.page(page);
        self.page_objects.insert(page, number);
        self.changes.push(Change::PageObject(page));
        self.put(number, Slot { definition: Definition::Other, object: Some(PdfObject::Page(page)) });
        number
    }

    /// The latest first, as pdfTeX warns of them.
    fn missing_destinations(&self) -> Vec<(PlaceName, Span)> {
        let mut seen: FxHashSet<&PlaceName> = FxHashSet::default();
        let is_missing = |name: &PlaceName| !self.destinations.contains(name);
        let mut missing: Vec<(PlaceName, Span)> =
            self.wanted.iter().filter(|(name, _)| is_missing(name) && seen.insert(name)).cloned().collect();
        missing.reverse();
        missing
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn ask(ledger: &mut PdfLedger, request: Request) -> Answer {
        ledger.answer(&PdfRequest(request)).0
    }

    #[test]
    fn stable_numbers_do_not_depend_on_earlier_pages() {
        let on_second_page = |links: usize| {
            let mut ledger = PdfLedger::new(ObjectNumbering::Stable);
            for _ in 0..links {
                ask(&mut ledger, Request::NewLink);
                ask(&mut ledger, Request::Define(Definition::ReservedObject));
            }
            ask(&mut ledger, Request::ShippedPage);
            [Request::NewLink, Request::Define(Definition::ReservedObject), Request::PageObject(7)]
                .map(|request| ask(&mut ledger, request))
        };
        assert_eq!(on_second_page(0), on_second_page(5));
        assert_ne!(on_second_page(0), on_second_page(1500), "a crowded page must not share numbers with the next");
    }

    #[test]
    fn rolling_back_forgets_all_since_the_mark() {
        let (mut ledger, name) = (PdfLedger::default(), PlaceName::Number(1));
        ask(&mut ledger, Request::Define(Definition::ReservedAnnotation));
        let requests = [
            Request::Fill(1, Definition::Annotation),
            Request::PlaceDestination(name),
            Request::PageObject(3),
            Request::NewLink,
        ];
        let mark = ledger.mark();
        let first = requests.clone().map(|request| ask(&mut ledger, request));
        assert_eq!(first, [Answer::Flag(true), Answer::Flag(true), Answer::Number(2), Answer::Number(3)]);
        ledger.roll_back(mark);
        assert_eq!(requests.map(|request| ask(&mut ledger, request)), first);
    }
}
