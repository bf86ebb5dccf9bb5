//! The tokens waiting to be read, and the texts beneath them.
//!
//! TeX keeps a stack of token lists and walks into each argument as it comes to it. Here everything waiting lies in
//! one buffer, in reading order, with arguments already in place: reading is an index, and arguments and skipped
//! text are slices. Levels are still recorded, because error messages show them, but reading does not look at them.
//! A level knows only its *floor*, the number of tokens that waited when it was pushed. It is over once fewer wait,
//! and is dropped at the next push.

use quoin_boxes::{FileId, Span};

use super::reader::{Origin, Reader};
use super::{Line, Scanning};
use crate::lists::add;
use crate::state::parameters::Toks;
use crate::token::{Symbol, Token, TokenList};

/// Why a stored list is being read.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Purpose {
    BackedUp,
    Inserted,
    /// The part of an alignment's template before the `#`.
    CellStart,
    CellEnd,
    Parameter(Toks),
    Mark,
    Write,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Source {
    /// The next of the readers.
    Text,
    /// The body ends in an empty argument, so that to TeX its last token is not its end.
    LingeringMacro,
    /// The two parts of an alignment's template.
    CellEnd,
    CellStart,
    Macro,
    List,
    Token,
    Shielded,
}

/// This has no enum with fields, because one is put together on the stack and then copied, which stalls the processor.
#[derive(Clone, Debug)]
pub(super) struct Level {
    pub(super) source: Source,
    pub(super) purpose: Purpose,
    /// A list, or a macro's definition.
    pub(super) tokens: Option<TokenList>,
    /// A single token, or a macro's name.
    pub(super) token: Token,
    pub(super) floor: u32,
    /// How much of the argument store is in use up to this level.
    pub(super) arguments_end: u32,
    /// How many tokens waited when finished levels were last dropped. An argument that ended there is gone.
    pub(super) settled: u32,
}

#[derive(Clone, Debug)]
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
    /// What an empty line stands for, which `\partokenname` can change.
    pub(crate) par: Token,
    /// A cell's template ended in the middle of another alignment's business.
    pub(super) interwoven: bool,
}

impl Input {
    /// The balance outside any cell.
    pub(crate) const NO_CELL: i32 = 1_000_000;
    /// TeX Live's limits.
    pub(crate) const MAX_LEVELS: usize = 10_000;
    pub(crate) const MAX_READERS: usize = 15;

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
            par: Token::PAR,
            interwoven: false,
        }
    }

    #[inline(always)]
    pub(crate) fn take(&mut self) -> Option<Token> {
        if self.next >= self.limit {
            return None;
        }
        let token = self.buffer[self.next];
        self.next += 1;
        Some(token)
    }

    #[inline(always)]
    pub(super) fn peek(&self) -> Option<Token> {
        self.buffer.get(self.next).copied().filter(|_| self.next < self.limit)
    }

    /// The tokens that can be read without any change of level taking effect.
    #[inline(always)]
    pub(crate) fn waiting(&self) -> &[Token] {
        &self.buffer[self.next..self.limit]
    }

    /// Whether the innermost reader's text comes right after [`Self::waiting`], with no cell's template between.
    pub(super) fn is_text_next(&self) -> bool {
        self.barriers.len() == self.readers.len()
    }

    #[inline(always)]
    pub(crate) fn skip(&mut self, count: usize) {
        self.next += count;
    }

    #[inline(always)]
    pub(crate) fn height(&self) -> u32 {
        (self.buffer.len() - self.next) as u32
    }

    #[inline(always)]
    pub(crate) fn level_count(&self) -> usize {
        self.levels.len()
    }

    /// The reader that the next token will come from, if none waits before it.
    #[inline(always)]
    pub(crate) fn direct_reader(&mut self) -> Option<&mut Reader> {
        if matches!(self.levels.last()?.source, Source::Text) { self.readers.last_mut() } else { None }
    }

    /// Drops the levels that have been read past.
    #[inline(always)]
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
    #[inline(always)]
    pub(super) fn drop_finished(&mut self) {
        let height = self.height();
        if let Some(unread) = self.unread.take().filter(|&(floor, _)| floor < height) {
            self.give_level(unread);
        }
        self.drop_finished_at(height);
    }

    #[inline(always)]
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
    #[inline(always)]
    pub(super) fn descend(&mut self) -> bool {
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

    #[inline(always)]
    pub(super) fn open(&mut self, source: Source, purpose: Purpose, token: Token, tokens: Option<TokenList>) {
        self.open_at(self.height(), source, purpose, token, tokens);
    }

    #[inline(always)]
    fn open_at(&mut self, floor: u32, source: Source, purpose: Purpose, token: Token, tokens: Option<TokenList>) {
        let arguments_end = self.levels.last().map_or(0, |level| level.arguments_end);
        add(&mut self.levels, || Level { source, purpose, tokens, token, floor, arguments_end, settled: u32::MAX });
    }

    fn raise_barrier(&mut self) {
        self.barriers.push(self.height());
        self.limit = self.next;
    }

    #[inline(always)]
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

    #[inline(always)]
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
    #[inline(always)]
    pub(crate) fn backed_up(&self) -> Option<Token> {
        let level = self.levels.last().filter(|top| top.source == Source::Token && top.purpose == Purpose::BackedUp);
        let (floor, token) = self.unread.or(level.map(|level| (level.floor, level.token)))?;
        (floor + 1 == self.height()).then_some(token)
    }

    /// Like [`Self::back_up`], for a token that the document did not have.
    pub(crate) fn insert(&mut self, token: Token) {
        self.push_token(token, Purpose::Inserted);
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
    pub(crate) fn line(&self) -> Line {
        let has_lines = |reader: &&Reader| matches!(reader.origin, Origin::File(_) | Origin::Tokens(_));
        self.readers.iter().rfind(has_lines).map(Reader::current_line).unwrap_or_default()
    }

    /// The last token read in each open file, innermost first.
    pub(crate) fn open_files(&self) -> Vec<Span> {
        let files = self.readers.iter().rev().filter(|reader| matches!(reader.origin, Origin::File(_)));
        files.map(Reader::token_span).collect()
    }

    /// How far the innermost file has been read.
    pub(crate) fn position(&self) -> Span {
        self.file().map_or(Span::NONE, Reader::position)
    }

    /// Moves the origin to where a token was typed, if it knows, and returns the origin.
    #[inline(always)]
    pub(crate) fn locate(&mut self, token: Token) -> Span {
        if token.stamp() != 0
            && let Some(reader) = self.readers.last()
        {
            self.origin = reader.resolve(token.stamp()).or(self.origin);
        }
        self.origin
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

impl Level {
    /// Whether a push at this height drops it first.
    #[inline(always)]
    pub(super) fn is_finished_at(&self, height: u32) -> bool {
        self.floor + u32::from(!matches!(self.source, Source::Text | Source::LingeringMacro | Source::CellEnd)) > height
    }

    fn list_purpose(&self) -> Option<Purpose> {
        Some(self.purpose).filter(|_| !matches!(self.source, Source::Text | Source::Macro | Source::LingeringMacro))
    }
}

/// Only what is still to be read or shown counts, not where it lies in the buffers.
impl PartialEq for Input {
    fn eq(&self, other: &Self) -> bool {
        let flags = |input: &Self| (input.origin, input.balance, input.scanning, input.ends_after_line, input.par);
        flags(self) == flags(other)
            && self.buffer[self.next..] == other.buffer[other.next..]
            && self.readers == other.readers
            && self.views().eq(other.views())
    }
}
