//! Labels that only another build would have left on the disk.

use std::{fs, time::Duration};

use quoin_live::{Document, Event, Settings};

use super::{Project, REFERENCES, article};

#[test]
#[ignore = "needs TeX Live"]
fn chapters_that_are_left_out_count_as_after_a_whole_build() {
    let body = r"\include{parts/one}\include{two}\bibliographystyle{plain}\bibliography{refs}";
    let project = Project::new(&[
        ("a.tex", &article(r"\input{choice}", body)),
        ("choice.tex", r"\includeonly{two}"),
        ("parts/one.tex", r"\section{One}\label{one}\cite{knuth}\newpage More"),
        ("two.tex", r"\section{Two}See \ref{one}."),
        ("refs.bib", REFERENCES),
    ]);
    let built = project.build("a.tex");
    fs::write(project.folder.join("choice.tex"), "").unwrap();
    project.by_hand("a", &[&["bibtex", "a"]]);
    fs::write(project.folder.join("choice.tex"), r"\includeonly{two}").unwrap();
    assert!(built.problems.is_empty() && built.dvi == project.by_hand("a", &[]), "{:?}", built.problems);
}

#[test]
#[ignore = "needs TeX Live"]
fn the_labels_of_a_sibling_follow_its_edits_even_if_it_refers_back() {
    let body = r"\section{A}\label{a}\setcounter{page}{\getrefnumber{far}}";
    let project = Project::new(&[
        ("a.tex", &article(r"\usepackage{xr,refcount}\externaldocument{more/b}", body)),
        ("more/b.tex", &article(r"\usepackage{xr}\externaldocument{../a}", r"\ref{a}\input{text}")),
        ("more/text.tex", r"\setcounter{section}{40}\section{B}\label{far}"),
        ("more/b.aux", r"\newlabel{far}{{1}{1}}"),
    ]);
    let document = Document::open(project.folder.join("a.tex"), Settings::default(), || {});
    let next_page_number = || loop {
        if let Event::Done(snapshot) = document.events().recv_timeout(Duration::from_secs(600)).unwrap() {
            break snapshot.pages[0].boxes.as_ref().unwrap().counts[0];
        }
    };
    assert_eq!(next_page_number(), 41);
    fs::write(project.folder.join("more/text.tex"), r"\setcounter{section}{6}\section{B}\label{far}").unwrap();
    assert_eq!(next_page_number(), 7);
}
