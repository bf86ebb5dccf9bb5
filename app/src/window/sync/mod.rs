//! From the page to the source, and back.
#![allow(dead_code, unused_variables, clippy::ptr_arg)]

use eframe::egui::{KeyboardShortcut, Ui};
use serde::{Deserialize, Serialize};

use super::{
    model::{self, Model},
    tiles::Tiles,
    ui::PageView,
};

#[derive(Debug, Default)]
pub struct State {}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Settings {}

#[derive(Debug)]
pub enum Action {}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Command {}

pub const KEYS: &[(KeyboardShortcut, Command)] = &[];
pub const MENU: &[&[Command]] = &[];

impl Command {
    pub fn label(self) -> &'static str {
        match self {}
    }
}

pub fn allows(model: &Model, command: Command) -> bool {
    match command {}
}

pub fn is_on(model: &Model, command: Command) -> bool {
    match command {}
}

pub fn obey(model: &mut Model, command: Command) -> Vec<model::Action> {
    match command {}
}

pub fn apply(model: &mut Model, action: Action) -> Vec<model::Action> {
    match action {}
}

/// The document has a new snapshot, or none any more.
pub fn on_snapshot(model: &mut Model) -> Vec<model::Action> {
    Vec::new()
}

pub fn panes(ui: &mut Ui, model: &Model, tiles: Option<&mut Tiles>, actions: &mut Vec<model::Action>) {}

pub fn over_page(ui: &Ui, model: &Model, page: &PageView, actions: &mut Vec<model::Action>) {}

/// Called once, before the real window opens.
pub fn start(model: &mut Model, options: &super::Options) {}
