mod differences;
mod edited_document;
mod failures;
mod figures;
mod pdf_mode;
mod random;
mod reopening;

use edited_document::EditedDocument;

/// In tests, and only there, asking for this file makes the pass panic.
pub(super) const PANIC_FILE: &str = "panic-in-a-test";

/// A cold build must not start in another minute than the live one did.
const CLOCK: &str = r"\year=2001 \month=9 \day=9 \time=106 ";

/// Twenty pages of one paragraph each, and each with a warning that names its lines.
fn book(page: &str) -> String {
    let pages: String = (1..=20).map(|number| format!("Page {number}.\n{page}\n\\vfill\\eject\n")).collect();
    format!("{CLOCK}\n{pages}\\bye\n")
}

fn opened(text: &str) -> EditedDocument {
    let mut document = EditedDocument::new();
    document.save("main.tex", text);
    document.check("the first run");
    document
}

#[test]
fn new_lines_cost_one_page_and_renumber_later_warnings() {
    let text = book(r"\hbox to 1pt{wide}{\edef\unused{\the\inputlineno}}");
    let mut document = opened(&text);
    document.save("main.tex", &text.replace("Page 5.", "Page\nfive,\nnot 5."));
    let snapshot = document.check("the edit");
    assert_eq!((snapshot.timings.pages_typeset, &document.host.shipped[..]), (1, &[5][..]));
    assert!(String::from_utf8_lossy(&snapshot.log).contains("detected at line 62"));
}

#[test]
fn a_line_number_that_shows_is_set_again() {
    let text = book("").replace("Page 9.", r"\edef\kept{\the\inputlineno}").replace("Page 15.", r"\kept");
    let mut document = opened(&text);
    document.save("main.tex", &text.replace("Page 5.", "Page\n5."));
    document.check("the edit");
    assert_eq!(document.host.shipped, [5, 14]);
}

#[test]
fn a_macro_of_a_new_name_costs_only_the_pages_that_ask_for_it() {
    let text = book("").replace("Page 15.", r"\expandafter\ifx\csname asked\endcsname\relax no\else yes\fi");
    let mut document = opened(&text);
    let text = text.replace("Page 5.", r"\gdef\unheard{5}Page five.");
    document.save("main.tex", &text);
    document.check("a name that no page has met");
    assert_eq!(document.host.shipped, [5]);
    let text = text.replace("Page 9.", r"Page \unheard.");
    document.save("main.tex", &text);
    document.check("its use on a page that was reused");
    assert_eq!(document.host.shipped, [9]);
    document.save("main.tex", &text.replace("Page 12.", r"\gdef\asked{}"));
    document.check("a name that a later page asks for");
    assert!(document.host.shipped.contains(&14));
}

#[test]
fn two_distant_edits_leave_the_pages_between() {
    let text = book(&"Some words. ".repeat(20));
    let mut document = opened(&text);
    document.save("main.tex", &text.replace("Page 3.", "Three.").replace("Page 18.", "Eighteen."));
    document.check("the edit");
    assert_eq!(document.host.shipped, [3, 18]);
}

#[test]
fn mending_a_fatal_error_reuses_the_pages_after_it() {
    let text = book("");
    let mut document = opened(&text);
    document.save("main.tex", &text.replace("Page 5.", r"\input nothing"));
    assert_eq!(document.check("the error").pages.len(), 4);
    document.save("main.tex", &text);
    assert_eq!(document.check("the mending").timings.pages_typeset, 1);
}

#[test]
fn utf8_and_a_byte_order_mark_cost_no_more_pages() {
    let text = format!("\u{feff}{}", book("Café $α$ ☃"));
    let mut document = opened(&text);
    for typed in ["Page", "Page\u{301}", "Pagé", "Pagè"] {
        document.save("main.tex", &text.replace("Page 5.", typed));
        assert_eq!(document.check(typed).timings.pages_typeset, 1);
    }
}

#[test]
fn a_text_may_be_cut_off_emptied_and_mended() {
    let text = book("");
    let mut document = opened(&text);
    for (ending, pages) in [("$x", 21), ("x", 21), ("", 20), ("\\bye", 20)] {
        document.save("main.tex", &text.replace("\\bye", ending));
        assert_eq!(document.check(ending).pages.len(), pages);
    }
    document.save("main.tex", "");
    assert!(document.run().unwrap().pages.is_empty());
    document.save("main.tex", &text);
    assert_eq!(document.check("the mending").timings.pages_typeset, 0);
}

#[test]
fn a_cancelled_run_keeps_its_pages() {
    let mut document = EditedDocument::new();
    document.save("main.tex", &book(""));
    document.host.patience = Some(12);
    assert!(document.run().is_none());
    let done = document.host.shipped.len();
    assert!(done > 5);
    assert_eq!(document.check("the rest").timings.pages_typeset, 20 - done);
}

#[test]
fn an_edit_in_the_preamble_resumes_after_a_package_that_looked_ahead_into_its_line() {
    let text =
        format!("{CLOCK}\\def\\load{{\\futurelet\\next\\go}}\\def\\go{{\\input slow }}\\load\n\\def\\x{{1}}\\x\\bye");
    let mut document = EditedDocument::new();
    document.save("slow.tex", "\\loop\\advance\\count1 1 \\ifnum\\count1<100000 \\repeat\\count1=0\n\\relax");
    document.save("main.tex", &text);
    document.check("the first run");
    document.save("main.tex", &text.replace("{1}", "{2}"));
    document.host.patience = Some(12);
    assert!(document.run().is_some(), "the loop alone asks a hundred times whether to go on");
    document.check("the edit");
}

#[test]
fn a_second_key_is_typeset_from_its_own_line() {
    let text = |word: &str| book("").replace("Page 5.", &format!("Page five.\n\\nosuchmacro\nA {word} page."));
    let mut document = opened(&text("g"));
    let errors = ["go", "goo"].map(|word| {
        document.save("main.tex", &text(word));
        document.check(word);
        document.host.errors
    });
    assert_eq!(errors, [1, 0]);
}

#[test]
fn checkpoints_do_not_keep_old_texts() {
    let text = book("");
    let mut document = EditedDocument::new();
    document.save("main.tex", &text);
    let first = std::sync::Arc::downgrade(&document.check("the first run").sources.iter().next().unwrap().1.bytes);
    document.save("main.tex", &text.replace("Page 5.", "Five."));
    document.check("the edit");
    assert_eq!(first.strong_count(), 0);
}

#[test]
fn an_edit_of_the_very_first_byte_meets_the_old_run() {
    let mut document = opened(&format!("old\n{}", book("")));
    document.save("main.tex", &format!("new\n{}", book("")));
    assert_eq!(document.check("the edit").timings.pages_typeset, 1);
}
