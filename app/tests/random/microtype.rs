//! Random paragraphs with font expansion and letterspacing in PDF mode, compared with the installed `pdftex`.
//!
//! About one seed in 500 differs in a single `glue set`. Where a line needs less than half a thousandth of what its
//! fonts can give, pdfTeX leaves the box's glue setting as whatever was in that memory.

use crate::{
    compare::assert_same_pdf,
    lines::{CHARACTERS, CODES, PREAMBLE, SETTINGS},
    random::{Random, seeds},
};

const DOCUMENTS: u64 = 120;
const PARAGRAPHS: usize = 16;

/// The sixth and seventh fonts are never set. At a line's ends pdfTeX takes those numbers for kinds of node, and then
/// reads other memory.
const FONTS: &str = r"\pdfoutput=1 \font\o=odd \hyphenchar\o=`- \font\c=cmr10 at 8pt \font\c=cmr10 at 9pt
\font\b=cmbx10 at 11.3pt \hyphenchar\b=`- \textfont1=\r";
const LIMITS: &str = "20 20 1|20 20 1|20 20 5|30 10 10|45 0 7|0 33 4|100 60 2|2000 900 300|3 3 3";
/// No font is expanded along with its copy, since pdfTeX's log then names whichever first needed an amount.
const DERIVED: &str = concat!(
    r"\letterspacefont\l\r 100|\letterspacefont\l\b -37|\letterspacefont\l\i 55 nolig|\letterspacefont\l\r 0|",
    r"\letterspacefont\l\b 1500|\pdfcopyfont\l\c"
);

const MORE_SETTINGS: &[&str] = &[
    r"\pdfadjustspacing=2|\pdfadjustspacing=2|\pdfadjustspacing=2|\pdfadjustspacing=1|\pdfadjustspacing=0",
    r"|\hsize=150pt|\hsize=93.7pt|\hangindent=11pt \hangafter=2",
    r"||\hbadness=0 \hfuzz=0pt|\hbadness=-1 \hfuzz=1pt \overfullrule=5pt",
    r"|||\pdftracingfonts=1",
    r"\r|\r|\r|\r|\b|\l|\o",
];

const PHRASES: &str = concat!(
    r"|||{\b avow}ed |{\l fifty, waffles} |{\o affable cd-ab} |AVA\/To |$fa+Vf.$ |",
    r"\discretionary{Vo-}{AV}{AVA}V |\discretionary{f}{i}{\hbox{a}ff} |\accent19 e"
);

/// What is done with the lines in box 2.
const USES: &[&str] = &[
    "",
    "",
    r"\setbox2\hbox to 80pt{\unhbox4\trim\t\/\t}",
    r"\setbox2\vbox{\hsize=37pt \pretolerance=-1 \noindent a \unhcopy4\trim\hskip3pt\unhbox4\trim ff}",
    r"\setbox2\vbox{\hsize=60pt \noindent\unhbox4\trim$$\message{\the\predisplaysize}$$}",
    r"\message{\leftmarginkern4,\rightmarginkern4}",
];

/// `\first` leaves one of the last lines of box 2 in box 4.
const MACROS: &str = r"\def\trim{\unskip\unskip\unpenalty}
\def\first{\setbox4\hbox{}\setbox6\vbox{\unvcopy2 \peel\peel\peel\peel}}
\def\peel{\unskip\unpenalty\unskip\unpenalty\setbox8\lastbox\ifhbox8 \global\setbox4\box8 \fi}
";

impl Random {
    fn font_codes(&mut self, count: usize) -> String {
        let mut text = String::new();
        for _ in 0..count {
            let (font, character) = (self.pick(r"\r|\r|\r|\b|\l"), self.pick(CHARACTERS));
            text += &match self.below(3) {
                0 => format!("\\efcode{font}{character}={}\n", self.pick("0|0|1|300|500|777|1000|1200|-5")),
                _ => format!("{}{font}{character}={}\n", self.pick(CODES), self.below(700) as i32 - 150),
            };
        }
        text
    }

    fn expanded_document(&mut self) -> String {
        let has_directions = self.below(5) == 0;
        let mut text = format!("{PREAMBLE}{FONTS}{MACROS}\\TeXXeTstate={}\n", u8::from(has_directions));
        text += &format!("{} \\hyphenchar\\l=`-\n{}", self.pick(DERIVED), self.font_codes(20));
        let limits = self.pick(LIMITS);
        for font in [r"\r", r"\r", r"\i", r"\b", r"\l", r"\o"] {
            text += &match self.below(150) {
                0 => format!("\\pdffontexpand{font} {} autoexpand\n", self.pick(LIMITS)),
                1 if font != r"\l" => format!("\\pdffontexpand{font} {}\\relax\n", self.pick("20 20 5|20 20 0|1 1 2")),
                2..30 => String::new(),
                _ => format!("\\pdffontexpand{font} {limits} autoexpand\n"),
            };
        }
        text += &self.font_codes(20);
        text += self.pick(r"||||\pdfnoligatures\r|\tagcode\r`f=-1 ");
        for _ in 0..PARAGRAPHS {
            let settings: Vec<_> = SETTINGS.iter().chain(MORE_SETTINGS).map(|choices| self.pick(choices)).collect();
            text +=
                &format!("\n{{{}\\relax\n\\setbox2\\vbox{{{} ", settings.join(" "), self.pick(r"\indent|\noindent"));
            for _ in 0..3 {
                text += &(self.words(7, has_directions) + self.pick(PHRASES));
            }
            text += &format!("}}\\showbox2 \\first{}\\showbox2 }}", self.one_of(USES));
        }
        text + "\\pdfoutput=0 \\end\n"
    }
}

#[test]
#[ignore = "needs TeX Live"]
fn random_font_expansion_matches_pdftex() {
    assert_same_pdf(seeds(DOCUMENTS), Random::expanded_document);
}
