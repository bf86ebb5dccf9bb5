//! Documents that are closed, and opened again from the cache.

use std::fs;

use quoin_boxes::DateTime;

use super::{book, opened};

/// Slow enough to be worth keeping.
fn slow_book() -> String {
    book(r"{\count9=0 \loop\advance\count9 1 \ifnum\count9<5000 \repeat}\hbox to 1pt{wide}")
}

#[test]
fn a_reopened_document_is_not_typeset_and_is_ready_for_an_edit() {
    let text = slow_book();
    let mut document = opened(&text);
    document.reopen();
    assert_eq!(document.check("the reopening").timings.pages_typeset, 0);
    document.save("main.tex", &text.replace("Page 5.", "Page five."));
    assert_eq!(document.check("the edit").timings.pages_typeset, 1);
}

#[test]
fn what_has_changed_while_it_was_closed_is_typeset() {
    let text = slow_book().replace("Page 9.", r"\openin1=extra Page \ifeof1 no\else yes\fi\closein1");
    let mut document = opened(&text);
    document.reopen();
    document.save("main.tex", &text.replace("Page 5.", "Page five."));
    document.save("extra.tex", "");
    document.check("the reopening");
    assert_eq!(document.host.shipped, [5, 9]);
}

#[test]
fn a_later_day_costs_the_pages_that_show_the_date() {
    let text = slow_book().replace(super::CLOCK, "\\relax\n\\setbox0\\hbox{}").replace("Page 7.", r"\the\day");
    let mut document = super::EditedDocument::new();
    document.save("main.tex", &text);
    let mut pages_on = |day| {
        crate::clock::TEST_TIME.set(Some(DateTime { year: 2001, month: 9, day, minutes: day }));
        let snapshot = document.run().unwrap();
        let shipped = document.host.shipped.clone();
        document.reopen();
        (shipped, snapshot.dvi.clone())
    };
    let [first, second] = [8, 9].map(&mut pages_on);
    assert_eq!((first.0.len(), second.0), (20, vec![1, 7]));
    let mut fresh = super::EditedDocument::new();
    fresh.save("main.tex", &text);
    assert!(second.1 == fresh.run().unwrap().dvi && first.1 != second.1);
}

#[test]
fn a_damaged_cache_is_passed_over_and_made_again() {
    let mut document = opened(&slow_book());
    let damages: [fn(&mut Vec<u8>); 3] =
        [|bytes| bytes.truncate(bytes.len() / 2), |bytes| bytes[5000] ^= 1, Vec::clear];
    for damage in damages {
        document.reopen();
        let entry = fs::read_dir(document.cache_folder()).unwrap().next().unwrap().unwrap().path();
        let mut bytes = fs::read(&entry).unwrap();
        damage(&mut bytes);
        fs::write(entry, bytes).unwrap();
        assert_eq!(document.check("the damage").timings.pages_typeset, 20);
    }
    document.reopen();
    assert_eq!(document.check("the repair").timings.pages_typeset, 0);
}

#[test]
fn deep_boxes_and_open_formulas_and_alignments_are_kept() {
    const SLOW: &str = "{\\count9=0 \\loop\\advance\\count9 1 \\ifnum\\count9<50000 \\repeat}\n";
    let text = format!(
        "{}\\setbox1\\hbox{{}}\\loop\\setbox1\\hbox{{\\box1}}\\advance\\count8 1 \\ifnum\\count8<5000 \\repeat
        \\halign{{#&#\\cr a&$\\left(x\\over y{SLOW}+z{SLOW}\n+1\\right)$\\cr}}\\box1\\bye",
        super::CLOCK
    );
    let mut document = opened(&text);
    document.reopen();
    assert_eq!(document.check("the reopening").timings.pages_typeset, 0);
    document.save("main.tex", &text.replace("+1", "+2"));
    assert_eq!(document.check("the edit").timings.pages_typeset, 1);
}

#[test]
fn a_file_that_was_written_once_gives_way_to_one_that_comes_to_the_disk() {
    let writes =
        r"\openin1=made \ifeof1 \immediate\openout1=made \immediate\write1{old}\immediate\closeout1 \fi\closein1 ";
    let mut document = opened(&slow_book().replace("Page 9.", &format!(r"{writes}Page \input made ")));
    document.reopen();
    document.save("made.tex", "new");
    document.check("the real file");
    assert_eq!(document.host.shipped, [9]);
}
