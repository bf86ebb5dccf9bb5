//! Random edits to a document of several files. `QUOIN_SEEDS=1..200` tries more of them.

use super::{CLOCK, edited_document::EditedDocument, figures::pdf};
use crate::Program;

const FILES: [&str; 4] = ["main.tex", "one.tex", "two.tex", "data.tex"];
const WORDS: [&str; 9] = ["a", "line", "of", "efficient", "type", "fills", "the", "manuscript", "$x^2$"];

/// Small pages with marks and footnotes, a contents list that is read back, and a file that is read line by line.
const PLAIN: &str = r"\hsize=6cm \vsize=3cm \headline={\firstmark\hfil\botmark}\tracinglostchars=1
\newwrite\contents \newwrite\scratch \newread\data \openin\data=main.toc
\ifeof\data \else \closein\data \input main.toc \fi \openout\contents=main.toc \openin\data=data
\def\head#1{\par\vfill\eject\mark{#1}{\bf #1}\write\contents{\string\line{#1\string\hfil\folio}}\par}
\def\datum{\ifeof\data \else \read\data to\next \next\fi}\def\later{first}
\def\aside#1{\immediate\openout\scratch=aside \immediate\write\scratch{#1}\immediate\closeout\scratch\input aside }
\def\enter{\begingroup\edef\entered{\the\inputlineno}}\def\leave{\endgroup}\def\entered{nowhere}";
const PLAIN_LINES: [&str; 8] = [
    r"\head{Title}",
    r"\head{Other}",
    r"\footnote*{A note in two words}",
    r"\datum\ ",
    r"\aside{written}",
    r"\mark{m}",
    r"\topinsert\hrule height 1cm\endinsert",
    r"\entered\ ",
];

const LATEX: &str = r"\documentclass{article}
\begin{filecontents}{made.tex}
Made text.
\end{filecontents}
\usepackage{amsmath}
\usepackage[paperwidth=9cm,paperheight=6cm]{geometry}
\def\later{first}\def\enter{\begin{quote}}\def\leave{\end{quote}}
\begin{document}\tableofcontents\label{a}";
const LATEX_LINES: [&str; 8] = [
    r"\section{Title}",
    r"\clearpage\section{Other}",
    r"\footnote{A note}",
    r"\pageref{z} and \ref{none}",
    r"\input{made}",
    r"\begin{equation}x\end{equation}",
    r"\begin{figure}\rule{1cm}{1cm}\end{figure}",
    r"\begin{center}wrong\end{flushleft}",
];

/// Loaded after the others. TikZ defines its opacities and shadings in objects, some only as the document ends.
const PDF_PACKAGES: &str = r"\usepackage{tikz,microtype}\usepackage{hyperref}\begin{document}";
const PDF_LINES: [&str; 10] = [
    r"\section{Title}",
    r"\clearpage\section{Other}",
    r"\footnote{A note}",
    r"\pageref{z} and \ref{none}",
    r"\href{https://example.org}{a link that is long enough to run over a line or a page}",
    r"\begin{figure}\includegraphics{plot}\end{figure}",
    r"\tikz\fill[opacity=0.4] circle (3pt);",
    r"\tikz\shade[left color=red] rectangle (1,0.2);",
    r"\color{blue}",
    r"\rotatebox{30}{\hypertarget{turned}{turned}}",
];

const XETEX_PACKAGES: &str = r"\usepackage{fontspec,graphicx,hyperref}\setmainfont{TeX Gyre Pagella}\begin{document}";

const XETEX_LINES: [&str; 8] = [
    "Zażółć gęślą jaźń---“office”, naïve",
    r"\textbf{Łódź} and \emph{Ærø}\footnote{Żółw}",
    r"\section{Élan}\label{é}See \ref{é}.",
    r"\includegraphics[width=2cm]{plot}",
    r"{\fontspec{lmsans10-regular.otf}[Scale=1.5] Größe}",
    r"\gdef\żółw{turtle}\żółw",
    r"\global\sfcode`ż=3000 \global\XeTeXcharclass`ó=3 ",
    "中 is missing",
];

const COMMON_LINES: [&str; 17] = [
    "",
    "",
    r"\hbox{\count255=0 \loop\setbox2\hbox{\later}\advance\count255 1 \ifnum\count255<9000 \repeat\box2}",
    r"\global\advance\dimen9 1pt",
    r"\advance\dimen9 2pt",
    r"{\dimen9=3pt \hbox{\the\dimen9}\vfill\eject}",
    r"\hbox{\the\dimen9 \the\pagetotal}",
    "% a comment",
    r"\gdef\later{changed}",
    r"\later\ ",
    r"\hbox to 1cm{much too wide for its box}",
    r"\hbox{\the\inputlineno}",
    r"\nosuchmacro and the rest",
    r"\message{a few words}",
    r"{\font\big=cmr10 at 13pt \big large}",
    r"\hyphenation{man-u-script}",
    "lost \u{7f}^^41\\char200",
];

pub struct RandomText {
    state: u64,
    lines: &'static [&'static str],
}

impl RandomText {
    pub fn new(seed: u64, lines: &'static [&'static str]) -> RandomText {
        RandomText { state: seed, lines }
    }

    pub fn below(&mut self, bound: usize) -> usize {
        self.state = self.state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (self.state >> 33) as usize % bound
    }

    pub fn pick(&mut self, from: &[&'static str]) -> &'static str {
        from[self.below(from.len())]
    }

    fn prose(&mut self) -> String {
        Vec::from_iter((0..2 + self.below(8)).map(|_| self.pick(&WORDS))).join(" ")
    }

    fn line(&mut self) -> String {
        match self.below(10) {
            0 | 1 => self.pick(self.lines).into(),
            2 => self.pick(&COMMON_LINES).into(),
            3 => String::new(),
            _ => self.prose(),
        }
    }

    fn text(&mut self, count: usize) -> Vec<String> {
        (0..count).map(|_| self.line()).collect()
    }

    /// Leaves alone the lines that hold the document together, which begin with `\relax`.
    fn edit(&mut self, lines: &mut Vec<String>, is_data: bool) {
        let at = self.below(lines.len());
        let is_free = !lines[at].starts_with(r"\relax");
        match self.below(6) {
            0 if is_free && lines.len() > 1 => drop(lines.remove(at)),
            1 | 2 if is_free || at > 0 => lines[at] += &format!(" {}", self.pick(&WORDS)),
            _ if at == 0 => {}
            _ if is_data => lines.insert(at, self.prose()),
            3 => drop(lines.splice(at..at, self.text(6))),
            _ => lines.insert(at, self.line()),
        }
    }
}

fn edits_equal_cold_builds(seed: u64, program: Program, steps: usize) {
    let (preamble, lines): (String, &[&str]) = match program {
        Program::Tex => (PLAIN.into(), &PLAIN_LINES),
        Program::Latex => (LATEX.into(), &LATEX_LINES),
        Program::XeLatex => (LATEX.replace(r"\begin{document}", XETEX_PACKAGES), &XETEX_LINES),
        _ => (LATEX.replace(r"\begin{document}", PDF_PACKAGES), &PDF_LINES),
    };
    let mut random = RandomText::new(seed, lines);
    let frame = match program != Program::Tex {
        true => [&preamble, r"\include{one}", r"\enter", r"\input{two}", r"\leave", r"\label{z}\end{document}"],
        false => [&preamble, r"\input one", r"\enter", r"\input two", r"\leave", r"\bye"],
    };
    let mut main = vec![format!(r"\relax{CLOCK}{}", frame[0])];
    for part in &frame[1..] {
        main.extend(random.text(12).into_iter().chain([format!(r"\relax{part}")]));
    }
    let mut files = [main, random.text(40), random.text(40), (0..9).map(|_| random.prose()).collect()];
    let (mut document, line_end) = (EditedDocument::of(program), ["\n", "\r\n", "\r"][seed as usize % 3]);
    document.save("plot.pdf", &pdf(40, 0.5));
    FILES.iter().zip(&files).for_each(|(name, lines)| document.save(name, &lines.join(line_end)));
    for step in 0..steps {
        for _ in 0..1 + random.below(8) / 6 {
            let index = random.below(10) / 3;
            random.edit(&mut files[index], index == 3);
            document.save(FILES[index], &files[index].join(line_end));
        }
        if random.below(5) == 0 {
            let (index, trouble) = (1 + random.below(2), random.pick(&["", r"\def\a{\a}\a", "{", r"\input nothing"]));
            let mut lines = files[index].clone();
            lines.insert(random.below(lines.len()), trouble.into());
            document.save(FILES[index], &lines.join(line_end));
            document.host.patience = Some(1 + random.below(40));
            document.run();
            document.save(FILES[index], &files[index].join(line_end));
        }
        document.check(&format!("seed {seed}, step {step}"));
        if step % 4 == 1 {
            document.reopen();
        }
    }
}

pub fn seeds(default: std::ops::Range<u64>) -> std::ops::Range<u64> {
    let Ok(range) = std::env::var("QUOIN_SEEDS") else { return default };
    let (from, to) = range.split_once("..").unwrap();
    from.parse().unwrap()..to.parse().unwrap()
}

#[test]
fn plain_documents_come_out_as_cold_builds() {
    seeds(0..6).for_each(|seed| edits_equal_cold_builds(seed, Program::Tex, 20));
}

#[test]
#[ignore = "needs TeX Live"]
fn latex_documents_come_out_as_cold_builds() {
    seeds(0..3).for_each(|seed| edits_equal_cold_builds(seed, Program::Latex, 12));
}

#[test]
#[ignore = "needs TeX Live"]
fn pdflatex_documents_come_out_as_cold_builds() {
    seeds(0..2).for_each(|seed| edits_equal_cold_builds(seed, Program::PdfLatex, 10));
}

#[test]
#[ignore = "needs TeX Live"]
fn xelatex_documents_come_out_as_cold_builds() {
    seeds(0..2).for_each(|seed| edits_equal_cold_builds(seed, Program::XeLatex, 10));
}
