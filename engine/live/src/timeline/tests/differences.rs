//! Edits that leave the state different for the rest of the document.

use super::{CLOCK, book, edited_document::EditedDocument, opened};

/// It takes some 300,000 steps, inside a box.
const PICTURE: &str =
    r"\hbox{\hbox{}\count9=0 \loop\setbox2\hbox{x}\advance\count9 1 \ifnum\count9<40000 \repeat\box2}";

fn pages_set_again(before: &str, after: &str) -> Vec<usize> {
    let mut document = opened(before);
    document.save("main.tex", after);
    document.check("the edit");
    document.host.shipped
}

#[test]
fn a_changed_variable_costs_only_the_pages_that_use_it() {
    let kinds = [
        (r"\def\it{N}", r"\it"),
        (r"\count77=N ", r"\the\count77"),
        (r"\dimen77=Npt ", r"\kern\dimen77"),
        (r"\skip77=Npt ", r"\hskip\skip77"),
        (r"\muskip77=Nmu ", r"$\mskip\muskip77$"),
        (r"\toks77={N}", r"\the\toks77"),
        (r"\setbox77\hbox{N}", r"\copy77"),
    ];
    for (setting, usage) in kinds {
        let text = |value| {
            let text = book("").replace("Page 12.", &format!("Twelve {usage}."));
            text.replace("Page 3.", &format!("Three.{}", setting.replace('N', value)))
        };
        assert_eq!(pages_set_again(&text("1"), &text("2")), [3, 12], "{setting}");
    }
}

#[test]
fn a_group_that_ends_on_a_later_page_restores_what_was_changed_in_it() {
    let text = |value| {
        let text = book("").replace("Page 3.", &format!(r"\def\it{{0}}\begingroup\def\it{{{value}}}Three."));
        text.replace("Page 9.", r"Nine.\endgroup").replace("Page 12.", r"\it")
    };
    assert_eq!(pages_set_again(&text(1), &text(2)), [3, 9]);
}

#[test]
fn a_register_that_later_pages_use_only_in_groups_costs_none_of_them() {
    let text = |value| {
        let text = book(r"{\count77=1 \the\count77}").replace("Page 3.", &format!(r"Page three.\count77={value} "));
        let text =
            text.replace("Page 8.", r"Page eight.\begingroup\count77=5 ").replace("Page 10.", r"Page ten.\endgroup");
        text.replace("Page 15.", r"Page \the\count77.")
    };
    let mut document = opened(&text(1));
    document.save("main.tex", &text(2));
    document.check("the register");
    assert_eq!(document.host.shipped, [3, 15]);
    document.save("main.tex", &text(2).replace("Page 9.", r"Page nine.\endgroup\the\count77\begingroup"));
    document.check("a run from inside the group");
}

#[test]
fn a_name_that_becomes_a_conditional_counts_in_text_that_was_skipped() {
    let text = book("").replace("Page 12.", r"Twelve \iffalse\maybe\fi shown\iffalse\else.\fi");
    assert!(pages_set_again(&text, &text.replace("Page 3.", r"Three.\let\maybe\iftrue")).contains(&12));
}

#[test]
fn a_parameter_that_every_paragraph_reads_costs_every_page() {
    let text = book("");
    assert_eq!(pages_set_again(&text, &text.replace("Page 18.", r"\linepenalty=11 Eighteen.")), [18, 19, 20]);
}

#[test]
fn a_picture_below_an_edit_is_not_computed_again() {
    let text =
        |words: &str, inside: &str| format!("{CLOCK}{words}\n\n\\leavevmode\\hbox{{{inside}{PICTURE}}}\n\nAfter.\\bye");
    let polls = |inside| {
        let mut document = opened(&text("One line.", inside));
        let first = document.host.polls;
        document.save("main.tex", &text(&"More than one line. ".repeat(9), inside));
        document.check("the edit");
        (first, document.host.polls)
    };
    let (first, second) = polls("");
    assert!(second * 3 < first, "{second} of {first}");
    // This one looks at the page, in each of its stretches.
    let curious = text("N", "").replace(r"\hbox{x}", r"\hbox{\the\pagetotal}");
    assert_eq!(pages_set_again(&curious, &curious.replace('N', &"Many words. ".repeat(20))), [1]);
}

#[test]
#[ignore = "needs TeX Live"]
fn in_latex_a_new_label_or_a_changed_macro_costs_few_pages() {
    let text = |start: &str, addition: &str| {
        let page = |number| match number {
            3 => format!(r"\section{{Three}}Text{addition}.\newpage"),
            9 => r"\section{Nine}\ours\newpage".into(),
            _ => format!(
                r"\section{{Title}}\label{{s{number}}}See \cref{{s1}}.\begin{{tcolorbox}}Boxed\end{{tcolorbox}}\newpage"
            ),
        };
        let pages: Vec<String> = (1..=14).map(page).collect();
        format!(
            "{CLOCK}\\documentclass{{article}}\\usepackage{{tcolorbox,hyperref,cleveref}}\n\\newcommand\\ours{{{start}}}\n\\begin{{document}}\n{}\n\\end{{document}}",
            pages.join("\n")
        )
    };
    let mut document = EditedDocument::of(crate::Program::PdfLatex);
    document.save("main.tex", &text("one", ""));
    document.check("the first run");
    for (start, addition, page) in [("two", "", 9), ("two", r"\label{new}", 3), ("two", r"\label{new} \cref{s5}", 3)] {
        document.save("main.tex", &text(start, addition));
        document.check(addition);
        let shipped = &document.host.shipped;
        assert!(shipped.contains(&page) && shipped.len() <= 4, "{start} {addition}: {shipped:?}");
    }
}

#[test]
#[ignore = "needs TeX Live"]
fn a_run_that_is_kept_meets_the_limits_that_pdftex_meets() {
    let messages = |text: &str| {
        let mut document = EditedDocument::of(crate::Program::PdfTex);
        document.save("main.tex", text);
        String::from_iter(document.run().unwrap().diagnostics.iter().map(|it| it.message.as_str()))
    };
    assert_eq!(
        messages(
            r"\begingroup\loop\global\advance\count9 1 \count9=\count9 \ifnum\count9<250000 \repeat\endgroup x\bye"
        ),
        ""
    );
    assert!(messages(r"\def\a{\scantokens{\relax}\a}\a").starts_with("Endless loop"));
}
