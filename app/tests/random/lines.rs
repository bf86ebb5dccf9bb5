//! Random paragraphs and pages that use what e-TeX and pdfTeX add, compared with the installed `pdftex`.

use crate::{
    compare::assert_same_as,
    random::{Random, seeds},
};

const DOCUMENTS: u64 = 120;
const PARAGRAPHS: usize = 20;

pub const PREAMBLE: &str = r"\catcode`\{=1 \catcode`\}=2 \catcode`\$=3 \catcode`\#=6 \catcode`\&=4
\year=2001 \month=9 \day=9 \time=106 \showboxdepth=9 \showboxbreadth=9999 \hbadness=10000 \hfuzz=999pt \vbadness=10000
\font\r=cmr10 \font\i=cmti10 \font\s=cmsy10 \font\x=cmex10 \hyphenchar\r=`- \hyphenchar\i=`- \r
\textfont0=\r \textfont1=\i \textfont2=\s \scriptfont2=\s \scriptscriptfont2=\s
\textfont3=\x \scriptfont3=\x \scriptscriptfont3=\x
\patterns{f1f f1i 1ci 1ty a1v 1ble o1w f1l} \lefthyphenmin=2 \righthyphenmin=2 \sfcode`.=3000 \sfcode`,=1250
\parfillskip=0pt plus1fil \tolerance=3000 \pretolerance=100 \linepenalty=10 \adjdemerits=10000 \baselineskip=12pt
\clubpenalty=150 \widowpenalty=70 \displaywidowpenalty=30 \brokenpenalty=1 \vsize=90pt \topskip=10pt
\tracingparagraphs=1 \tracingoutput=1 \tracinglostchars=1 \def\p{\message{[par]}\endgraf} \let\endgraf=\par
\def\m#1{(\topmarks#1/\firstmarks#1/\botmarks#1/\splitfirstmarks#1/\splitbotmarks#1)}
\def\t{\message{[\the\lastnodetype,\the\lastskip,\the\lastkern,\the\lastpenalty]}}
\output={\message{\m0\m1\m{300}}\shipout\vbox{\pagediscards\t\box255}}
";

pub const CODES: &str =
    r"\lpcode|\rpcode|\lpcode|\rpcode|\lpcode|\rpcode|\knbscode|\stbscode|\shbscode|\knbccode|\knaccode";
pub const CHARACTERS: &str = "`a|`-|`.|`,|`e|`f|`t|`s|`y|`o|`d|`i|`l|12|14|92|34|123";

pub const SETTINGS: &[&str] = &[
    r"\hsize=30pt|\hsize=70pt|\hsize=110pt|\hsize=180pt",
    r"|\tolerance=10000|\pretolerance=-1|\emergencystretch=30pt|\looseness=1",
    r"|\pdfprotrudechars=1|\pdfprotrudechars=2|\pdfprotrudechars=2",
    r"||\lastlinefit=1000|\lastlinefit=500|\lastlinefit=2000",
    r"||\rightskip=0pt plus 30pt|\leftskip=2pt plus 20pt minus 3pt|\rightskip=0pt plus 1fil|\parfillskip=0pt",
    r"|\parindent=5pt|\mathsurround=1pt|\parfillskip=3pt plus 2fill minus 1pt",
    r"|||\pdfadjustinterwordglue=1|\pdfadjustinterwordglue=1 \spaceskip=3pt plus 2pt",
    r"||||\pdfprependkern=1|\pdfappendkern=1|\pdfprependkern=1 \pdfappendkern=1",
    r"||\interlinepenalties3 1 2 3|\clubpenalties2 10 20|\widowpenalties3 5 6 0 \displaywidowpenalties2 8 9",
    r"|||\pdfeachlineheight=9pt \pdflastlinedepth=1pt|\pdfeachlinedepth=3pt \pdffirstlineheight=2pt",
    r"||||||\pdfignoreddimen=1pt \pdfeachlineheight=1pt \pdfeachlinedepth=1pt \pdffirstlineheight=1pt",
    r"|\savingvdiscards=1|\partokencontext=1|\partokencontext=2 \let\par=\p|\tracinglostchars=2|\tracinglostchars=3",
];

const WORDS: &str = concat!(
    r"a|of the|difficulty|efficiency.|shuffling,|``affable''|{\i waffle}s|x--ray|avowal|off-side|fit|to.|",
    r"\hbox{as}|\hbox{\hbox{}\hbox{\kern0pt a,}\penalty0 }|\vbox{\hsize=9pt e}|$a+d=e\hskip2pt f$",
);

const BETWEEN_WORDS: &str = concat!(
    r"\penalty-10000\ |\penalty-50\ \kern1pt\ |\kern3pt\ |\vrule width4pt\ |\-|\t\ \t|\hbox{} |\special{s} |\char200 |",
    r"\discretionary{a}{d}{e}|\discretionary{}{}{a\kern1pt} |\discretionary{}{e}{} |\discretionary{a\kern0pt}{}{}|",
    r"\hskip\skip0 |\hskip0pt |\mark{a}\t\ |\marks1{b} |\marks1{} |\marks300{c} |\vadjust pre{\kern1pt}\t\ |",
    r"\vadjust{\penalty3 e} |$$a\t\vadjust pre{\kern2pt}\vadjust{\kern1pt}$$|\insert9{\t a} ",
);

/// The first is for a paragraph that goes straight to the page.
const FRAMES: &[(&str, &str)] = &[
    ("", r"\par\t"),
    (r"\vbox{", "}"),
    (r"\setbox2\vbox{", r"\par}\setbox4\vsplit2 to20pt\message{\m0\m1}\box4 \splitdiscards\t\box2"),
    (r"\vbox{", r"\par\unskip\unpenalty\setbox2\lastbox\hbox{\unhbox2\unskip\t\unpenalty\unskip\unkern\t}}"),
    (r"\halign{#\cr\vadjust pre{\kern3pt}\marks1{d}a\cr\noalign{", "}}"),
    (r"\hbox{\valign{#\cr ", r"\cr}}"),
];

impl Random {
    pub fn words(&mut self, most: usize, has_directions: bool) -> String {
        let mut text = String::new();
        for _ in 0..=self.below(most) {
            if has_directions && most > 2 && self.below(5) == 0 {
                let side = self.pick("L|R");
                text += &format!(r"\begin{side} {}\end{side}{{}}", self.words(most / 2, true).trim_end_matches("\n "));
            } else {
                text += self.pick(WORDS);
            }
            text += if self.below(4) > 0 { "\n " } else { self.pick(BETWEEN_WORDS) };
        }
        text
    }

    fn document(&mut self) -> String {
        let has_directions = self.below(3) == 0;
        let mut text = format!("{PREAMBLE}\\TeXXeTstate={}\n", u8::from(has_directions));
        for _ in 0..60 {
            text += &format!("{}\\r{}={}\n", self.pick(CODES), self.pick(CHARACTERS), self.below(700) as i32 - 150);
        }
        text += self.pick(r"||||\pdfnoligatures\r|\tagcode\r`f=-1");
        for _ in 0..PARAGRAPHS {
            let settings: Vec<_> = SETTINGS.iter().map(|choices| self.pick(choices)).collect();
            let (open, close) = FRAMES[self.below(2 * FRAMES.len()).saturating_sub(FRAMES.len())];
            let (start, words) = (self.pick(r"\indent|\noindent"), self.words(16, has_directions));
            text += &format!("\n{{{}\\relax\n{open}{start} {words}{close}}}", settings.join(" "));
        }
        text + "\\end\n"
    }
}

#[test]
#[ignore = "needs TeX Live"]
fn random_documents_match_pdftex() {
    assert_same_as("pdftex", &["-etex"], seeds(DOCUMENTS), Random::document);
}
