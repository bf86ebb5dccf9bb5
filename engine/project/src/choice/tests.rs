use std::fs;

use super::*;

fn article(preamble: &str, body: &str) -> String {
    format!("\\documentclass{{article}}\n{preamble}\n\\begin{{document}}\n{body}\n\\end{{document}}\n")
}

fn chosen(text: &str, files: &[(&str, &str)]) -> Choice {
    let folder = tempfile::tempdir().unwrap();
    files.iter().for_each(|(name, text)| fs::write(folder.path().join(name), text).unwrap());
    Chooser::default().choose(&folder.path().join("main.tex"), text.as_bytes())
}

#[test]
fn a_comment_or_the_first_line_names_the_program() {
    let cases = [
        ("% !TEX program = latex\n", "latex", Reason::Comment),
        ("% A paper\n%!TeX TS-program=pdfLaTeXmk\r\n", "pdflatex", Reason::Comment),
        ("%&latex\n% !TEX program = pdflatex\n", "pdflatex", Reason::Comment),
        ("%&pdflatex\n", "pdflatex", Reason::FirstLine),
        ("%&pdfcslatex\n", "pdfcslatex", Reason::FirstLine),
        ("%&mine\n", "mine", Reason::FirstLine),
        ("% !TEX program = XeLaTeX\n", "xelatex", Reason::Comment),
        ("% !TEX TS-program = xelatexmk\n", "xelatex", Reason::Comment),
        ("% !TEX program = xetex\n", "xetex", Reason::Comment),
        ("%&xelatex\n", "xelatex", Reason::FirstLine),
        ("% !TEX program = lualatex\n", "xelatex", Reason::InPlaceOfLuaTex),
        ("%&lualatex\n", "xelatex", Reason::InPlaceOfLuaTex),
        ("% !TEX program = uplatex\n", "latex", Reason::Needs("loads pstricks".into())),
    ];
    for (head, command, reason) in cases {
        let choice = chosen(&(head.to_owned() + &article(r"\usepackage{pstricks}", "")), &[]);
        assert_eq!((choice.command(), choice.writes_pdf), (command, command.starts_with("pdf")), "{head}");
        assert_eq!(choice.reason, reason);
    }
}

#[test]
fn a_latexmkrc_is_read_for_latex_only() {
    let cases = [
        ("$pdf_mode = 3;", Some("latex")),
        ("$pdf_mode = 2; # $pdf_mode = 1;\n", Some("latex")),
        ("$pdf_mode = 2;\n$pdf_mode=1;\n$dvi_mode = $postscript_mode = 0;", Some("pdflatex")),
        ("$pdf_mode = 1;\n$pdflatex = 'latex -interaction=batchmode %S && dvips %B';", Some("latex")),
        ("$dvi_mode = $postscript_mode = 1;", Some("latex")),
        ("$pdf_mode = 5;", Some("xelatex")),
        ("$pdf_mode = 5; $xelatex = 'xelatex -no-pdf -synctex=1 %O %S';", Some("xelatex")),
        ("$pdflatex = 'xelatex %O %S';", Some("xelatex")),
        ("$bibtex_use = 2;", None),
    ];
    for (text, command) in cases {
        let choice = chosen(&article("", ""), &[(".latexmkrc", text)]);
        assert_eq!((choice.reason == Reason::Latexmkrc).then_some(choice.command()), command, "{text}");
    }
    for text in ["$pdf_mode = 4;", "$pdf_mode = 1; $pdflatex = 'lualatex %O %S';"] {
        let choice = chosen(&article("", ""), &[(".latexmkrc", text)]);
        assert_eq!(choice, Choice::of_program(Program::XeLatex, Reason::InPlaceOfLuaTex), "{text}");
    }
    assert_eq!(chosen(r"Hello\bye", &[("latexmkrc", "$pdf_mode = 1;")]).command(), "tex");
}

#[test]
fn a_driver_or_its_specials_call_for_latex() {
    let files = [("setup.tex", r"\usepackage{mine}\input{setup}"), ("mine.sty", r"\RequirePackage[dvips]{color}")];
    let cases = [
        ("\\usepackage[final,% why\n dvipdfmx]{graphicx}", ""),
        (r"\PassOptionsToPackage{driver=dvips}{geometry}", ""),
        (r"\newif\iflong \let\ifshort\iftrue \ifthenelse{a}{b}{c} \usepackage{amsmath, pst-node}", ""),
        (r"\pdfoutput = 0", ""),
        (r"\input epsf", ""),
        (r"\input{setup}", ""),
        (r"\newcommand\grey{\special{ps: .5 setgray}}", ""),
        ("", r"$a \iff b$ \special{pdf:literal 0 g}"),
        ("", r"\includegraphics[width=1cm]{plot.ps}"),
    ];
    for (preamble, body) in cases {
        assert_eq!(chosen(&article(preamble, body), &files).command(), "latex", "{preamble}{body}");
    }
}

#[test]
fn native_fonts_call_for_xetex() {
    let files =
        [("cv.cls", r"\LoadClass{article}\RequirePackage{xeCJK}"), ("beamerthemeown.sty", r"\RequirePackage{bidi}")];
    let cases = [
        (article(r"\usepackage[no-math]{fontspec}", ""), "loads fontspec"),
        (article(r"\pdfoutput=1 \usepackage{pstricks, unicode-math}", ""), "loads unicode-math"),
        (article(r"\usepackage{installed}\setmainfont{Amiri}", ""), r"uses \setmainfont"),
        (article(r"\usetheme[dark]{own}", ""), "loads bidi"),
        (article("", "").replace("article", "cv"), "loads xeCJK"),
        (article("", r"\special{pdf:literal 0 g}").replace("article", "ctexart"), "loads ctexart"),
    ];
    for (text, what) in cases {
        assert_eq!(chosen(&text, &files), Choice::of_program(Program::XeLatex, Reason::Needs(what.into())));
    }
    assert_eq!(chosen(&article(r"\usepackage{ctex}\usepackage[dvipdfmx]{color}", ""), &[]).command(), "latex");
    let plain = [r#"\font\a="Amiri:+liga""#, r#"\font\a "[a.otf]""#, r"\XeTeXlinebreaklocale zh", r#"\font\a="cmr10""#];
    let commands = plain.map(|text| chosen(&format!("{text} A\\bye"), &[]).format);
    assert_eq!(commands, ["xetex", "xetex", "xetex", "tex"]);
}

#[test]
fn a_document_that_serves_both_programs_gets_pdflatex() {
    let files = [
        ("mine.sty", r"\DeclareOption{dvips}{\PassOptionsToPackage{dvips}{color}}"),
        ("fonts.sty", r"\ifxetex\else\expandafter\endinput\fi \RequirePackage{fontspec}"),
    ];
    let cases = [
        (r"\ifxetex \usepackage{fontspec}\setmainfont{Amiri} \else \usepackage{lmodern} \fi", r"\XeTeX"),
        (r"\ifPDFTeX \else \usepackage{unicode-math} \fi \usepackage{fonts}", ""),
        (r"\usepackage[dvipsnames]{xcolor} % \usepackage[dvips]{color}", ""),
        (r"\ifpdf \usepackage[pdftex]{graphicx} \else \usepackage[dvips]{graphicx} \fi", ""),
        (r"\ifnum\pdfoutput=0 \usepackage{pstricks}\fi", ""),
        (r"\pdfoutput=1 \usepackage{psfrag}", ""),
        (r"\usepackage{mine}", r"\special{papersize=5in,5in}\includegraphics{plot.eps}"),
        ("", r"\verb|\special{ps:}| \begin{verbatim}\usepackage{pstricks}\end{verbatim}"),
    ];
    for (preamble, body) in cases {
        assert_eq!(chosen(&article(preamble, body), &files).command(), "pdflatex", "{preamble}{body}");
    }
}

#[test]
fn plain_tex_gets_pdftex_only_if_it_insists() {
    assert_eq!(chosen(r"\pdfoutput=1 Hello\bye", &[]).command(), "pdftex");
    assert_eq!(chosen(r"\input macros Hello\bye", &[("macros.tex", r"\pdfoutput1")]).command(), "pdftex");
    assert_eq!(chosen(r"\ifx\pdfoutput\undefined\else\pdfoutput=1\fi Hello\bye", &[]).command(), "tex");
}

#[test]
fn edits_to_the_preamble_change_the_program_and_edits_to_the_body_do_not() {
    let folder = tempfile::tempdir().unwrap();
    let (root, mut chooser) = (folder.path().join("main.tex"), Chooser::default());
    let mut writes_pdf = |body: &str| chooser.choose(&root, article(r"\input{setup}", body).as_bytes()).writes_pdf;
    assert!(writes_pdf("") && writes_pdf(r"\special{ps: 0 setgray}"));
    for (setup, expected) in [(r"\usepackage{psfrag}", false), (r"\usepackage{tikz}", true)] {
        fs::write(folder.path().join("setup.tex"), setup).unwrap();
        assert_eq!(writes_pdf(""), expected);
    }
}

#[test]
fn text_that_is_cut_off_anywhere_is_read() {
    let text = article(r"\usepackage[a={b]},dvips]{c}\input x \let\a=\b", r"\verb*|é|\special{ps:}\pdfoutput=");
    let first_latex = (0..text.len()).find(|&end| {
        let choice = Chooser::default().choose(Path::new("nowhere/main.tex"), &text.as_bytes()[..end]);
        clues::clues_in(&text.as_bytes()[end..], true);
        choice.command() == "latex"
    });
    assert_eq!(first_latex, text.find("{c}"));
}
