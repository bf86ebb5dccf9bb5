//! Links, figures and objects across saves in PDF mode. `QUOIN_SEEDS=1..200` tries more places.

use super::{
    CLOCK,
    edited_document::EditedDocument,
    figures::pdf,
    random::{RandomText, seeds},
};
use crate::{Kind, Program, Snapshot};

const PAGES: usize = 12;

fn changed(before: &Snapshot, after: &Snapshot) -> Vec<usize> {
    let pages = (1..).zip(before.pages.iter().zip(&after.pages));
    pages.filter(|(_, (old, new))| old.source.content_hash() != new.source.content_hash()).map(|it| it.0).collect()
}

/// Each page has a link and a figure of its own. Additions go on random pages, and must cost no other page. Under
/// LaTeX they may cost the next, which sets hyperref's scratch macros anew.
fn additions_cost_their_page(seed: u64, program: Program, frame: [&str; 3], additions: &'static [&'static str]) {
    let [start, page, end] = frame;
    let (mut random, mut document) = (RandomText::new(seed, additions), EditedDocument::of(program));
    let mut pages: Vec<String> = (1..=PAGES).map(|number| page.replace('N', &number.to_string())).collect();
    let text = |pages: &[String]| format!("{CLOCK}{start}\n{}\n{end}\n", pages.join("\n"));
    (1..PAGES + 9).for_each(|number| document.save(&format!("f{number}.pdf"), &pdf(20 + number as u32, 0.5)));
    document.save("main.tex", &text(&pages));
    let mut before = document.check("the first run");
    assert_eq!((before.pages.len(), before.diagnostics.len()), (PAGES, 0), "{before:?}");
    for step in 1..7 {
        let (index, addition) = (random.below(PAGES - 1), random.pick(additions));
        pages[index] =
            pages[index].replace("Here.", &format!("Here. {}", addition.replace('N', &(PAGES + step).to_string())));
        document.save("main.tex", &text(&pages));
        let context = format!("seed {seed}: {addition} on page {}", index + 1);
        let after = document.check(&context);
        assert_eq!(changed(&before, &after), [index + 1], "{context}");
        let shipped = &document.host.shipped;
        assert!(
            *shipped == [index + 1] || *shipped == [index + 1, index + 2] && program == Program::PdfLatex,
            "{context}: {shipped:?}"
        );
        before = after;
    }
}

#[test]
#[ignore = "needs TeX Live"]
fn a_new_link_figure_or_object_leaves_later_pages_reused() {
    const PAGE: &str = r"\pdfdest name{pN} fit Here. \pdfstartlink goto name{p1}up\pdfendlink
        \pdfximage{fN.pdf}\pdfrefximage\pdflastximage \pdfobj{(N)}\message{\the\pdflastobj}\vfill\eject";
    const ADDITIONS: &[&str] = &[
        r"\pdfstartlink goto name{p9}on\pdfendlink\message{\the\pdflastlink}",
        r"\pdfximage{fN.pdf}\expandafter\xdef\csname fN\endcsname{\the\pdflastximage}\pdfrefximage\pdflastximage\ ",
        r"{\setbox0\hbox{form}\pdfxform0 \pdfrefxform\pdflastxform}",
        r"\pdfobj{(note)}\pdfannot width 9pt{/Subtype/Text/Contents \the\pdflastobj\space 0 R}",
        r"\pdfdest name{newN} xyz\pdfoutline goto name{newN}{Heading N}",
    ];
    seeds(0..3).for_each(|seed| additions_cost_their_page(seed, Program::PdfTex, ["", PAGE, r"\bye"], ADDITIONS));
}

#[test]
#[ignore = "needs TeX Live"]
fn a_new_link_or_figure_in_latex_leaves_later_pages_reused() {
    const FRAME: [&str; 3] = [
        r"\documentclass{article}\usepackage{graphicx,microtype,hyperref}\begin{document}",
        r"\section{Title}\label{pN}Here. See \ref{p1}, \url{https://example.org} and \includegraphics{fN}\newpage",
        r"\end{document}",
    ];
    const ADDITIONS: &[&str] = &[
        r"\href{https://example.org/N}{there}",
        r"\ref{p9}",
        r"\includegraphics[width=1cm]{fN.pdf}",
        r"\includegraphics{fN}",
    ];
    seeds(0..2).for_each(|seed| additions_cost_their_page(seed, Program::PdfLatex, FRAME, ADDITIONS));
}

#[test]
#[ignore = "needs TeX Live"]
fn a_page_changes_with_the_objects_that_it_uses_and_no_others() {
    let text = |[one, other]: [f32; 2]| {
        format!(
            r"{CLOCK}\pdfobj reserveobjnum \edef\states{{\the\pdflastobj}}
            \edef\list{{\pdfpageresources{{/ExtGState \states\space 0 R}}}}\list
            a\pdfliteral{{/one gs}}a\vfill\eject b\pdfliteral{{/other gs}}b\vfill\eject
            \pdfximage{{f.pdf}}c\pdfrefximage\pdflastximage\vfill\eject
            \immediate\pdfobj useobjnum\states{{<</one<</ca {one}>>/other<</ca {other}>>>>}}\bye"
        )
    };
    let mut document = EditedDocument::of(Program::PdfTex);
    document.save("f.pdf", &pdf(30, 0.0));
    document.save("main.tex", &text([0.5, 0.5]));
    let first = document.check("the first run");
    document.save("main.tex", &text([0.5, 0.2]));
    let second = document.check("the opacity");
    assert_eq!((changed(&first, &second), second.timings.pages_typeset), (vec![2], 0));
    document.save("f.pdf", &pdf(30, 0.5));
    assert_eq!(changed(&second, &document.check("the figure")), [3]);
}

#[test]
#[ignore = "needs TeX Live"]
fn a_figure_that_is_cut_short_is_an_error_at_its_line_and_the_log_can_be_read() {
    let mut document = EditedDocument::of(Program::PdfTex);
    let whole = pdf(30, 0.0);
    document.save("f.pdf", &whole[..whole.find("endstream").unwrap()]);
    let reads_log = r"\openin1=\jobname.log \ifeof1 \nolog\fi";
    document
        .save("main.tex", &format!("{CLOCK}{reads_log}\na\n\\pdfximage{{f.pdf}}\\pdfrefximage\\pdflastximage\n\\bye"));
    let snapshot = document.check("the first run");
    let problems: Vec<_> = snapshot.diagnostics.iter().map(|it| (it.kind, it.place.map(|place| place.line))).collect();
    assert_eq!((problems, snapshot.pages.len(), snapshot.timings.passes), (vec![(Kind::BadFigure, Some(3))], 1, 1));
}
