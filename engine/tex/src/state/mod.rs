//! Everything that assignments change: meanings, parameters, registers, codes and fonts.
//!
//! Each entry knows the depth of the group that last assigned it, with zero for a global assignment. The first local
//! assignment in a group saves the old entry, and the group's end puts it back unless a global one came in between.

mod change;
mod counters;
mod differences;
mod groups;
mod hints;
mod initial;
mod layout;
mod names;
mod pdf;
mod random;
mod table;
mod unicode;
mod uses;
mod variables;
mod wide_codes;

use std::rc::Rc;
use std::sync::Arc;

use quoin_boxes::{BoxNode, FileId, FontId, GlueOrder, GlueSpec, Scaled};
use quoin_layout::fonts::FontTable;
use quoin_layout::hyphenation::Hyphenation;
use quoin_persist::Persist;

pub(crate) use self::counters::Counter;
pub(crate) use self::differences::ChangedVariables;
pub(crate) use self::groups::{AtomPart, BoxRequest, Destination, FormulaKind, Group, GroupKind};
pub(crate) use self::hints::{Hint, Hints};
pub(crate) use self::layout::ParagraphSetup;
pub(crate) use self::names::Names;
use self::pdf::PdfState;
pub(crate) use self::pdf::{ColourStack, ColourStacks, OpenLink, PdfObject, RegexMatch};
pub(crate) use self::random::Random;
use self::table::Table;
use self::unicode::UnicodeState;
pub(crate) use self::uses::UsedVariables;
use self::uses::{Bank, UseMarks};
pub(crate) use self::wide_codes::CodeRun;
use crate::language::{
    Category, CodeTable, Command, Dialect, Dimen, Int, MuSkip, PenaltyList, Skip, Slot, SourceLine, Symbol, Token,
    TokenList, Toks,
};

/// The indentation and width of each line.
pub(crate) type Shape = Rc<[(Scaled, Scaled)]>;

/// The content of a token parameter or register.
#[derive(Clone, Debug, Default, PartialEq, Persist)]
pub(crate) struct StoredTokens {
    /// `None` rather than empty.
    pub(crate) list: Option<TokenList>,
    /// If the tokens have stamps: the file that they refer to, and the number of pages shipped when they were stored.
    /// Stamps are ambiguous far from their place, so they only count while both are still the same.
    pub(crate) stamped: Option<(FileId, u32)>,
}

/// Something that can be assigned, with a value for it.
#[derive(Clone, Debug, PartialEq, Persist)]
pub(crate) enum Binding {
    /// With the parameter text and body of a macro.
    Meaning(Symbol, Command, Option<TokenList>),
    Int(Slot, i32),
    Dimen(Slot, Scaled),
    Glue(Slot, GlueSpec),
    MuGlue(Slot, GlueSpec),
    Tokens(Slot, StoredTokens),
    Code(CodeTable, u32, i32),
    /// By pair of classes.
    InterCharTokens(u32, Option<TokenList>),
    Box(u16, Option<Arc<BoxNode>>),
    ParShape(Option<Shape>),
    Penalties(PenaltyList, Option<Rc<[i32]>>),
}

impl Binding {
    /// `None` unless it is a register, or a parameter of a register's type.
    #[inline(always)]
    fn register(&self) -> Option<(Bank, usize)> {
        let (bank, slot): (Bank, u16) = match *self {
            Binding::Int(slot, _) => (Bank::Int, slot.0),
            Binding::Dimen(slot, _) => (Bank::Dimen, slot.0),
            Binding::Glue(slot, _) => (Bank::Glue, slot.0),
            Binding::MuGlue(slot, _) => (Bank::MuGlue, slot.0),
            Binding::Tokens(slot, _) => (Bank::Tokens, slot.0),
            Binding::Box(number, _) => (Bank::Box, number),
            _ => return None,
        };
        Some((bank, slot.into()))
    }

    #[inline(always)]
    pub(crate) fn is_of_register(&self) -> bool {
        self.register().is_some_and(|(bank, index)| bank == Bank::Box || index >= Slot::FIRST_REGISTER.into())
    }
}

#[derive(Clone, Debug, PartialEq, Persist)]
pub(crate) enum Saved {
    Entry(Binding, u8),
    AfterGroup(Token),
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Persist)]
struct Entry<T> {
    value: T,
    depth: u8,
}

impl<T: Clone> Table<Entry<T>> {
    #[inline(always)]
    fn read(&self, bank: Bank, index: usize, uses: &UseMarks) -> &T {
        let entry: &Entry<T> = self.get(index);
        uses.mark(bank, index, entry.depth > 0);
        &entry.value
    }
}

/// In one piece, so that calling a macro waits for memory once.
#[derive(Clone, Debug, Default, Persist)]
struct Meaning {
    command: Command,
    depth: u8,
    body: Option<TokenList>,
}

/// Two states share most bodies, and a slice behind an `Rc` is not compared by its address first.
impl PartialEq for Meaning {
    fn eq(&self, other: &Meaning) -> bool {
        let is_shared: bool = self.body.as_ref().zip(other.body.as_ref()).is_some_and(|(a, b)| Rc::ptr_eq(a, b));
        self.depth == other.depth && self.command.is(other.command) && (is_shared || self.body == other.body)
    }
}

#[derive(Clone, Debug, PartialEq, Persist)]
pub(crate) struct Environment {
    pub(crate) dialect: Dialect,
    /// Whether tabs and characters above 127 are printed as they are, as under TeX Live's `cp227.tcx`.
    pub(crate) eight_bit: bool,
    pub(crate) names: Names,
    pub(crate) fonts: FontTable,
    pub(crate) hyphenation: Hyphenation,
    pub(crate) hints: Hints,
    uses: UseMarks,
    pub(crate) pdf: PdfState,
    pub(crate) unicode: UnicodeState,
    meanings: Table<Meaning>,
    ints: Table<Entry<i32>>,
    dimens: Table<Entry<Scaled>>,
    glue: Table<Entry<GlueSpec>>,
    mu_glue: Table<Entry<GlueSpec>>,
    tokens: Table<Entry<StoredTokens>>,
    codes: Table<Entry<i32>>,
    boxes: Table<Entry<Option<Arc<BoxNode>>>>,
    par_shape: Entry<Option<Shape>>,
    penalties: [Entry<Option<Rc<[i32]>>>; 4],
    /// What is read most often is here again, where it takes one load.
    parameters: [i32; Slot::FIRST_REGISTER as usize],
    current_font: FontId,
    space_factors: [u16; 256],
    /// Of the bytes in a line. For XeTeX those above 127 are invalid here, which stops every shortcut at them.
    categories: [Category; 256],
    lowercase: [u8; 256],
    saved: Vec<Saved>,
    groups: Vec<Group>,
}

#[inline]
fn code_index(table: CodeTable, code: u8) -> usize {
    table as usize * 256 + usize::from(code)
}

impl Environment {
    /// TeX Live's limits.
    pub(crate) const MAX_GROUPS: usize = 255;
    pub(crate) const MAX_SAVED: usize = 200_000;

    /// With everything zero or undefined.
    pub(crate) fn blank(names: Names) -> Self {
        let glue = Table::filled_with(&Entry { value: GlueSpec::ZERO, depth: 0 });
        Self {
            dialect: Dialect::Tex,
            eight_bit: false,
            names,
            fonts: FontTable::new(),
            hyphenation: Hyphenation::default(),
            hints: Hints::new(),
            uses: UseMarks::new(),
            pdf: PdfState::default(),
            unicode: UnicodeState::default(),
            meanings: Table::default(),
            ints: Table::default(),
            dimens: Table::default(),
            mu_glue: glue.clone(),
            glue,
            tokens: Table::default(),
            codes: Table::default(),
            boxes: Table::default(),
            par_shape: Entry::default(),
            penalties: Default::default(),
            parameters: [0; _],
            current_font: FontId::NULL,
            space_factors: [0; 256],
            categories: [Category::Escape; 256],
            lowercase: [0; 256],
            saved: Vec::new(),
            groups: Vec::new(),
        }
    }

    #[inline]
    pub(crate) fn command(&self, symbol: Symbol) -> Command {
        self.uses.mark_meaning(symbol.0 as usize);
        self.meanings.get(symbol.0 as usize).command
    }

    #[inline]
    pub(crate) fn body(&self, symbol: Symbol) -> Option<&TokenList> {
        self.uses.mark_meaning(symbol.0 as usize);
        self.meanings.get(symbol.0 as usize).body.as_ref()
    }

    /// The date and time have to be read with [`Self::int_at`], which notes their use.
    #[inline]
    pub(crate) fn int(&self, parameter: Int) -> i32 {
        self.parameters[parameter as usize]
    }

    #[inline]
    pub(crate) fn int_at(&self, slot: Slot) -> i32 {
        *self.ints.read(Bank::Int, slot.0.into(), &self.uses)
    }

    #[inline]
    pub(crate) fn dimen(&self, parameter: Dimen) -> Scaled {
        self.dimen_at(parameter.into())
    }

    #[inline]
    pub(crate) fn dimen_at(&self, slot: Slot) -> Scaled {
        *self.dimens.read(Bank::Dimen, slot.0.into(), &self.uses)
    }

    #[inline]
    pub(crate) fn skip(&self, parameter: Skip) -> GlueSpec {
        self.glue_at(parameter.into())
    }

    #[inline]
    pub(crate) fn glue_at(&self, slot: Slot) -> GlueSpec {
        *self.glue.read(Bank::Glue, slot.0.into(), &self.uses)
    }

    /// Repairs a parameter in place, which is not an assignment.
    pub(crate) fn make_shrink_finite(&mut self, parameter: Skip) {
        if !self.skip(parameter).shrink.is_zero() {
            self.glue.get_mut(Slot::from(parameter).0.into()).value.shrink_order = GlueOrder::Finite;
        }
    }

    pub(crate) fn mu_skip(&self, parameter: MuSkip) -> GlueSpec {
        self.mu_glue_at(parameter.into())
    }

    pub(crate) fn mu_glue_at(&self, slot: Slot) -> GlueSpec {
        *self.mu_glue.read(Bank::MuGlue, slot.0.into(), &self.uses)
    }

    #[inline]
    pub(crate) fn toks(&self, parameter: Toks) -> Option<&TokenList> {
        self.tokens_at(parameter.into()).list.as_ref()
    }

    #[inline]
    pub(crate) fn tokens_at(&self, slot: Slot) -> &StoredTokens {
        self.tokens.read(Bank::Tokens, slot.0.into(), &self.uses)
    }

    #[inline]
    pub(crate) fn code(&self, table: CodeTable, code: u32) -> i32 {
        match u8::try_from(code) {
            Ok(byte) => self.codes.get(code_index(table, byte)).value,
            Err(_) => self.unicode.codes.get(table, code),
        }
    }

    #[inline]
    pub(crate) fn categories(&self) -> &[Category; 256] {
        &self.categories
    }

    /// The factor never jumps from below 1000 to above it, so a period after a capital ends no sentence.
    #[inline]
    pub(crate) fn space_factor_after(&self, factor: i32, code: u32) -> i32 {
        let wide = || self.unicode.codes.get(CodeTable::SpaceFactor, code) as u16;
        match self.space_factors.get(code as usize).copied().unwrap_or_else(wide) {
            0 => factor,
            1001.. if factor < 1000 => 1000,
            given => given.into(),
        }
    }

    pub(crate) fn lowercase(&self) -> &[u8; 256] {
        &self.lowercase
    }

    #[inline]
    pub(crate) fn current_font(&self) -> FontId {
        self.current_font
    }

    #[inline]
    pub(crate) fn family(&self, size: u8, family: u8) -> FontId {
        FontId(self.code(CodeTable::Font, CodeTable::family_index(size, family)) as u16)
    }

    #[inline]
    pub(crate) fn box_at(&self, number: u16) -> Option<&Arc<BoxNode>> {
        self.boxes.read(Bank::Box, number.into(), &self.uses).as_ref()
    }

    /// For changes that are not assignments, and so belong to the group that last assigned the register.
    pub(crate) fn box_mut(&mut self, number: u16) -> &mut Option<Arc<BoxNode>> {
        self.boxes.read(Bank::Box, number.into(), &self.uses);
        &mut self.boxes.get_mut(number.into()).value
    }

    pub(crate) fn par_shape(&self) -> &[(Scaled, Scaled)] {
        self.par_shape.value.as_deref().unwrap_or_default()
    }

    pub(crate) fn penalties(&self, list: PenaltyList) -> &[i32] {
        self.penalties[list as usize].value.as_deref().unwrap_or_default()
    }

    /// Whether the variable has this very value already. Lists and glue are the same only if they are one object.
    #[inline(always)]
    pub(crate) fn holds(&self, binding: &Binding) -> bool {
        fn is_same<T: ?Sized>(ours: Option<&Rc<T>>, theirs: &Option<Rc<T>>) -> bool {
            ours.map(Rc::as_ptr).map(<*const T>::addr) == theirs.as_ref().map(Rc::as_ptr).map(<*const T>::addr)
        }
        match binding {
            Binding::Meaning(symbol, command, body) => {
                is_same(self.body(*symbol), body) && self.command(*symbol).is(*command)
            }
            Binding::Int(slot, value) => self.int_at(*slot) == *value,
            Binding::Dimen(slot, value) => self.dimen_at(*slot) == *value,
            Binding::Glue(slot, value) => value.stock_zero && self.glue_at(*slot).stock_zero,
            Binding::MuGlue(slot, value) => value.stock_zero && self.mu_glue_at(*slot).stock_zero,
            Binding::Tokens(slot, value) => is_same(self.tokens_at(*slot).list.as_ref(), &value.list),
            Binding::Code(table, code, value) => self.code(*table, *code) == *value,
            Binding::InterCharTokens(pair, value) => is_same(self.inter_char_tokens(*pair), value),
            Binding::Box(number, value) => value.is_none() && self.box_at(*number).is_none(),
            Binding::ParShape(value) => value.is_none() && self.par_shape.value.is_none(),
            Binding::Penalties(list, value) => value.is_none() && self.penalties(*list).is_empty(),
        }
    }

    /// e-TeX restores a group's registers above 255 all together, in the place of the first that it saved. That
    /// only shows in the trace.
    pub(crate) fn gather_high_registers(&mut self) {
        let is_high = |saved: &Saved| match saved {
            Saved::Entry(Binding::Box(number, _), _) => *number > 255,
            Saved::Entry(Binding::InterCharTokens(..), _) => true,
            Saved::Entry(
                Binding::Int(slot, _)
                | Binding::Dimen(slot, _)
                | Binding::Glue(slot, _)
                | Binding::MuGlue(slot, _)
                | Binding::Tokens(slot, _),
                _,
            ) => slot.register_number() > Some(255),
            _ => false,
        };
        let own = &mut self.saved[self.groups.last().map_or(0, |group| group.saved)..];
        if let Some(first) = own.iter().position(is_high) {
            own[first..].sort_by_key(|saved| !is_high(saved));
        }
    }

    /// The same variable, with the value that it has now.
    pub(crate) fn current(&self, binding: &Binding) -> Binding {
        match *binding {
            Binding::Meaning(symbol, ..) => Binding::Meaning(symbol, self.command(symbol), self.body(symbol).cloned()),
            Binding::Int(slot, _) => Binding::Int(slot, self.int_at(slot)),
            Binding::Dimen(slot, _) => Binding::Dimen(slot, self.dimen_at(slot)),
            Binding::Glue(slot, _) => Binding::Glue(slot, self.glue_at(slot)),
            Binding::MuGlue(slot, _) => Binding::MuGlue(slot, self.mu_glue_at(slot)),
            Binding::Tokens(slot, _) => Binding::Tokens(slot, self.tokens_at(slot).clone()),
            Binding::Code(table, code, _) => Binding::Code(table, code, self.code(table, code)),
            Binding::InterCharTokens(pair, _) => Binding::InterCharTokens(pair, self.inter_char_tokens(pair).cloned()),
            Binding::Box(number, _) => Binding::Box(number, self.box_at(number).cloned()),
            Binding::ParShape(_) => Binding::ParShape(self.par_shape.value.clone()),
            Binding::Penalties(list, _) => Binding::Penalties(list, self.penalties[list as usize].value.clone()),
        }
    }

    /// The variables that any copy has used since the last call.
    pub(crate) fn take_uses(&self) -> UsedVariables {
        self.uses.take(Symbol::word(self.names.count()).0 as usize)
    }

    /// Unlike the number of names, this does not depend on what other copies have done.
    pub(crate) fn defined_word_count(&self) -> usize {
        let words = self.meanings.iter().filter(|&(at, _)| at >= Symbol::word(0).0 as usize);
        words.filter(|(_, entry)| entry.command != Command::Undefined).count()
    }

    /// Everything that differs from a [blank](Self::blank) environment, but for the [`Self::code_runs`].
    pub(crate) fn bindings(&self) -> Vec<Binding> {
        fn set<'a, T: Clone + PartialEq>(
            table: &'a Table<Entry<T>>,
            blank: T,
        ) -> impl Iterator<Item = (usize, T)> + 'a {
            table.iter().filter(move |(_, entry)| entry.value != blank).map(|(at, entry)| (at, entry.value.clone()))
        }
        let (slot, mut all) = (|at: usize| Slot(at as u16), Vec::new());
        let defined = self.meanings.iter().filter(|(_, meaning)| meaning.command != Command::Undefined);
        all.extend(
            defined.map(|(at, meaning)| Binding::Meaning(Symbol(at as u32), meaning.command, meaning.body.clone())),
        );
        all.extend(set(&self.ints, 0).map(|(at, value)| Binding::Int(slot(at), value)));
        all.extend(set(&self.dimens, Scaled::ZERO).map(|(at, value)| Binding::Dimen(slot(at), value)));
        all.extend(set(&self.glue, GlueSpec::ZERO).map(|(at, value)| Binding::Glue(slot(at), value)));
        all.extend(set(&self.mu_glue, GlueSpec::ZERO).map(|(at, value)| Binding::MuGlue(slot(at), value)));
        all.extend(set(&self.tokens, StoredTokens::default()).map(|(at, value)| Binding::Tokens(slot(at), value)));
        all.extend(
            set(&self.codes, 0).map(|(at, value)| Binding::Code(CodeTable::ALL[at / 256], at as u32 % 256, value)),
        );
        let pairs = self.unicode.inter_char_tokens.iter();
        all.extend(pairs.map(|(&pair, entry)| Binding::InterCharTokens(pair, entry.value.clone())));
        all.extend(set(&self.boxes, None).map(|(at, value)| Binding::Box(at as u16, value)));
        all.extend(PenaltyList::ALL.map(|list| self.current(&Binding::Penalties(list, None))));
        all.push(Binding::ParShape(self.par_shape.value.clone()));
        all
    }

    /// The open groups, outermost first.
    #[inline]
    pub(crate) fn groups(&self) -> &[Group] {
        &self.groups
    }

    #[inline]
    pub(crate) fn group(&self) -> Option<GroupKind> {
        self.groups.last().map(|group| group.kind)
    }

    pub(crate) fn saved_count(&self) -> usize {
        self.saved.len()
    }

    #[inline]
    pub(crate) fn open_group(&mut self, kind: GroupKind, line: SourceLine) {
        self.groups.push(Group { kind, line, level: self.groups.len() as u8 + 1, saved: self.saved.len() });
    }

    pub(crate) fn save_for_after_group(&mut self, token: Token) {
        if !self.groups.is_empty() {
            self.saved.push(Saved::AfterGroup(token));
        }
    }

    /// The next thing that the innermost group saved, last first. When there is none, the group is closed.
    #[inline]
    pub(crate) fn unwind(&mut self) -> Option<Saved> {
        if self.saved.len() > self.groups.last()?.saved {
            return self.saved.pop();
        }
        self.groups.pop();
        None
    }
}
