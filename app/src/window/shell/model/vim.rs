//! Vim's keys that are characters, of which a command may have several.

use super::Model;
use crate::window::shell::command::{Command, VIM_CHARACTERS};

/// A slip of the finger must not keep the window busy.
const MOST_REPEATS: usize = 999;

impl Model {
    pub(super) fn type_for_vim(&mut self, character: char) {
        let typed: String = format!("{}{character}", std::mem::take(&mut self.vim_prefix));
        let (count, keys): (&str, &str) =
            typed.split_at(typed.find(|it: char| !it.is_ascii_digit()).unwrap_or(typed.len()));
        match VIM_CHARACTERS.iter().find(|(known, _)| *known == keys) {
            Some((_, Command::FirstPage | Command::LastPage)) if !count.is_empty() => self.go_to_named(count),
            Some(&(_, command)) => (0..count.parse().unwrap_or(1).min(MOST_REPEATS)).for_each(|_| self.obey(command)),
            None if VIM_CHARACTERS.iter().any(|(known, _)| known.starts_with(keys)) => self.vim_prefix = typed,
            None => {}
        }
    }
}
