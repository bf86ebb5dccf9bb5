//! What assignments and definitions change, and the groups that undo them.

use std::collections::HashMap;
use std::ops::{Index, IndexMut};
use std::rc::Rc;

use quoin_boxes::{FontId, GlueSpec, Scaled, Span};

use crate::input::{Kind, Name, Symbol, USUAL_CODES};
use crate::macros::Macro;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Length {
    HSize,
    VSize,
    ParIndent,
    HangIndent,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Skip {
    Line,
    Par,
    Display,
    Top,
    Bottom,
    Columns,
    Rows,
}

/// Fonts are given by their nicknames, from 0 for `@` to 31.
#[derive(Clone, Default)]
pub(crate) struct Settings {
    pub(crate) codes: Rc<Vec<(char, Kind)>>,
    pub(crate) fonts: [Option<FontId>; 32],
    /// For a font that is the first of a family, the other two.
    pub(crate) families: [Option<[u8; 2]>; 32],
    pub(crate) font: u8,
    /// `\mathrm`, `\mathit` and `\mathsy`.
    pub(crate) math_fonts: [u8; 3],
    /// A font has been chosen since the formula began.
    pub(crate) has_chosen_font: bool,
    pub(crate) is_ragged: bool,
    pub(crate) output: Rc<[Symbol]>,
    lengths: [Scaled; 4],
    skips: [GlueSpec; 7],
}

impl Index<Length> for Settings {
    type Output = Scaled;
    fn index(&self, length: Length) -> &Scaled {
        &self.lengths[length as usize]
    }
}

impl IndexMut<Length> for Settings {
    fn index_mut(&mut self, length: Length) -> &mut Scaled {
        &mut self.lengths[length as usize]
    }
}

impl Index<Skip> for Settings {
    type Output = GlueSpec;
    fn index(&self, skip: Skip) -> &GlueSpec {
        &self.skips[skip as usize]
    }
}

impl IndexMut<Skip> for Settings {
    fn index_mut(&mut self, skip: Skip) -> &mut GlueSpec {
        &mut self.skips[skip as usize]
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum GroupKind {
    /// Braces that only limit assignments. A paragraph may begin inside them and end outside.
    Simple,
    /// The braces of a command, which end a list.
    Argument,
    Formula,
    /// A cell or the output routine, from which nothing can reach a group outside.
    Enclosed,
}

pub(crate) struct Group {
    pub(crate) kind: GroupKind,
    pub(crate) span: Span,
    outer: Settings,
    hidden: HashMap<Name, Option<Rc<Macro>>>,
}

pub(crate) struct Scope {
    pub(crate) settings: Settings,
    macros: HashMap<Name, Rc<Macro>>,
    pub(crate) groups: Vec<Group>,
}

impl Scope {
    pub(crate) fn new() -> Self {
        let settings = Settings { codes: Rc::new(USUAL_CODES.into()), ..Settings::default() };
        Self { settings, macros: HashMap::new(), groups: Vec::new() }
    }

    pub(crate) fn macro_named(&self, name: Name) -> Option<Rc<Macro>> {
        self.macros.get(&name).cloned()
    }

    pub(crate) fn define(&mut self, name: Name, definition: Macro) {
        let hidden = self.macros.insert(name, Rc::new(definition));
        if let Some(group) = self.groups.last_mut() {
            group.hidden.entry(name).or_insert(hidden);
        }
    }

    pub(crate) fn innermost(&self) -> Option<GroupKind> {
        self.groups.last().map(|group| group.kind)
    }

    fn kinds(&self) -> impl Iterator<Item = GroupKind> {
        self.groups.iter().rev().map(|group| group.kind)
    }

    /// The group that will end the current list.
    pub(crate) fn list_group(&self) -> Option<GroupKind> {
        self.kinds().find(|&kind| kind != GroupKind::Simple)
    }

    /// Whether a closing brace has a partner, perhaps before a formula whose `$` has been forgotten.
    pub(crate) fn awaits_brace(&self) -> bool {
        self.kinds().find(|&kind| kind != GroupKind::Formula).is_some_and(|kind| kind != GroupKind::Enclosed)
    }

    /// Whether a `$` has a partner.
    pub(crate) fn is_in_formula(&self) -> bool {
        self.kinds().find(|kind| matches!(kind, GroupKind::Formula | GroupKind::Enclosed)) == Some(GroupKind::Formula)
    }

    pub(crate) fn is_enclosed(&self) -> bool {
        self.kinds().any(|kind| kind == GroupKind::Enclosed)
    }

    pub(crate) fn open(&mut self, kind: GroupKind, span: Span) {
        self.groups.push(Group { kind, span, outer: self.settings.clone(), hidden: HashMap::new() });
    }

    pub(crate) fn close(&mut self) {
        let Some(group) = self.groups.pop() else { return };
        self.settings = group.outer;
        for (name, hidden) in group.hidden {
            match hidden {
                Some(definition) => self.macros.insert(name, definition),
                None => self.macros.remove(&name),
            };
        }
    }

    /// Lets the innermost group's definitions outlast all groups.
    pub(crate) fn keep_definitions(&mut self) {
        let names = self.groups.last_mut().map(|group| std::mem::take(&mut group.hidden)).unwrap_or_default();
        self.groups.iter_mut().for_each(|group| group.hidden.retain(|name, _| !names.contains_key(name)));
    }

    /// No group's end is to bring it back.
    pub(crate) fn clear_hanging_indentation(&mut self) {
        let outer = self.groups.iter_mut().rev().take_while(|group| group.kind == GroupKind::Simple);
        let all = outer.map(|group| &mut group.outer).chain([&mut self.settings]);
        all.for_each(|settings| settings[Length::HangIndent] = Scaled::ZERO);
    }
}
