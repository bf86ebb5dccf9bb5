//! Tells which page a run is the first to change, for the `page` event of `quoin watch` and `quoin lsp`.

use std::collections::BTreeMap;

use quoin_live::{PageSource, Paper, Snapshot};

/// By number, the pages as they were last reported.
#[derive(Default)]
pub struct ShownPages(BTreeMap<usize, (PageSource, Paper)>);

impl ShownPages {
    /// Notes a page if it looks different from the last of its number, and says whether it does.
    pub fn replace_if_changed(&mut self, number: usize, page: &PageSource, paper: Paper) -> bool {
        let looks_the_same = |(old, old_paper): &(PageSource, Paper)| {
            (old.paper(*old_paper), old.counts(), old.content_hash())
                == (page.paper(paper), page.counts(), page.content_hash())
        };
        let has_changed: bool = !self.0.get(&number).is_some_and(looks_the_same);
        if has_changed {
            self.0.insert(number, (page.clone(), paper));
        }
        has_changed
    }

    /// Those of a finished run.
    pub fn of(snapshot: &Snapshot) -> ShownPages {
        let pages = (1..).zip(&snapshot.pages);
        ShownPages(pages.map(|(number, page)| (number, (page.source.clone(), snapshot.paper))).collect())
    }
}
