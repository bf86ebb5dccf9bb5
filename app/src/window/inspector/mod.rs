//! The box-tree inspector: a pane with one page's tree, and marks on the pages.

mod commands;
mod facts;
mod outline;
mod overlays;
mod pane;
mod rows;
mod settings;
#[cfg(test)]
mod tests;

use std::{cell::RefCell, collections::VecDeque, path::PathBuf, sync::Arc};

pub use commands::{Command, KEYS, MENU, allows, is_on, obey};
use eframe::egui::Ui;
use outline::{Outline, Subject};
use quoin_live::tree::{ItemId, ItemKind, Tree};
pub use settings::Settings;
use settings::Unit;

use super::{
    model::{self, Model},
    problems,
    tiles::Tiles,
    ui::PageView,
};

/// More than can be in view at once.
const TREES_KEPT: usize = 64;
/// The view does not move to a vbox this tall, since going to its top would lose the reader's place.
const TALL_PT: f64 = 200.0;

/// It is empty while the pane is closed.
#[derive(Debug, Default)]
pub struct State {
    outline: Option<Outline>,
    /// The file that `outline` is from.
    document: Option<PathBuf>,
    /// The trees of the snapshot's pages that were last asked for.
    trees: RefCell<VecDeque<(usize, Arc<Tree>)>>,
}

#[derive(Debug)]
pub enum Action {
    /// The reader has scrolled to this page.
    Follow(usize),
    /// A click on a page.
    Pick {
        page: usize,
        item: Option<ItemId>,
    },
    Select(ItemId),
    Toggle(ItemId),
    Hover(Option<ItemId>),
    Scrolled,
    Measure(Unit),
    Resize(f32),
}

pub fn apply(model: &mut Model, action: Action) -> Vec<model::Action> {
    match (action, &mut model.inspector.outline) {
        (Action::Follow(page), _) => _ = show(model, Subject::Page(page)),
        (Action::Pick { page, item }, _) => match (show(model, Subject::Page(page)), item) {
            (Some(outline), Some(item)) => outline.select(item),
            (Some(outline), None) => outline.deselect(),
            (None, _) => {}
        },
        (Action::Measure(unit), _) => model.settings.preferences.inspector.unit = unit,
        (Action::Resize(width), _) => model.settings.preferences.inspector.width = width,
        (Action::Select(item), Some(outline)) => {
            outline.select(item);
            return reveal(outline);
        }
        (Action::Toggle(item), Some(outline)) => outline.toggle(item),
        (Action::Hover(item), Some(outline)) => outline.hovered = item,
        (Action::Scrolled, Some(outline)) => outline.scroll_to = None,
        (_, None) => {}
    }
    Vec::new()
}

fn reveal(outline: &Outline) -> Vec<model::Action> {
    let Subject::Page(page) = outline.subject else { return Vec::new() };
    let item = outline.selected().filter(|item| item.kind() != ItemKind::Vbox || item.size()[1].to_points() < TALL_PT);
    Vec::from_iter(item.and_then(|item| item.area_pt()).map(|rect_pt| model::Action::Reveal { page, rect_pt }))
}

/// The document has a new snapshot, or none any more.
pub fn on_snapshot(model: &mut Model) -> Vec<model::Action> {
    model.inspector.trees.get_mut().clear();
    if model.inspector.document.as_ref() != model.document.as_ref().map(|document| &document.path) {
        model.inspector = State::default();
    }
    let Some(old) = model.inspector.outline.take() else { return Vec::new() };
    let mut new = successor(model, &old).and_then(|subject| outline(model, subject));
    if let Some(new) = &mut new {
        new.inherit(&old);
    }
    let is_complete =
        model.document.as_ref().is_some_and(|document| document.outcome == Some(model::Outcome::Complete));
    model.inspector.outline = new.or((!is_complete).then_some(old));
    Vec::new()
}

/// Where the old outline's selection is now: an edit may have pushed its line on to a neighbouring page.
fn successor(model: &Model, old: &Outline) -> Option<Subject> {
    match old.subject {
        Subject::Page(page) => {
            let has_it = |&page: &usize| {
                old.selected().is_some_and(|item| tree(model, page).is_some_and(|tree| tree.has_line_of(item)))
            };
            Some(Subject::Page([page, page + 1, page.saturating_sub(1)].into_iter().find(has_it).unwrap_or(page)))
        }
        Subject::Unshipped(index) => {
            let before = &old.snapshot.diagnostics[index];
            let unshipped = model.snapshot()?.diagnostics.iter().enumerate();
            let alike = unshipped.filter(|(_, now)| now.page.is_none() && now.kind == before.kind);
            let nearest = alike.min_by_key(|(other, now)| (now.message != before.message, other.abs_diff(index)));
            nearest.map(|(index, _)| Subject::Unshipped(index))
        }
    }
}

fn tree(model: &Model, page: usize) -> Option<Arc<Tree>> {
    let mut trees = model.inspector.trees.borrow_mut();
    if let Some((_, tree)) = trees.iter().find(|(index, _)| *index == page) {
        return Some(tree.clone());
    }
    let tree = Arc::new(Tree::of_page(model.snapshot()?.pages.get(page)?.boxes.as_ref()?));
    trees.truncate(TREES_KEPT - 1);
    trees.push_front((page, tree.clone()));
    Some(tree)
}

fn outline(model: &Model, subject: Subject) -> Option<Outline> {
    let snapshot = model.snapshot()?;
    let tree = match subject {
        Subject::Page(page) => tree(model, page)?,
        Subject::Unshipped(index) => {
            let report = snapshot.diagnostics.get(index)?.report.as_ref()?;
            Arc::new(Tree::of_box(report.subject.as_ref()?, &report.fonts))
        }
    };
    Some(Outline::new(subject, snapshot.clone(), tree))
}

fn is_current(model: &Model, outline: &Outline) -> bool {
    model.snapshot().is_some_and(|snapshot| Arc::ptr_eq(snapshot, &outline.snapshot))
}

/// Opens the pane on `subject`, if that has boxes.
fn show(model: &mut Model, subject: Subject) -> Option<&mut Outline> {
    if !model.inspector.outline.as_ref().is_some_and(|shown| shown.subject == subject && is_current(model, shown)) {
        model.inspector.outline = Some(outline(model, subject)?);
        model.inspector.document = model.document.as_ref().map(|document| document.path.clone());
    }
    model.settings.preferences.inspector.open = true;
    model.inspector.outline.as_mut()
}

/// `page` counts from 0.
pub fn select(model: &mut Model, page: usize, path: &[u32]) {
    if let Some(outline) = show(model, Subject::Page(page))
        && let Some(id) = outline.tree.find(path).map(|item| item.id())
    {
        outline.select(id);
    }
}

/// `diagnostic` is an index into the snapshot's diagnostics.
pub fn select_unshipped(model: &mut Model, diagnostic: usize) {
    if let Some(outline) = show(model, Subject::Unshipped(diagnostic)) {
        outline.select(outline.tree.root().id());
    }
}

/// The selected node's page, from 0, and its path.
#[cfg(test)]
pub fn selected(model: &Model) -> Option<(Option<usize>, Vec<u32>)> {
    let outline = model.inspector.outline.as_ref()?;
    let page = if let Subject::Page(page) = outline.subject { Some(page) } else { None };
    Some((page, outline.selected()?.path()))
}

pub fn panes(ui: &mut Ui, model: &Model, _: Option<&mut Tiles>, actions: &mut Vec<model::Action>) {
    if !model.settings.preferences.inspector.open {
        return;
    }
    let page = model.current_page();
    let stays = |outline: &Outline| outline.selected().is_some() || outline.subject == Subject::Page(page);
    if !model.inspector.outline.as_ref().is_some_and(stays) && tree(model, page).is_some() {
        actions.push(Action::Follow(page).into());
    }
    pane::show(ui, model, actions);
}

pub fn over_page(ui: &Ui, model: &Model, page: &PageView, actions: &mut Vec<model::Action>) {
    let settings = &model.settings.preferences.inspector;
    let Some(tree) = (settings.open && !page.is_outdated).then(|| tree(model, page.index)).flatten() else { return };
    if !settings.overlays.is_empty() {
        overlays::paint(page, &tree, &settings.overlays);
    }
    let outline = model.inspector.outline.as_ref().filter(|outline| outline.subject == Subject::Page(page.index));
    if let Some(item) = outline.and_then(Outline::selected) {
        overlays::mark_surroundings(page, item);
        // Blue under a problem's amber would muddy it.
        if !problems::highlights(model, page.index, &item.path()) {
            overlays::mark_selected(page, item);
        }
    }
    let is_picking = ui.input(|input| input.modifiers.is_none()) && !page.response.dragged();
    let pointer = page.pointer_pt().filter(|_| is_picking);
    let under_pointer = pointer.and_then(|point| tree.hit(point));
    if let Some(item) = under_pointer.or_else(|| outline?.tree.get(outline?.hovered?)) {
        overlays::mark_hovered(ui, page, item, settings.unit);
    }
    if pointer.is_some() && page.response.clicked() {
        actions.push(Action::Pick { page: page.index, item: under_pointer.map(|item| item.id()) }.into());
    }
}
