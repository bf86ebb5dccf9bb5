//! What looking into a problem has to go by, and what it yields.

use std::{cell::RefCell, collections::HashMap, ops::Range, rc::Rc, sync::Arc};

use quoin_boxes::{BoxNode, FileId, Page, Span};

use crate::{
    Candidate, Culprit, Cure, Pagination, SourceMap, Tier, nodes, place::is_users, site::Site, syntax::Syntax,
};

/// Reading this much takes about a millisecond.
const LONG_TEXT_BYTES: usize = 200_000;

/// Reads each source at most once, however many problems it is asked about.
pub struct Adviser<'a> {
    pub(crate) sources: &'a dyn SourceMap,
    pub(crate) pagination: &'a Pagination,
    pub(crate) proposes: bool,
    syntaxes: RefCell<HashMap<FileId, Rc<Syntax<'a>>>>,
}

/// Where a problem's box is.
#[derive(Clone, Copy)]
pub struct BoxPlace<'a> {
    pub page: &'a Page,
    /// The index in each list on the way from the page's root.
    pub path: &'a [u32],
}

impl<'a> BoxPlace<'a> {
    /// The box itself.
    pub fn found(self) -> Option<&'a Arc<BoxNode>> {
        nodes::box_at(self.page, self.path)
    }
}

/// What is known about one problem beyond its report.
#[derive(Debug, Default)]
pub struct Diagnosis {
    /// Its cause, in a sentence or two.
    pub cause: Option<String>,
    /// The text that it belongs at, if that is not where the engine was reading.
    pub source: Option<(FileId, Range<usize>)>,
    /// The box to show for it, if the reported one is only a stand-in.
    pub path: Option<Vec<u32>>,
    pub culprits: Vec<Culprit>,
    /// Best first, within each tier. There are none unless the adviser [proposes](Adviser::proposing).
    pub candidates: Vec<Candidate>,
}

impl<'a> Adviser<'a> {
    /// One that only names causes, which is cheap enough for every save.
    pub fn new(sources: &'a dyn SourceMap, pagination: &'a Pagination) -> Adviser<'a> {
        Adviser { sources, pagination, proposes: false, syntaxes: RefCell::default() }
    }

    /// The same, but it also makes up candidates.
    pub fn proposing(self) -> Adviser<'a> {
        Adviser { proposes: true, ..self }
    }

    /// Adds a candidate, unless it has no variants. They are only made if they are wanted.
    pub(crate) fn offer<Variants: IntoIterator<Item = Cure>>(
        &self,
        diagnosis: &mut Diagnosis,
        tier: Tier,
        variants: impl FnOnce() -> Variants,
    ) {
        if self.proposes {
            diagnosis.candidates.extend(Candidate::new(tier, variants(), self.sources));
        }
    }

    /// `None` unless it is in a file of the user's.
    pub(crate) fn position(&self, span: Span) -> Option<(FileId, usize)> {
        let (file, at): (FileId, u32) = self.sources.offset(span)?;
        is_users(self.sources.text(file)?).then_some((file, at as usize))
    }

    /// Like [`Self::position`], with the structure of the text there.
    pub(crate) fn site(&self, span: Span) -> Option<Site<'a>> {
        let (file, at): (FileId, usize) = self.position(span)?;
        self.site_at(file, at)
    }

    /// The same with the structure of the whole file, which it takes to tell what is never closed.
    pub(crate) fn site_in_whole(&self, span: Span) -> Option<Site<'a>> {
        let site: Site = self.site(span)?;
        Some(Site { syntax: self.syntax_of(site.file, site.text), ..site })
    }

    pub(crate) fn site_at(&self, file: FileId, at: usize) -> Option<Site<'a>> {
        let text: &[u8] = self.sources.text(file)?.bytes;
        let at: usize = at.min(text.len().checked_sub(1)?);
        let near: Option<Syntax> =
            (text.len() > LONG_TEXT_BYTES && !self.proposes).then(|| Syntax::around(text, at)).flatten();
        Some(Site { file, at, text, syntax: near.map_or_else(|| self.syntax_of(file, text), Rc::new) })
    }

    fn syntax_of(&self, file: FileId, text: &'a [u8]) -> Rc<Syntax<'a>> {
        self.syntaxes.borrow_mut().entry(file).or_insert_with(|| Rc::new(Syntax::of(text))).clone()
    }
}

impl Diagnosis {
    pub(crate) fn because(cause: String) -> Diagnosis {
        Diagnosis { cause: Some(cause), ..Diagnosis::default() }
    }

    /// Moves the problem to some text, and lights that.
    pub(crate) fn at(mut self, site: &Site, bytes: Range<usize>) -> Diagnosis {
        self.culprits.push(Culprit::in_source(site.file, bytes.clone()));
        Diagnosis { source: Some((site.file, bytes)), ..self }
    }
}
