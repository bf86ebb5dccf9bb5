//! Runs that end badly, and the saves that follow them.

use std::{fs, time::Duration};

use super::{CLOCK, PANIC_FILE, book, opened};
use crate::{Document, Error, Event, Settings, Snapshot, Verdict};

fn last_message(snapshot: &Snapshot) -> &str {
    &snapshot.diagnostics.last().unwrap().message
}

#[test]
fn a_panic_is_reported_and_the_next_save_is_typeset() {
    let folder = tempfile::tempdir().unwrap();
    let root = folder.path().join("main.tex");
    fs::write(&root, book("")).unwrap();
    let document = Document::open(&root, Settings::default(), || {});
    let mut events = std::iter::from_fn(|| document.events().recv_timeout(Duration::from_secs(60)).ok());
    let has_pages = |event: Event, count| matches!(event, Event::Done(snapshot) if snapshot.pages.len() == count);
    assert!(events.any(|event| has_pages(event, 20)));

    fs::write(&root, book("").replace("Page 5.", &format!("\\input {PANIC_FILE} "))).unwrap();
    let failure = events.find_map(|event| if let Event::Failed(error) = event { Some(error) } else { None });
    assert!(matches!(&failure, Some(Error::Panic(text)) if text.contains("a test asked for a panic")), "{failure:?}");

    fs::write(&root, book("").replace("Page 5.", r"Five\vfill\eject more.")).unwrap();
    assert!(events.any(|event| has_pages(event, 21)));
}

#[test]
fn reused_pages_count_towards_a_limit_and_a_save_mends_it() {
    let opening = |count: u32| {
        format!(r"\count1=0 \loop\immediate\openout1=a \advance\count1 1 \ifnum\count1<{count} \repeat\count1=0 ")
    };
    let text = |first| {
        let (first, second) = (opening(first), opening(15_000));
        format!("{CLOCK}\n{first}\nOne\\vfill\\eject\nTwo\\vfill\\eject\n{second}\nThree\\bye\n")
    };
    let mut document = opened(&text(1));
    document.save("main.tex", &text(15_000));
    let snapshot = document.check("too many files");
    assert_eq!(last_message(&snapshot), "TeX capacity exceeded, sorry [files opened for writing=20000]");
    assert_eq!((snapshot.verdict, snapshot.pages.len()), (Verdict::Fatal, 2));
    document.save("main.tex", &text(1));
    assert_eq!(document.check("the mending").pages.len(), 3);
}
