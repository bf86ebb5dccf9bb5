//! What assignments and definitions change, and the groups that undo them.
//!
//! The settings are small, so a group saves them whole when it opens. Macros are many, so a group saves only the
//! meaning that each name had before its first `\def` there. Closing the group puts both back.

mod settings;

use std::collections::HashMap;
use std::rc::Rc;

use quoin_boxes::{Scaled, Span};

pub(crate) use self::settings::Settings;
use crate::input::USUAL_CODES;
use crate::tokens::primitives::Length;
use crate::tokens::{Name, Token};

pub(crate) struct Macro {
    /// What must follow the name, and then each parameter.
    pub(crate) strings: Vec<Vec<Token>>,
    pub(crate) body: Vec<BodyPiece>,
    /// Its text has a tab or a `\cr` outside braces.
    pub(crate) ends_cell: bool,
}

pub(crate) enum BodyPiece {
    Text(Token),
    Argument(usize),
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
    shadowed: HashMap<Name, Option<Rc<Macro>>>,
}

pub(crate) struct State {
    pub(crate) settings: Settings,
    macros: HashMap<Name, Rc<Macro>>,
    pub(crate) groups: Vec<Group>,
}

impl State {
    pub(crate) fn new() -> Self {
        let mut settings: Settings = Settings::default();
        settings.codes = Rc::new(USUAL_CODES.into());
        Self { settings, macros: HashMap::new(), groups: Vec::new() }
    }

    pub(crate) fn macro_named(&self, name: Name) -> Option<Rc<Macro>> {
        self.macros.get(&name).cloned()
    }

    pub(crate) fn define(&mut self, name: Name, definition: Macro) {
        let shadowed = self.macros.insert(name, Rc::new(definition));
        if let Some(group) = self.groups.last_mut() {
            group.shadowed.entry(name).or_insert(shadowed);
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
        self.groups.push(Group { kind, span, outer: self.settings.clone(), shadowed: HashMap::new() });
    }

    pub(crate) fn close(&mut self) {
        let Some(group) = self.groups.pop() else { return };
        self.settings = group.outer;
        for (name, shadowed) in group.shadowed {
            match shadowed {
                Some(definition) => self.macros.insert(name, definition),
                None => self.macros.remove(&name),
            };
        }
    }

    /// Lets the innermost group's definitions outlast all groups.
    pub(crate) fn keep_definitions(&mut self) {
        let names = self.groups.last_mut().map(|group| std::mem::take(&mut group.shadowed)).unwrap_or_default();
        self.groups.iter_mut().for_each(|group| group.shadowed.retain(|name, _| !names.contains_key(name)));
    }

    /// No group's end is to bring it back.
    pub(crate) fn clear_hanging_indentation(&mut self) {
        let outer = self.groups.iter_mut().rev().take_while(|group| group.kind == GroupKind::Simple);
        let all = outer.map(|group| &mut group.outer).chain([&mut self.settings]);
        all.for_each(|settings| settings[Length::HangIndent] = Scaled::ZERO);
    }
}
