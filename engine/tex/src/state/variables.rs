//! The environment as a host may read it.

use std::sync::Arc;

use quoin_boxes::{BoxNode, Scaled, Variables};

use super::Environment;
use crate::language::{Command, Kind, Slot, Spelling, Symbol, Token};

impl Environment {
    fn meaning_of(&self, name: &str) -> Command {
        self.names.known(name.as_bytes()).map_or(Command::Undefined, |symbol: Symbol| self.command(symbol))
    }

    /// Without the escape character.
    pub(crate) fn name_of(&self, symbol: Symbol) -> String {
        let mut name: Vec<u8> = Vec::new();
        match self.spelling(symbol) {
            Spelling::Active(code) | Spelling::Single(code) => self.encoding().push(code, &mut name),
            Spelling::Frozen(text) => name.extend(text.bytes()),
            Spelling::Word(index) => self.names.append_word(index, &mut name),
            Spelling::Empty | Spelling::Font(_) => {}
        }
        String::from_utf8_lossy(&name).into_owned()
    }
}

impl Variables for Environment {
    fn integer(&self, name: &str) -> Option<i32> {
        match self.meaning_of(name) {
            Command::Variable(Kind::Int, slot) => Some(self.int_at(slot)),
            Command::GivenChar(code) => Some(code.get() as i32),
            Command::GivenMathChar(code) => Some(code.into()),
            _ => None,
        }
    }

    fn length(&self, name: &str) -> Option<Scaled> {
        match self.meaning_of(name) {
            Command::Variable(Kind::Dimen, slot) => Some(self.dimen_at(slot)),
            Command::Variable(Kind::Glue, slot) => Some(self.glue_at(slot).width),
            _ => None,
        }
    }

    fn macro_body(&self, name: &str) -> Option<(String, Vec<String>)> {
        let (arrow, body): (&Token, &[Token]) = self.body(self.names.known(name.as_bytes())?)?.split_first()?;
        let text = body
            .iter()
            .filter(|token: &&Token| token.is_text())
            .filter_map(|token: &Token| char::from_u32(token.code()));
        let names = body.iter().filter_map(|token: &Token| Some(self.name_of(token.symbol()?)));
        arrow.is(Token::ARROW).then(|| (text.collect(), names.collect()))
    }

    fn registers(&self, number: u16) -> (Option<Arc<BoxNode>>, i32) {
        (self.box_at(number).cloned(), self.int_at(Slot::register(number)))
    }

    fn is_defined(&self, name: &str) -> bool {
        !matches!(self.meaning_of(name), Command::Undefined | Command::Relax)
    }

    fn visit_names(&self, visit: &mut dyn FnMut(&[u8])) {
        self.uses.mark_everything();
        let mut name: Vec<u8> = Vec::new();
        for (at, entry) in self.meanings.iter() {
            name.clear();
            match self.spelling(Symbol(at as u32)) {
                _ if matches!(entry.command, Command::Undefined | Command::Relax) => continue,
                Spelling::Word(index) => self.names.append_word(index, &mut name),
                Spelling::Single(code @ 128..) if self.dialect.is_xetex() => self.encoding().push(code, &mut name),
                _ => continue,
            }
            visit(&name);
        }
    }
}
