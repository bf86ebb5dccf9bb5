//! Reads one file for what it says about its output, without expanding anything.
//!
//! What stands in a conditional does not count, since `\ifpdf ... \else \usepackage[dvips]{graphicx} \fi` is how a
//! document serves both programs. Nor does a package that is loaded in braces, as in a class's `\DeclareOption{dvips}`.

use memchr::memmem;

/// Options of a class or package.
const DVI_DRIVERS: [&str; 11] = [
    "dvips", "dvipdfmx", "dvipdfm", "dvipdf", "dvisvgm", "xdvi", "dvipsone", "dviwindo", "ps2pdf", "hypertex", "dvipng",
];
/// Packages, classes and macro files that draw with a DVI driver's specials. So do those that start with `pst-`.
const DVI_PACKAGES: [&str; 11] = [
    "pstricks",
    "pstricks-add",
    "psfrag",
    "epsf",
    "psfig",
    "eepic",
    "rotate",
    "colordvi",
    "powerdot",
    "prosper",
    "pxjahyper",
];
/// How the specials begin that pdfTeX would ignore or misread.
const DVI_SPECIALS: [&str; 10] =
    ["ps:", "\"", "!", "header=", "psfile=", "pdf:", "color ", "background ", "html:", "em:"];
/// Environments whose text is not run.
const UNREAD: [&str; 7] = ["verbatim", "verbatim*", "Verbatim", "lstlisting", "minted", "comment", "alltt"];
/// Longer arguments are not file names or options.
const LONGEST_ARGUMENT: usize = 4096;

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Clue {
    /// It reads this file.
    Input(String),
    /// It needs DVI mode, because it does this.
    Dvi(String),
    /// It has a special that begins so, and that only a DVI driver knows.
    Special(&'static str),
    /// It sets `\pdfoutput` above 0.
    Pdf,
    /// The preamble ends.
    Body,
}

/// In the order of the text. Without `reads_body` they end with [`Clue::Body`].
pub(super) fn clues_in(text: &[u8], reads_body: bool) -> Vec<Clue> {
    let mut scanner: Scanner = Scanner { rest: text, braces: 0, conditionals: 0, clues: Vec::new() };
    while let Some(command) = scanner.next_command() {
        scanner.follow(command);
        if !reads_body && scanner.clues.last() == Some(&Clue::Body) {
            break;
        }
    }
    scanner.clues
}

struct Scanner<'a> {
    rest: &'a [u8],
    /// How many of each are open.
    braces: usize,
    conditionals: usize,
    clues: Vec<Clue>,
}

impl<'a> Scanner<'a> {
    /// Its name, which is empty for a control symbol.
    fn next_command(&mut self) -> Option<&'a [u8]> {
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

    fn follow(&mut self, command: &[u8]) {
        let is_certain: bool = self.braces == 0 && self.conditionals == 0;
        match command {
            b"fi" => self.conditionals = self.conditionals.saturating_sub(1),
            b"newif" | b"string" => self.skip_commands(1),
            b"let" => self.skip_commands(2),
            b"iff" => {}
            // Those that take their branches as arguments have no `\fi`.
            [b'i', b'f', ..] => self.conditionals += usize::from(!self.rest.trim_ascii_start().starts_with(b"{")),
            b"verb" | b"lstinline" => self.skip_verbatim(),
            b"begin" => self.begin(),
            _ if self.conditionals > 0 => {}
            b"special" => self.special(),
            b"includegraphics" => self.figure(),
            _ if !is_certain => {}
            b"endinput" => self.rest = &[],
            b"pdfoutput" => self.pdfoutput(),
            b"input" | b"include" => self.input(),
            b"documentclass" | b"LoadClass" => self.load("cls"),
            b"usepackage" | b"RequirePackage" | b"documentstyle" => self.load("sty"),
            b"PassOptionsToPackage" | b"PassOptionsToClass" => {
                let options: String = self.argument(b'{', b'}');
                self.options(&options);
            }
            _ => {}
        }
    }

    fn begin(&mut self) {
        let name: String = self.argument(b'{', b'}');
        if name == "document" && self.braces == 0 {
            self.conditionals = 0;
            self.clues.push(Clue::Body);
        } else if UNREAD.contains(&name.as_str()) && self.braces == 0 {
            self.take(memmem::find(self.rest, format!(r"\end{{{name}}}").as_bytes()).unwrap_or(usize::MAX));
        }
    }

    fn special(&mut self) {
        let text: &[u8] = self.rest.trim_ascii_start().strip_prefix(b"{").unwrap_or_default().trim_ascii_start();
        let begins =
            |start: &&&str| text.get(..start.len()).is_some_and(|it: &[u8]| it.eq_ignore_ascii_case(start.as_bytes()));
        if let Some(start) = DVI_SPECIALS.iter().find(begins) {
            self.clues.push(Clue::Special(start));
        }
    }

    /// pdflatex has EPS figures converted, but no other PostScript.
    fn figure(&mut self) {
        self.argument(b'[', b']');
        let name: String = self.argument(b'{', b'}');
        if name.ends_with(".ps") {
            self.clues.push(Clue::Dvi(format!("includes the PostScript figure {name}")));
        }
    }

    fn pdfoutput(&mut self) {
        self.take_while(|byte: u8| matches!(byte, b' ' | b'='));
        match self.rest.first() {
            Some(b'0') => self.clues.push(Clue::Dvi(r"sets \pdfoutput=0".into())),
            Some(b'1'..=b'9') => self.clues.push(Clue::Pdf),
            _ => {}
        }
    }

    fn input(&mut self) {
        let mut name: String = self.argument(b'{', b'}');
        if name.is_empty() {
            self.rest = self.rest.trim_ascii_start();
            let bare: &[u8] = self.take_while(|byte: u8| !byte.is_ascii_whitespace() && !b"\\%{}".contains(&byte));
            name = String::from_utf8_lossy(bare).into();
        }
        self.package(name.trim_end_matches(".tex").trim_end_matches(".sty"));
        self.clues.push(Clue::Input(name));
    }

    fn load(&mut self, ending: &str) {
        let (options, names): (String, String) = (self.argument(b'[', b']'), self.argument(b'{', b'}'));
        self.options(&options);
        for name in names.split(',').map(str::trim) {
            self.package(name);
            self.clues.push(Clue::Input(format!("{name}.{ending}")));
        }
    }

    fn options(&mut self, options: &str) {
        let mut options = options.split(',').map(|option: &str| option.trim().trim_start_matches("driver="));
        if let Some(driver) = options.find(|option: &&str| DVI_DRIVERS.contains(option)) {
            self.clues.push(Clue::Dvi(format!("names the driver {driver}")));
        }
    }

    fn package(&mut self, name: &str) {
        if DVI_PACKAGES.contains(&name) || name.starts_with("pst-") {
            self.clues.push(Clue::Dvi(format!("loads {name}")));
        }
    }

    /// Without its comments. It is empty, and nothing is taken, if none follows.
    fn argument(&mut self, open: u8, close: u8) -> String {
        let Some(text) = self.rest.trim_ascii_start().strip_prefix(&[open]) else { return String::new() };
        let (mut kept, mut depth, mut is_comment): (Vec<u8>, usize, bool) = (Vec::new(), 0, false);
        for (at, &byte) in text.iter().enumerate().take(LONGEST_ARGUMENT) {
            match byte {
                _ if is_comment => is_comment = byte != b'\n',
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

    fn skip_commands(&mut self, count: usize) {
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
            self.take_while(|byte: u8| byte != delimiter && byte != b'\n');
            self.take(1);
        }
    }

    fn take_while(&mut self, is_wanted: impl Fn(u8) -> bool) -> &'a [u8] {
        self.take(self.rest.iter().position(|&byte: &u8| !is_wanted(byte)).unwrap_or(usize::MAX))
    }

    /// Fewer at the end of the text.
    fn take(&mut self, count: usize) -> &'a [u8] {
        let (taken, rest): (&[u8], &[u8]) = self.rest.split_at(count.min(self.rest.len()));
        self.rest = rest;
        taken
    }
}
