//! The codes of XeTeX's characters above 255.
//!
//! There are a million of them in each table, so a [`Table`] of its own would be costly to copy at each checkpoint. Here
//! the tables lie in blocks, and a copy shares even the list of those. Each value is stored as its difference from what
//! IniTeX starts with, so a block that was never written is empty.

use std::ops::Range;
use std::rc::Rc;

use quoin_persist::Persist;

use super::Entry;
use super::table::Table;
use crate::language::{Category, CodeTable};

const BLOCK: usize = 4096;

type Block = Option<Rc<Table<Entry<i32>>>>;

#[derive(Clone, Debug, Default, Persist)]
pub(super) struct WideCodes([Rc<Vec<Block>>; CodeTable::ALL.len()]);

/// Characters that follow each other, and whose codes all differ by the same amount from IniTeX's.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct CodeRun {
    pub(crate) table: CodeTable,
    pub(crate) characters: Range<u32>,
    pub(crate) difference: i32,
}

impl CodeRun {
    pub(crate) fn value(&self, character: u32) -> i32 {
        initial(self.table, character).wrapping_add(self.difference)
    }
}

pub(super) fn initial(table: CodeTable, character: u32) -> i32 {
    match table {
        CodeTable::Category => Category::Other as i32,
        CodeTable::SpaceFactor => 1000,
        CodeTable::Math => character as i32,
        CodeTable::Delimiter => -1,
        CodeTable::Lowercase | CodeTable::Uppercase | CodeTable::Font => 0,
    }
}

impl WideCodes {
    #[inline]
    pub(super) fn get(&self, table: CodeTable, character: u32) -> i32 {
        let block: Option<&Table<Entry<i32>>> =
            self.0[table as usize].get(character as usize / BLOCK).and_then(Option::as_deref);
        let difference: i32 = block.map_or(0, |block: &Table<Entry<i32>>| block.get(character as usize % BLOCK).value);
        initial(table, character).wrapping_add(difference)
    }

    /// Its value is the difference from [`initial`].
    pub(super) fn entry_mut(&mut self, table: CodeTable, character: u32) -> &mut Entry<i32> {
        let (blocks, number): (&mut Vec<Block>, usize) =
            (Rc::make_mut(&mut self.0[table as usize]), character as usize / BLOCK);
        if number >= blocks.len() {
            blocks.resize(number + 1, None);
        }
        Rc::make_mut(blocks[number].get_or_insert_default()).get_mut(character as usize % BLOCK)
    }

    /// All that differs from IniTeX's codes.
    pub(super) fn runs(&self, table: CodeTable) -> Vec<CodeRun> {
        let mut runs: Vec<CodeRun> = Vec::new();
        for (number, block) in self.0[table as usize].iter().enumerate() {
            for (index, entry) in block.iter().flat_map(|block: &Rc<Table<Entry<i32>>>| block.iter()) {
                let (character, difference): (u32, i32) = ((number * BLOCK + index) as u32, entry.value);
                match runs.last_mut() {
                    _ if difference == 0 => {}
                    Some(run) if (run.characters.end, run.difference) == (character, difference) => {
                        run.characters.end += 1
                    }
                    _ => runs.push(CodeRun { table, characters: character..character + 1, difference }),
                }
            }
        }
        runs
    }
}

impl PartialEq for WideCodes {
    fn eq(&self, other: &WideCodes) -> bool {
        self.0.iter().zip(&other.0).all(|(ours, theirs): (&Rc<Vec<Block>>, &Rc<Vec<Block>>)| {
            let is_same =
                |number: usize| match [ours, theirs].map(|blocks: &Rc<Vec<Block>>| blocks.get(number)?.as_ref()) {
                    [Some(one), Some(other)] => Rc::ptr_eq(one, other) || one == other,
                    [Some(only), None] | [None, Some(only)] => **only == Table::default(),
                    [None, None] => true,
                };
            Rc::ptr_eq(ours, theirs) || (0..ours.len().max(theirs.len())).all(is_same)
        })
    }
}
