//! Splits Perl into tokens. What is not understood must still be passed over whole, so that a quote in a pattern or a
//! statement in a here-document is not taken for code.

/// The longer ones first.
const OPERATORS: [&str; 14] = ["||=", "//=", ".=", "==", "!=", "=~", "!~", "=>", "->", "&&", "||", "//", "<=", ">="];

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Token {
    /// `$name`
    Scalar(String),
    /// `@name`
    Array(String),
    Word(String),
    /// A number, or a string in single quotes.
    Literal(String),
    /// A string in double quotes, as it is written.
    Template(String),
    /// `qw(...)`
    Words(Vec<String>),
    /// `/.../` with its flags.
    Pattern(String, String),
    Symbol(String),
    /// A command in backticks, a substitution, a here-document or a string with no end.
    Opaque,
}

impl Token {
    /// Whether it is this word or symbol.
    pub fn is(&self, spelling: &str) -> bool {
        matches!(self, Token::Word(own) | Token::Symbol(own) if own == spelling)
    }
}

/// A token with the offset at which it starts.
pub(super) type PlacedToken = (Token, usize);

pub(super) fn tokens_of(text: &str) -> Vec<PlacedToken> {
    let (mut lexer, mut tokens): (Lexer, Vec<PlacedToken>) =
        (Lexer { rest: text, here_document_end: None }, Vec::new());
    lexer.start_line();
    while let Some(first) = lexer.skip_space() {
        let offset: usize = text.len() - lexer.rest.len();
        match lexer.token(first, tokens.last().map(|(token, _)| token)).unwrap_or(Token::Opaque) {
            token if token.is("__END__") || token.is("__DATA__") => break,
            token => tokens.push((token, offset)),
        }
    }
    tokens
}

pub(super) fn is_name_character(character: char) -> bool {
    character.is_ascii_alphanumeric() || character == '_'
}

struct Lexer<'a> {
    rest: &'a str,
    /// The last line of a here-document that starts on the next one.
    here_document_end: Option<&'a str>,
}

impl<'a> Lexer<'a> {
    /// Returns the character that follows, and leaves it.
    fn skip_space(&mut self) -> Option<char> {
        loop {
            match self.rest.chars().next()? {
                '#' => _ = self.take_while(|it: char| !matches!(it, '\n' | '\r')),
                '\n' | '\r' => {
                    self.take_character();
                    self.start_line();
                }
                // A colour code, in text that was copied from a terminal.
                '\u{1b}' => {
                    self.take_while(|it: char| "\u{1b}[;".contains(it) || it.is_ascii_digit());
                    self.rest = self.rest.strip_prefix('m').unwrap_or(self.rest);
                }
                space if space.is_whitespace() || space == '\u{feff}' => _ = self.take_character(),
                first => return Some(first),
            }
        }
    }

    /// Passes over a here-document, or documentation from `=head` to `=cut`.
    fn start_line(&mut self) {
        let is_documentation: bool =
            self.rest.strip_prefix('=').is_some_and(|it: &str| it.starts_with(char::is_alphabetic));
        let Some(end) = self.here_document_end.take().or(is_documentation.then_some("=cut")) else { return };
        while !self.rest.is_empty() && self.take_while(|it: char| !matches!(it, '\n' | '\r')).trim() != end {
            self.take_character();
        }
    }

    /// It takes at least one character.
    fn token(&mut self, first: char, before: Option<&Token>) -> Option<Token> {
        let expects_value: bool = match before {
            Some(Token::Symbol(symbol)) => ![")", "}", "]"].contains(&symbol.as_str()),
            other => matches!(other, None | Some(Token::Word(_))),
        };
        match first {
            '$' | '@' => Some(self.variable(first)),
            '\'' => self.quoted("q"),
            '"' => self.quoted("qq"),
            '`' => self.quoted("qx"),
            '/' if expects_value => self.quoted("m"),
            '<' if expects_value && self.rest.starts_with("<<") => {
                self.take_while(|it: char| "<~'\"".contains(it));
                self.here_document_end = Some(self.take_while(is_name_character));
                self.take_while(|it: char| "'\"".contains(it));
                None
            }
            '0'..='9' => Some(Token::Literal(self.take_while(is_name_character).into())),
            _ if is_name_character(first) => self.word(),
            _ => {
                let length: usize = OPERATORS
                    .iter()
                    .find(|it: &&&str| self.rest.starts_with(**it))
                    .map_or(first.len_utf8(), |it| it.len());
                Some(Token::Symbol(self.take(length).into()))
            }
        }
    }

    fn variable(&mut self, sigil: char) -> Token {
        self.take(1);
        let mut name: String = self.take_while(is_name_character).into();
        if name.is_empty() && self.rest.starts_with(['^', '#', '\'', '"', '/', '`']) {
            name = self.take(1).to_owned() + self.take_while(is_name_character);
        }
        if sigil == '$' { Token::Scalar(name) } else { Token::Array(name) }
    }

    fn word(&mut self) -> Option<Token> {
        let mut word: &str = self.take_while(is_name_character);
        // `Cwd::getcwd` is `getcwd`.
        while self.rest.starts_with("::") {
            self.take(2);
            word = self.take_while(is_name_character);
        }
        let has_delimiter: bool = self.rest.trim_start().starts_with(|it: char| "([{</|!'\"#~:@%".contains(it));
        if has_delimiter && ["q", "qq", "qw", "qx", "qr", "m", "s", "tr", "y"].contains(&word) {
            self.quoted(word)
        } else {
            Some(Token::Word(word.into()))
        }
    }

    /// What follows an operator such as `qq`.
    fn quoted(&mut self, operator: &str) -> Option<Token> {
        self.rest = self.rest.trim_start();
        let open: char = self.take_character()?;
        let (text, close): (&str, char) = self.delimited(open)?;
        match operator {
            "q" => {
                let parts = text.split(r"\\").map(|part: &str| part.replace(&format!("\\{close}"), &close.to_string()));
                Some(Token::Literal(parts.collect::<Vec<String>>().join("\\")))
            }
            "qq" => Some(Token::Template(text.into())),
            "qw" => Some(Token::Words(text.split_whitespace().map(String::from).collect())),
            "m" => Some(Token::Pattern(text.into(), self.take_while(is_name_character).into())),
            "s" | "tr" | "y" => {
                self.rest = if open == close { self.rest } else { self.rest.trim_start() };
                let open: char = if open == close { open } else { self.take_character()? };
                self.delimited(open).and(None)
            }
            _ => None,
        }
    }

    /// The text up to the delimiter that matches `open`, and that delimiter.
    fn delimited(&mut self, open: char) -> Option<(&'a str, char)> {
        let close: char = "([{<".find(open).map_or(open, |index: usize| b")]}>"[index].into());
        let (start, mut depth): (&str, usize) = (self.rest, 0);
        loop {
            match self.take_character()? {
                '\\' => _ = self.take_character(),
                it if it == close && depth == 0 => {
                    return Some((&start[..start.len() - self.rest.len() - close.len_utf8()], close));
                }
                it => depth = depth + usize::from(it == open) - usize::from(it == close),
            }
        }
    }

    fn take_character(&mut self) -> Option<char> {
        self.rest.chars().next().inspect(|first: &char| _ = self.take(first.len_utf8()))
    }

    fn take_while(&mut self, is_wanted: impl Fn(char) -> bool) -> &'a str {
        self.take(self.rest.find(|it: char| !is_wanted(it)).unwrap_or(self.rest.len()))
    }

    fn take(&mut self, length: usize) -> &'a str {
        let (taken, rest): (&str, &str) = self.rest.split_at(length);
        self.rest = rest;
        taken
    }
}
