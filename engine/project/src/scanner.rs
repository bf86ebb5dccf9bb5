//! Goes through the commands of a text without expanding anything, and past its comments and verbatim text.

use memchr::memmem;

/// Environments whose text is not run.
const UNREAD: [&str; 7] = ["verbatim", "verbatim*", "Verbatim", "lstlisting", "minted", "comment", "alltt"];
/// Longer arguments are not file names or options.
const LONGEST_ARGUMENT: usize = 4096;

#[derive(Clone)]
pub(crate) struct Scanner<'a> {
    pub rest: &'a [u8],
    /// How many of each are open.
    pub braces: usize,
    pub conditionals: usize,
}

impl<'a> Scanner<'a> {
    pub fn new(text: &'a [u8]) -> Scanner<'a> {
        Scanner { rest: text, braces: 0, conditionals: 0 }
    }

    /// Whether this place is outside all braces and conditionals.
    pub fn is_certain(&self) -> bool {
        self.braces == 0 && self.conditionals == 0
    }

    /// Its name, which is empty for a control symbol.
    pub fn next_command(&mut self) -> Option<&'a [u8]> {
        let command: &[u8] = self.next_name()?;
        match command {
            b"fi" => self.conditionals = self.conditionals.saturating_sub(1),
            b"newif" | b"string" => self.skip_commands(1),
            b"let" => self.skip_commands(2),
            b"iff" => {}
            // Those that take their branches as arguments have no `\fi`.
            [b'i', b'f', ..] => self.conditionals += usize::from(!self.is_at(b"{")),
            b"verb" | b"lstinline" => self.skip_verbatim(),
            _ => {}
        }
        Some(command)
    }

    /// Whether this comes next, after any spaces.
    pub fn is_at(&self, start: &[u8]) -> bool {
        self.rest.trim_ascii_start().starts_with(start)
    }

    /// The name after `\begin`. The text of a verbatim environment is passed over.
    pub fn environment(&mut self) -> String {
        let name: String = self.argument(b'{', b'}');
        if name == "document" && self.braces == 0 {
            self.conditionals = 0;
        } else if UNREAD.contains(&name.as_str()) && self.braces == 0 {
            self.skip_environment(&name);
        }
        name
    }

    pub fn skip_environment(&mut self, name: &str) {
        self.take(memmem::find(self.rest, format!(r"\end{{{name}}}").as_bytes()).unwrap_or(usize::MAX));
    }

    /// What follows `\input`: in braces, in quotes or bare.
    pub fn file_name(&mut self) -> String {
        if self.is_at(b"{") {
            return self.argument(b'{', b'}');
        }
        if self.is_at(b"\"") {
            return self.argument(b'"', b'"');
        }
        self.rest = self.rest.trim_ascii_start();
        String::from_utf8_lossy(self.take_while(|byte: u8| !byte.is_ascii_whitespace() && !b"\\%{}".contains(&byte)))
            .into()
    }

    fn next_name(&mut self) -> Option<&'a [u8]> {
        loop {
            let at: usize = self.rest.iter().position(|byte: &u8| matches!(byte, b'\\' | b'%' | b'{' | b'}'))?;
            match self.take(at + 1)[at] {
                b'{' => self.braces += 1,
                b'}' => self.braces = self.braces.saturating_sub(1),
                b'%' => _ = self.take_while(|byte: u8| !matches!(byte, b'\n' | b'\r')),
                _ => return Some(self.name()),
            }
        }
    }

    fn name(&mut self) -> &'a [u8] {
        let name: &[u8] = self.take_while(|byte: u8| byte.is_ascii_alphabetic() || byte == b'@');
        self.take(usize::from(name.is_empty()));
        name
    }

    /// Without its comments. It is empty, and nothing is taken, if none follows.
    pub fn argument(&mut self, open: u8, close: u8) -> String {
        let Some(text) = self.rest.trim_ascii_start().strip_prefix(&[open]) else { return String::new() };
        let (mut kept, mut depth, mut is_comment): (Vec<u8>, usize, bool) = (Vec::new(), 0, false);
        for (at, &byte) in text.iter().enumerate().take(LONGEST_ARGUMENT) {
            match byte {
                _ if is_comment => is_comment = !matches!(byte, b'\n' | b'\r'),
                b'%' => is_comment = true,
                _ if byte == close && depth == 0 => {
                    self.rest = &text[at + 1..];
                    return String::from_utf8_lossy(kept.trim_ascii()).into();
                }
                _ => {
                    depth = (depth + usize::from(byte == b'{')).saturating_sub(usize::from(byte == b'}'));
                    kept.push(byte);
                }
            }
        }
        String::new()
    }

    pub fn skip_commands(&mut self, count: usize) {
        for _ in 0..count {
            self.take_while(|byte: u8| matches!(byte, b' ' | b'='));
            let Some(rest) = self.rest.strip_prefix(b"\\") else { return };
            self.rest = rest;
            self.name();
        }
    }

    fn skip_verbatim(&mut self) {
        self.rest = self.rest.strip_prefix(b"*").unwrap_or(self.rest);
        if let Some(&delimiter) = self.rest.first().filter(|byte: &&u8| !b"{}[\\ ".contains(byte)) {
            self.take(1);
            self.take_while(|byte: u8| ![delimiter, b'\n', b'\r'].contains(&byte));
            self.take(1);
        }
    }

    pub fn take_while(&mut self, is_wanted: impl Fn(u8) -> bool) -> &'a [u8] {
        self.take(self.rest.iter().position(|&byte: &u8| !is_wanted(byte)).unwrap_or(usize::MAX))
    }

    /// Fewer at the end of the text.
    fn take(&mut self, count: usize) -> &'a [u8] {
        let (taken, rest): (&[u8], &[u8]) = self.rest.split_at(count.min(self.rest.len()));
        self.rest = rest;
        taken
    }
}
