//! Reads one file for what it says about its output, without expanding anything.
//!
//! What stands in a conditional does not count, since `\ifpdf ... \else \usepackage[dvips]{graphicx} \fi` is how a
//! document serves both programs. Nor does a package that is loaded in braces, as in a class's `\DeclareOption{dvips}`.

use super::packages;
use crate::scanner::Scanner;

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

/// They show that a class or package which is not read has loaded fontspec, or they ask for XeTeX outright.
const XETEX_COMMANDS: [&str; 9] = [
    "setmainfont",
    "setsansfont",
    "setmonofont",
    "setmathfont",
    "newfontfamily",
    "defaultfontfeatures",
    "setCJKmainfont",
    "RequireXeTeX",
    "RequireTUTeX",
];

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
    /// It needs XeTeX, because it does this.
    Xetex(String),
    /// It is best typeset by XeTeX, because it does this.
    RatherXetex(String),
    /// The preamble ends.
    Body,
}

/// In the order of the text. Without `reads_body` they end with [`Clue::Body`].
pub(super) fn clues_in(text: &[u8], reads_body: bool) -> Vec<Clue> {
    let mut reader: ClueReader = ClueReader { scanner: Scanner::new(text), clues: Vec::new(), may_have_ended: false };
    while let Some(command) = reader.scanner.next_command() {
        reader.follow(command);
        if !reads_body && reader.clues.last() == Some(&Clue::Body) {
            break;
        }
    }
    reader.clues
}

struct ClueReader<'a> {
    scanner: Scanner<'a>,
    clues: Vec<Clue>,
    /// An `\endinput` has stood in a conditional, which is how a package keeps its rest from pdfTeX.
    may_have_ended: bool,
}

impl ClueReader<'_> {
    fn follow(&mut self, command: &[u8]) {
        let is_certain: bool = self.scanner.is_certain();
        match command {
            b"begin" => self.begin(),
            b"endinput" if !is_certain => self.may_have_ended = true,
            _ if self.scanner.conditionals > 0 => {}
            b"special" => self.special(),
            b"includegraphics" => self.figure(),
            _ if !is_certain => {}
            b"endinput" => self.scanner.rest = &[],
            b"pdfoutput" => self.pdfoutput(),
            b"input" | b"include" => self.input(),
            b"documentclass" | b"LoadClass" | b"LoadClassWithOptions" => self.load("cls"),
            b"usepackage" | b"RequirePackage" | b"RequirePackageWithOptions" | b"documentstyle" => self.load("sty"),
            b"usetheme" => self.theme(),
            b"PassOptionsToPackage" | b"PassOptionsToClass" => {
                let options: String = self.scanner.argument(b'{', b'}');
                self.options(&options);
            }
            b"font" => self.font(),
            _ if command.starts_with(b"XeTeX") && command.len() > b"XeTeX".len()
                || XETEX_COMMANDS.iter().any(|known: &&str| known.as_bytes() == command) =>
            {
                self.for_xetex(Clue::Xetex(format!(r"uses \{}", String::from_utf8_lossy(command))));
            }
            _ => {}
        }
    }

    fn for_xetex(&mut self, clue: Clue) {
        self.clues.extend((!self.may_have_ended).then_some(clue));
    }

    /// The name of a TFM file may be in quotes too, but it has no spaces, brackets or features.
    fn font(&mut self) {
        self.scanner.skip_commands(1);
        self.scanner.take_while(|byte: u8| matches!(byte, b' ' | b'='));
        let name: String = self.scanner.argument(b'"', b'"');
        if name.contains([' ', '[', ':']) {
            self.for_xetex(Clue::Xetex(format!("loads the font “{name}”")));
        }
    }

    fn begin(&mut self) {
        if self.scanner.environment() == "document" && self.scanner.braces == 0 {
            self.clues.push(Clue::Body);
        }
    }

    fn special(&mut self) {
        let text: &[u8] =
            self.scanner.rest.trim_ascii_start().strip_prefix(b"{").unwrap_or_default().trim_ascii_start();
        let begins =
            |start: &&&str| text.get(..start.len()).is_some_and(|it: &[u8]| it.eq_ignore_ascii_case(start.as_bytes()));
        if let Some(start) = DVI_SPECIALS.iter().find(begins) {
            self.clues.push(Clue::Special(start));
        }
    }

    /// pdflatex has EPS figures converted, but no other PostScript.
    fn figure(&mut self) {
        self.scanner.argument(b'[', b']');
        let name: String = self.scanner.argument(b'{', b'}');
        if name.ends_with(".ps") {
            self.clues.push(Clue::Dvi(format!("includes the PostScript figure {name}")));
        }
    }

    fn pdfoutput(&mut self) {
        self.scanner.take_while(|byte: u8| matches!(byte, b' ' | b'='));
        match self.scanner.rest.first() {
            Some(b'0') => self.clues.push(Clue::Dvi(r"sets \pdfoutput=0".into())),
            Some(b'1'..=b'9') => self.clues.push(Clue::Pdf),
            _ => {}
        }
    }

    fn input(&mut self) {
        let name: String = self.scanner.file_name();
        self.package(name.trim_end_matches(".tex").trim_end_matches(".sty"));
        self.clues.push(Clue::Input(name));
    }

    fn load(&mut self, ending: &str) {
        let (options, names): (String, String) = (self.scanner.argument(b'[', b']'), self.scanner.argument(b'{', b'}'));
        self.options(&options);
        for name in names.split(',').map(str::trim) {
            self.package(name);
            self.clues.push(Clue::Input(format!("{name}.{ending}")));
        }
    }

    fn theme(&mut self) {
        self.scanner.argument(b'[', b']');
        self.clues.push(Clue::Input(format!("beamertheme{}.sty", self.scanner.argument(b'{', b'}'))));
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
        } else if packages::needs_xetex(name) {
            self.for_xetex(Clue::Xetex(format!("loads {name}")));
        } else if packages::prefers_xetex(name) {
            self.for_xetex(Clue::RatherXetex(format!("loads {name}")));
        }
    }
}
