//! The tokens waiting to be read, and the texts beneath them.
//!
//! TeX keeps a stack of token lists and walks into each argument as it comes to it. Here everything waiting lies in
//! one buffer, in reading order, with arguments already in place: reading is an index, and arguments and skipped
//! text are slices. Levels are still recorded, because error messages show them, but reading does not look at them.
//! A level knows only its *floor*, the number of tokens that waited when it was pushed. It is over once fewer wait,
//! and is dropped at the next push.

use quoin_boxes::{FileId, Span};
use quoin_layout::push_with;
use quoin_persist::Persist;

use super::cells::OpenCell;
use super::conditions::Condition;
use super::level::{Level, Purpose, Source};
use super::read::Scanning;
use super::reader::{Origin, Reader};
use crate::inquiry::InputMark;
use crate::language::{SourceLine, Symbol, Token, TokenList};

#[derive(Clone, Debug, Persist)]
pub(crate) struct Input {
    /// Filled from its end. `buffer[next..]` is waiting.
    pub(super) buffer: Vec<Token>,
    pub(super) next: usize,
    /// Where the buffer must be left: at the innermost text or start of a cell.
    limit: usize,
    barriers: Vec<u32>,
    pub(super) levels: Vec<Level>,
    /// The floor of a token that has been unread, and the token. Most are read again before anything is pushed, so its
    /// level is only made, and those that finished beneath it are only dropped, if it turns out to matter.
    pub(super) unread: Option<(u32, Token)>,
    pub(super) readers: Vec<Reader>,
    /// The arguments of the macros being read, each call's followed by their bounds, counted from their end.
    pub(crate) arguments: Vec<Token>,
    /// Open braces minus closed ones. An alignment sets it to zero where `&` or `\cr` would end a cell.
    pub(crate) balance: i32,
    pub(crate) scanning: Scanning,
    /// The place in the source that what happens now is owed to.
    pub(crate) origin: Span,
    /// `\endinput` was seen.
    pub(crate) ends_after_line: bool,
    pub(crate) in_file_name: bool,
    pub(crate) in_cs_name: bool,
    /// A copy of the option, at hand for every character.
    pub(crate) reads_utf8: bool,
    /// Likewise.
    pub(crate) joins_accents: bool,
    /// What an empty line stands for, which `\partokenname` can change.
    pub(crate) par: Token,
    /// A cell's template ended in the middle of another alignment's business.
    pub(crate) interwoven: bool,
    /// For each alignment being read, outermost first.
    pub(crate) cells: Vec<OpenCell>,
    /// The open conditionals, outermost first.
    pub(crate) conditions: Vec<Condition>,
    /// Where the skipping of a conditional's branch began.
    pub(crate) skipping_from: SourceLine,
    /// The token lists being scanned, one after another. Empty between commands.
    pub(crate) collected: Vec<Token>,
    /// The definition being collected has blanks for line numbers.
    pub(crate) has_blanks: bool,
    /// The glue last scanned was a variable's own, with no arithmetic done on it. To e-TeX it is the same object.
    pub(crate) glue_is_copy: bool,
    /// An error has arisen in the middle of reading a token.
    pub(crate) is_mid_token: bool,
}

impl Input {
    /// The balance outside any cell.
    pub(crate) const NO_CELL: i32 = 1_000_000;
    /// TeX Live's limits.
    pub(crate) const MAX_LEVELS: usize = 10_000;
    pub(crate) const MAX_READERS: usize = 15;
    /// It counts words of memory, which hold one token each.
    pub(crate) const MAX_TOKENS: usize = 5_000_000;

    pub(crate) fn new(terminal: Reader) -> Self {
        Self {
            buffer: Vec::new(),
            next: 0,
            limit: 0,
            barriers: vec![0],
            levels: vec![Level {
                source: Source::Text,
                purpose: Purpose::Inserted,
                tokens: None,
                token: Token::default(),
                floor: 0,
                arguments_end: 0,
                settled: 0,
            }],
            unread: None,
            readers: vec![terminal],
            arguments: Vec::new(),
            balance: Self::NO_CELL,
            scanning: Scanning::NORMAL,
            origin: Span::NONE,
            ends_after_line: false,
            in_file_name: false,
            in_cs_name: false,
            reads_utf8: false,
            joins_accents: false,
            par: Token::PAR,
            interwoven: false,
            cells: Vec::new(),
            conditions: Vec::new(),
            skipping_from: SourceLine::default(),
            collected: Vec::new(),
            has_blanks: false,
            glue_is_copy: false,
            is_mid_token: false,
        }
    }

    #[inline]
    pub(crate) fn take(&mut self) -> Option<Token> {
        if self.next >= self.limit {
            return None;
        }
        let token = self.buffer[self.next];
        self.next += 1;
        Some(token)
    }

    #[inline]
    pub(super) fn peek(&self) -> Option<Token> {
        self.buffer.get(self.next).copied().filter(|_| self.next < self.limit)
    }

    /// The tokens that can be read without any change of level taking effect.
    #[inline]
    pub(crate) fn waiting(&self) -> &[Token] {
        &self.buffer[self.next..self.limit]
    }

    /// Whether the innermost reader's text comes right after [`Self::waiting`], with no cell's template between.
    pub(super) fn is_text_next(&self) -> bool {
        self.barriers.len() == self.readers.len()
    }

    #[inline]
    pub(crate) fn skip(&mut self, count: usize) {
        self.next += count;
    }

    #[inline]
    pub(crate) fn height(&self) -> u32 {
        (self.buffer.len() - self.next) as u32
    }

    #[inline]
    pub(crate) fn level_count(&self) -> usize {
        self.levels.len()
    }

    /// For judging what a copy costs.
    pub(crate) fn size(&self) -> usize {
        (self.buffer.len() + self.arguments.len()) / 8 + self.levels.len() + self.conditions.len()
    }

    /// A quick test that errs on the safe side, and leaves what is collected to the next poll.
    #[inline]
    pub(crate) fn may_be_too_deep(&self) -> bool {
        self.levels.len() > Self::MAX_LEVELS || self.buffer.len() > Self::MAX_TOKENS
    }

    #[inline]
    pub(crate) fn is_too_large(&self) -> bool {
        self.levels.len() > Self::MAX_LEVELS || self.height() as usize + self.collected.len() > Self::MAX_TOKENS
    }

    /// The reader that the next token will come from, if none waits before it.
    #[inline]
    pub(crate) fn direct_reader(&mut self) -> Option<&mut Reader> {
        if self.is_reading_text() { self.readers.last_mut() } else { None }
    }

    #[inline]
    pub(super) fn is_reading_text(&self) -> bool {
        self.levels.last().is_some_and(|level| matches!(level.source, Source::Text))
    }

    /// Drops the levels that have been read past.
    #[inline]
    pub(crate) fn drop_passed(&mut self) {
        let height = self.height();
        if let Some(unread) = self.unread.take().filter(|&(floor, _)| floor <= height) {
            self.give_level(unread);
        }
        while self.levels.last().is_some_and(|level| level.floor > height) {
            self.levels.truncate(self.levels.len() - 1);
        }
    }

    /// Also drops the levels that have just been finished, which keeps tail recursion from filling the stack.
    #[inline]
    pub(super) fn drop_finished(&mut self) {
        let height = self.height();
        if let Some(unread) = self.unread.take().filter(|&(floor, _)| floor < height) {
            self.give_level(unread);
        }
        self.drop_finished_at(height);
    }

    #[inline]
    fn drop_finished_at(&mut self, height: u32) {
        while let Some(level) = self.levels.last_mut() {
            if !level.is_finished_at(height) {
                level.settled = height;
                return;
            }
            match level.source {
                Source::CellStart => self.pop(),
                _ => self.levels.truncate(self.levels.len() - 1),
            }
        }
    }

    #[inline(never)]
    fn give_level(&mut self, (floor, token): (u32, Token)) {
        self.drop_finished_at(floor);
        self.open_at(floor, Source::Token, Purpose::BackedUp, token, None);
    }

    /// Drops finished levels down to the innermost reader. Says whether tokens turned out to wait before it.
    #[inline]
    pub(crate) fn descend(&mut self) -> bool {
        self.unread = None;
        while self.levels.last().is_some_and(|level| !matches!(level.source, Source::Text)) {
            self.pop();
            if self.next < self.limit {
                return true;
            }
        }
        false
    }

    /// Abandons the top level, with whatever is left of it.
    pub(crate) fn pop(&mut self) {
        if let Some(unread) = self.unread.take() {
            self.give_level(unread);
        }
        let Some(level) = self.levels.pop() else { return };
        self.next = self.next.max(self.buffer.len() - level.floor as usize);
        match level.source {
            Source::Text => drop(self.readers.pop()),
            Source::CellStart if self.balance > Self::NO_CELL / 2 => self.balance = 0,
            Source::CellStart => self.interwoven = true,
            _ => return,
        }
        self.barriers.pop();
        self.limit = self.buffer.len() - self.barriers.last().map_or(0, |&floor| floor as usize);
    }

    #[inline]
    pub(super) fn open(&mut self, source: Source, purpose: Purpose, token: Token, tokens: Option<TokenList>) {
        self.open_at(self.height(), source, purpose, token, tokens);
    }

    #[inline]
    fn open_at(&mut self, floor: u32, source: Source, purpose: Purpose, token: Token, tokens: Option<TokenList>) {
        let arguments_end = self.levels.last().map_or(0, |level| level.arguments_end);
        push_with(&mut self.levels, || Level {
            source,
            purpose,
            tokens,
            token,
            floor,
            arguments_end,
            settled: u32::MAX,
        });
    }

    fn raise_barrier(&mut self) {
        self.barriers.push(self.height());
        self.limit = self.next;
    }

    #[inline]
    pub(super) fn reserve(&mut self, count: usize) {
        if count > self.next {
            self.grow(count);
        }
    }

    #[cold]
    fn grow(&mut self, count: usize) {
        let extra = count.max(self.buffer.len()).max(256);
        self.buffer.splice(..0, std::iter::repeat_n(Token::default(), extra));
        (self.next, self.limit) = (self.next + extra, self.limit + extra);
    }

    #[inline]
    pub(super) fn put(&mut self, tokens: &[Token]) {
        self.reserve(tokens.len());
        self.next -= tokens.len();
        self.buffer[self.next..self.next + tokens.len()].copy_from_slice(tokens);
    }

    /// Unreads a token.
    #[inline(never)]
    pub(crate) fn back_up(&mut self, token: Token) {
        let height = self.height();
        let is_alone = self.unread.is_none_or(|(floor, _)| floor >= height);
        // At the limit a cell's template may end, which cannot be put off.
        match self.buffer.get_mut(self.next.wrapping_sub(1)).filter(|_| is_alone && self.next < self.limit) {
            Some(place) => {
                (*place, self.next, self.unread) = (token, self.next - 1, Some((height, token)));
                self.balance -= token.braces();
            }
            None => self.push_token(token, Purpose::BackedUp),
        }
    }

    /// The token that has just been unread, if one has. To read and unread it again would change nothing.
    #[inline]
    pub(crate) fn backed_up(&self) -> Option<Token> {
        let level = self.levels.last().filter(|top| top.source == Source::Token && top.purpose == Purpose::BackedUp);
        let (floor, token) = self.unread.or(level.map(|level| (level.floor, level.token)))?;
        (floor + 1 == self.height()).then_some(token)
    }

    /// Like [`Self::back_up`], for a token that the document did not have.
    pub(crate) fn insert(&mut self, token: Token) {
        self.push_token(token, Purpose::Inserted);
    }

    /// Like [`Self::back_up`], for a character that is not to get tokens before it a second time.
    pub(crate) fn back_up_character(&mut self, token: Token) {
        self.push_token(token, Purpose::BackedUpChar);
    }

    #[inline(never)]
    fn push_token(&mut self, token: Token, purpose: Purpose) {
        self.drop_finished();
        self.balance -= token.braces();
        self.open(Source::Token, purpose, token, None);
        self.put(&[token]);
    }

    /// Unreads a token into the level that was just backed up.
    pub(crate) fn back_up_further(&mut self, token: Token) {
        self.drop_passed();
        self.balance -= token.braces();
        self.put(&[token]);
        let height = self.height();
        if let Some(level) = self.levels.last_mut() {
            let tokens = &self.buffer[self.next..self.next + (height - level.floor) as usize];
            (level.source, level.purpose, level.tokens) = (Source::List, Purpose::BackedUp, Some(tokens.into()));
        }
    }

    /// Notes that no more than so many groups and conditionals remain open. Says whether a file had begun inside more.
    pub(crate) fn lower_nesting(&mut self, groups: usize, conditions: usize) -> bool {
        let mut has_crossed = false;
        for reader in self.readers.iter_mut().filter(|reader| reader.groups > groups || reader.conditions > conditions)
        {
            (reader.groups, reader.conditions) = (reader.groups.min(groups), reader.conditions.min(conditions));
            has_crossed |= matches!(reader.origin, Origin::File(_) | Origin::Tokens(_));
        }
        has_crossed
    }

    /// Unreads a control sequence so that it will not be expanded when it is next read.
    pub(crate) fn back_up_shielded(&mut self, token: Token) {
        self.drop_finished();
        self.open(Source::Shielded, Purpose::BackedUp, token, None);
        self.put(&[Symbol::SHIELD.token(), token]);
    }

    pub(crate) fn push_list(&mut self, tokens: TokenList, purpose: Purpose) {
        self.drop_passed();
        if purpose == Purpose::CellStart {
            self.raise_barrier();
        }
        let source = match purpose {
            Purpose::CellStart => Source::CellStart,
            Purpose::CellEnd => Source::CellEnd,
            _ => Source::List,
        };
        self.open(source, purpose, Token::default(), Some(tokens.clone()));
        self.put(&tokens);
    }

    pub(crate) fn push_reader(&mut self, reader: Reader) {
        self.drop_passed();
        self.raise_barrier();
        self.open(Source::Text, Purpose::Inserted, Token::default(), None);
        self.readers.push(reader);
    }

    pub(crate) fn readers(&self) -> &[Reader] {
        &self.readers
    }

    pub(crate) fn readers_mut(&mut self) -> &mut [Reader] {
        &mut self.readers
    }

    /// Sheds what has been read, so that a copy is small.
    pub(crate) fn compact(&mut self) {
        self.drop_passed();
        self.buffer.drain(..self.next);
        (self.limit, self.next) = (self.limit - self.next, 0);
        self.arguments.truncate(self.levels.last().map_or(0, |level| level.arguments_end as usize));
    }

    pub(crate) fn reader_mut(&mut self) -> &mut Reader {
        let last = self.readers.len() - 1;
        &mut self.readers[last]
    }

    /// The innermost reader of a file.
    #[inline]
    pub(crate) fn file(&self) -> Option<&Reader> {
        self.readers.iter().rfind(|reader| matches!(reader.origin, Origin::File(_)))
    }

    pub(crate) fn file_id(&self) -> Option<FileId> {
        self.position().file()
    }

    /// The line that TeX's messages name.
    #[inline]
    pub(crate) fn line(&self) -> SourceLine {
        let has_lines = |reader: &&Reader| matches!(reader.origin, Origin::File(_) | Origin::Tokens(_));
        self.readers.iter().rfind(has_lines).map(Reader::current_line).unwrap_or_default()
    }

    /// The last token read in each open file, innermost first.
    pub(crate) fn open_files(&self) -> Vec<Span> {
        let files = self.readers.iter().rev().filter(|reader| matches!(reader.origin, Origin::File(_)));
        files.map(Reader::token_span).collect()
    }

    /// For the observer.
    pub(crate) fn mark(&self) -> InputMark {
        let read: Span = self.file().map_or(Span::NONE, Reader::token_span);
        InputMark { height: self.height(), text_floor: self.barriers.last().copied().unwrap_or(0), read }
    }

    /// The same, beneath the list or macro that has just been begun.
    pub(crate) fn mark_beneath(&self) -> InputMark {
        InputMark { height: self.levels.last().map_or(0, |level: &Level| level.floor), ..self.mark() }
    }

    /// How far the innermost file has been read.
    pub(crate) fn position(&self) -> Span {
        self.file().map_or(Span::NONE, Reader::position)
    }

    /// Moves the origin to where a token was typed, if it knows, and returns the origin.
    #[inline]
    pub(crate) fn locate(&mut self, token: Token) -> Span {
        if token.stamp() != 0
            && let Some(reader) = self.readers.last()
        {
            self.origin = reader.resolve(token.stamp()).or(self.origin);
        } else if token.is_wide() {
            self.locate_wide(token);
        }
        self.origin
    }

    #[inline(never)]
    fn locate_wide(&mut self, token: Token) {
        if let Some(reader) = self.readers.last().filter(|_| token.short_stamp() != 0) {
            self.origin = reader.resolve_wide(token).or(self.origin);
        }
    }

    /// What the last token came from, if that was a stored list, and whether it has been read to its end.
    pub(crate) fn top(&mut self) -> (Option<Purpose>, bool) {
        self.drop_passed();
        match self.levels.last() {
            None | Some(Level { source: Source::Text, .. }) => (None, false),
            Some(level) => (level.list_purpose(), level.floor == self.height()),
        }
    }

    /// Whether the end of a cell's template is all that has just been read.
    pub(crate) fn has_finished_cell(&mut self) -> bool {
        self.drop_passed();
        let finished = |level: &&Level| level.floor == self.height() && level.source != Source::Text;
        self.levels.iter().rev().take_while(finished).any(|level| level.source == Source::CellEnd)
    }
}

/// Only what is still to be read or shown counts, not where it lies in the buffers.
impl PartialEq for Input {
    fn eq(&self, other: &Self) -> bool {
        let flags = |input: &Self| (input.origin, input.balance, input.scanning, input.ends_after_line, input.par);
        flags(self) == flags(other)
            && self.buffer[self.next..] == other.buffer[other.next..]
            && self.readers == other.readers
            && (&self.conditions, &self.cells, &self.collected) == (&other.conditions, &other.cells, &other.collected)
            && self.views().eq(other.views())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Each number stands for six moves: to read, to unread, or to begin a list or a macro.
    #[test]
    fn a_token_that_is_unread_in_place_shows_as_one_with_a_level_of_its_own() {
        let (list, body): (TokenList, TokenList) = ([Token::SPACE; 2].into(), [Token::ARROW, Token::OPEN].into());
        for moves in 0..4_u32.pow(6) {
            let [mut fast, mut general] = [(); 2].map(|()| Input::new(Reader::new(Origin::Terminal)));
            [&mut fast, &mut general]
                .into_iter()
                .for_each(|input| input.push_list([Token::CLOSE; 8].into(), Purpose::Mark));
            for step in 0..6 {
                let token = Token::other(b'0' + step);
                match moves >> (2 * step) & 3 {
                    0 => assert_eq!(fast.take(), general.take()),
                    1 => (fast.back_up(token), general.push_token(token, Purpose::BackedUp)).0,
                    2 => [&mut fast, &mut general]
                        .into_iter()
                        .for_each(|input| input.push_list(list.clone(), Purpose::Inserted)),
                    _ => [&mut fast, &mut general].into_iter().for_each(|input| input.push_macro(Symbol::PAR, &body)),
                }
                assert!(fast == general, "{moves:012b}, step {step}");
            }
        }
    }
}
