//! A document follows its files, however they are saved.
#![allow(clippy::unwrap_used)]

mod support;

use std::{
    fs,
    path::Path,
    time::{Duration, Instant},
};

use quoin_live::{Document, Error, Event, Settings, Verdict};
use support::{Folder, dvi, numbers};

fn open(path: &Path) -> Document {
    Document::open(path, Settings::default(), || {})
}

/// Runs a test with events, and again with polling.
fn both_ways(test: impl Fn(&Folder, &dyn Fn(&Path) -> Document)) {
    for poll in [false, true] {
        let mut settings = Settings::default();
        settings.poll = poll;
        test(&Folder::new(), &|path| Document::open(path, settings.clone(), || {}));
    }
}

/// Skips events until `is_wanted` has one. The deadline only keeps a failure from hanging.
#[track_caller]
fn expect(document: &Document, is_wanted: impl Fn(&Event) -> bool) {
    let deadline = Instant::now() + Duration::from_secs(60);
    let mut skipped = Vec::new();
    while let Ok(event) = document.events().recv_deadline(deadline) {
        if is_wanted(&event) {
            return;
        }
        skipped.push(event);
    }
    panic!("the event never came, only {skipped:?}");
}

#[track_caller]
fn expect_page(document: &Document, number: i32) {
    expect(document, |event| matches!(event, Event::Done(snapshot) if numbers(snapshot) == [number]));
}

fn save_in_every_way(document: &Document, file: &Path, content: impl Fn(i32) -> Vec<u8>) {
    let other = file.with_extension("other");
    for round in [10, 20] {
        fs::write(file, content(round)).unwrap();
        expect_page(document, round);

        fs::write(&other, content(round + 1)).unwrap();
        fs::rename(&other, file).unwrap();
        expect_page(document, round + 1);

        fs::remove_file(file).unwrap();
        fs::write(file, content(round + 2)).unwrap();
        expect_page(document, round + 2);

        fs::rename(file, &other).unwrap();
        fs::write(file, content(round + 3)).unwrap();
        expect_page(document, round + 3);
    }
}

#[test]
fn a_dvi_file_is_read_again_after_each_kind_of_save() {
    both_ways(|folder, open| {
        let file = folder.write("a.dvi", dvi(1));
        let document = open(&file);
        expect_page(&document, 1);
        save_in_every_way(&document, &file, dvi);
    });
}

#[test]
fn a_dvi_file_may_come_later_and_its_folder_be_replaced() {
    both_ways(|folder, open| {
        let document = open(&folder.path("x/y/a.dvi"));
        expect(&document, |event| matches!(event, Event::Failed(Error::Unreadable { .. })));
        for number in 1..4 {
            folder.write("x/y/a.dvi", dvi(number));
            expect_page(&document, number);
            fs::remove_dir_all(folder.path("x")).unwrap();
        }
        for number in 4..7 {
            folder.write("new/a.dvi", dvi(number));
            fs::create_dir_all(folder.path("x/y")).unwrap();
            fs::rename(folder.path("x/y"), folder.path(&format!("old{number}"))).unwrap();
            fs::rename(folder.path("new"), folder.path("x/y")).unwrap();
            expect_page(&document, number);
        }
    });
}

#[cfg(unix)]
#[test]
fn a_dvi_file_is_followed_through_a_link() {
    both_ways(|folder, open| {
        let target = folder.write("elsewhere/b.dvi", dvi(1));
        std::os::unix::fs::symlink("elsewhere/b.dvi", folder.path("a.dvi")).unwrap();
        let document = open(&folder.path("a.dvi"));
        expect_page(&document, 1);
        save_in_every_way(&document, &target, dvi);
    });
}

#[test]
fn closing_a_dvi_file_ends_its_thread_which_woke_us_for_each_event() {
    let folder = Folder::new();
    let (wake, wakes) = crossbeam_channel::unbounded();
    let document = Document::open(folder.write("a.dvi", dvi(1)), Settings::default(), move || wake.send(()).unwrap());
    expect_page(&document, 1);
    drop(document);
    assert_eq!(wakes.iter().count(), 2);
}

#[test]
fn an_input_file_is_watched_from_before_it_exists() {
    both_ways(|folder, open| {
        let document = open(&folder.write("a.tex", r"\input parts/one x\bye"));
        expect(&document, |event| matches!(event, Event::Done(snapshot) if snapshot.verdict == Verdict::Fatal));
        let part = folder.write("parts/one.tex", r"\pageno=1");
        expect_page(&document, 1);
        save_in_every_way(&document, &part, |number| format!(r"\pageno={number}").into());
    });
}

#[test]
fn a_tex_file_outlives_its_own_folder_and_the_one_above() {
    both_ways(|folder, open| {
        let check_out = |number| {
            folder.write("project/paper/parts/one.tex", format!(r"\pageno={number}"));
            folder.write("project/paper/a.tex", r"\input parts/one x\bye")
        };
        let document = open(&check_out(1));
        expect_page(&document, 1);
        for (number, gone) in [(10, "project/paper/parts"), (20, "project/paper"), (30, "project")] {
            fs::rename(folder.path(gone), folder.path(&format!("old{number}"))).unwrap();
            check_out(number);
            expect_page(&document, number);
            fs::remove_dir_all(folder.path(gone)).unwrap();
            check_out(number + 1);
            expect_page(&document, number + 1);
            folder.write("project/paper/parts/one.tex", format!(r"\pageno={}", number + 2));
            expect_page(&document, number + 2);
        }
    });
}

#[cfg(unix)]
#[test]
fn an_input_link_may_dangle_and_be_pointed_elsewhere() {
    use std::os::unix::fs::symlink;
    both_ways(|folder, open| {
        symlink("first/part.tex", folder.path("part.tex")).unwrap();
        let document = open(&folder.write("a.tex", r"\input part x\bye"));
        expect(&document, |event| matches!(event, Event::Done(snapshot) if snapshot.verdict == Verdict::Fatal));
        folder.write("first/part.tex", r"\pageno=1");
        expect_page(&document, 1);
        let second = folder.write("second/part.tex", r"\pageno=2");
        symlink(&second, folder.path("link")).unwrap();
        fs::rename(folder.path("link"), folder.path("part.tex")).unwrap();
        expect_page(&document, 2);
        fs::write(second, r"\pageno=3").unwrap();
        expect_page(&document, 3);
    });
}

#[test]
fn a_save_that_keeps_the_size_and_the_time_is_noticed() {
    both_ways(|folder, open| {
        let file = folder.write("a.dvi", dvi(1));
        let time = fs::metadata(&file).unwrap().modified().unwrap();
        let document = open(&file);
        for number in 2..5 {
            expect_page(&document, number - 1);
            fs::write(&file, dvi(number)).unwrap();
            fs::File::options().write(true).open(&file).unwrap().set_modified(time).unwrap();
        }
        expect_page(&document, 4);
    });
}

#[test]
fn the_last_of_many_saves_during_runs_wins() {
    both_ways(|folder, open| {
        folder.write("part.tex", r"\pageno=0");
        let slow = r"\input part \shipout\hbox{}\loop\advance\count2 1 \ifnum\count2<20000 \repeat\end";
        let document = open(&folder.write("a.tex", slow));
        for number in 1..=8 {
            expect(&document, |event| matches!(event, Event::Shipped { page, .. } if page.counts()[0] == number - 1));
            folder.write("part.tex", format!(r"\pageno={number}"));
        }
        expect_page(&document, 8);
    });
}

#[test]
fn a_save_or_stop_cancels_an_endless_loop() {
    const ENDLESS: &str = r"\shipout\hbox{}\def\a{\a}\a";
    let is_shipped = |event: &Event| matches!(event, Event::Shipped { number: 1, .. });
    both_ways(|folder, open| {
        let document = open(&folder.write("a.tex", ENDLESS));
        expect(&document, is_shipped);
        document.stop();
        expect(&document, |event| matches!(event, Event::Cancelled));
        document.rebuild();
        expect(&document, is_shipped);
        folder.write("a.tex", r"\pageno=7 x\bye");
        expect(&document, |event| matches!(event, Event::Cancelled));
        expect_page(&document, 7);
    });
}

#[test]
fn what_an_earlier_text_wrote_cannot_break_a_later_one() {
    let text = |number, written| {
        format!(
            r"\openin1=note \ifeof1 \else\input note \fi \def\old{{}}\pageno={number}
              \immediate\openout1=note \immediate\write1{{{written}}}x\bye"
        )
    };
    let folder = Folder::new();
    folder.write("old.tex", "");
    let document = open(&folder.write("a.tex", text(1, r"\string\input\space old")));
    expect_page(&document, 1);
    fs::remove_file(folder.path("old.tex")).unwrap();
    folder.write("a.tex", text(2, ""));
    expect_page(&document, 2);
}

#[test]
fn a_run_that_dies_keeps_the_references_on_its_pages() {
    let text = |ending| {
        format!(
            r"\openin1=note \ifeof1 \else\input note \fi
              \immediate\openout1=note \immediate\write1{{\count0=7}}\shipout\hbox{{}}{ending}"
        )
    };
    let folder = Folder::new();
    let document = open(&folder.write("a.tex", text(r"\end")));
    expect_page(&document, 7);
    for ending in [r"\input nowhere", "{"] {
        folder.write("a.tex", text(ending));
        expect(&document, |event| {
            assert!(!matches!(event, Event::Shipped { page, .. } if page.counts()[0] != 7));
            matches!(event, Event::Done(done) if done.verdict == Verdict::Fatal && numbers(done) == [7])
        });
    }
}

#[test]
fn a_file_that_is_written_only_when_absent_settles() {
    let folder = Folder::new();
    let text = "\\openin1=once \\ifeof1 \\immediate\\openout1=once \\immediate\\write1{\\count0=7}\\immediate\\closeout1 \\fi \
                \\input once \\shipout\\hbox{}\\end";
    let document = open(&folder.write("paper.tex", text));
    expect(
        &document,
        |event| matches!(event, Event::Done(done) if numbers(done) == [7] && done.diagnostics.is_empty()),
    );
}

#[test]
#[ignore = "needs TeX Live"]
fn a_database_and_its_style_are_watched() {
    let folder = Folder::new();
    let database = |year| folder.write("refs.bib", format!("@misc{{a, year={year}}}"));
    let style = |digit| {
        let page = format!("FUNCTION{{page}}{{\"\\count0=\" year * \"{digit}\" * write$ newline$}}");
        folder.write("year.bst", format!("ENTRY{{year}}{{}}{{}} FUNCTION{{misc}}{{}} {page} READ ITERATE{{page}}\n"))
    };
    let root = |ending: &str| {
        let aux = ["citation{a}", "bibstyle{year}", "bibdata{refs}"]
            .map(|it| format!("\\immediate\\write1{{\\string\\{it}}}"));
        let bibliography = "\\openin1=paper.bbl \\ifeof1 \\else \\input paper.bbl \\fi\\shipout\\hbox{}";
        folder.write("paper.tex", format!("\\immediate\\openout1=paper.aux {}{bibliography}{ending}", aux.concat()))
    };
    database(1);
    style(0);
    let document = open(&root("\\end"));
    expect_page(&document, 10);
    database(2);
    expect_page(&document, 20);
    style(5);
    expect_page(&document, 25);

    root("\\input nowhere");
    expect(&document, |event| matches!(event, Event::Done(done) if done.verdict == Verdict::Fatal));
    root("\\end");
    expect(&document, |event| matches!(event, Event::Done(done) if numbers(done) == [25] && done.timings.passes == 1));
}

#[cfg(unix)]
#[test]
fn a_command_follows_its_input_and_no_other_edit() {
    let (folder, mut settings) = (Folder::new(), Settings::default());
    settings.allows_commands = true;
    // Each pass reads what the one before made. The last command counts its runs outside the folder.
    let text = |more: i32| {
        format!(
            r"\openin1=late \ifeof1 \else \read1 to\late \advance\count0 0\late \fi \advance\count0 {more} x\par
            \immediate\write18{{cat data.txt >late.tex}}\immediate\write18{{cat late.tex; echo x >>notes.txt}}
            \immediate\write18{{echo x >>notes.log; echo x >>{}}}\bye",
            folder.path("runs").display()
        )
    };
    let document = Document::open(folder.write("paper/a.tex", text(0)), settings, || {});
    expect(&document, |event| matches!(event, Event::Done(_)));
    folder.write("paper/data.txt", "10");
    expect_page(&document, 11);
    folder.write("paper/a.tex", text(100));
    expect(&document, |event| matches!(event, Event::Done(it) if numbers(it) == [111] && it.diagnostics.is_empty()));
    assert_eq!(fs::read_to_string(folder.path("runs")).unwrap(), "x\n");
}
