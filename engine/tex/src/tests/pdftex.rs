//! What cannot be compared with pdfTeX's log. The rest is in `tests/cases/pdftex`.

use quoin_boxes::{Node, WhatsitKind};

use super::{Memory, run, run_with};
use crate::Verdict;

fn expansion(dump: &[u8], commands: &str, text: &str) -> String {
    let (host, _) = run(dump, &format!(r"{commands}\errmessage{{{text}}}"));
    host.reports[0].message.clone()
}

#[test]
fn a_primitive_of_pdf_mode_ends_the_run_with_one_message() {
    let (host, verdict) = run(&[], r"\pdfliteral{0 g}\pdfobj{}");
    assert_eq!((verdict, host.reports.len()), (Verdict::Fatal, 1));
    assert_eq!(host.reports[0].message, r"This document asks for pdfTeX's PDF mode, with \pdfliteral");
    assert!(host.reports[0].help[1].starts_with(r"or remove \pdfliteral"));
}

#[test]
fn font_expansion_is_warned_of_once() {
    let (host, _) = run(&[], r"\font\f=cmr10 \pdffontexpand\f 20 20 5 autoexpand \pdffontexpand\f 20 20 5 ");
    assert_eq!(host.log.matches("does not expand fonts").count(), 1);
    assert!(host.log.contains("No pages of output"));
}

#[test]
fn the_clock_is_the_hosts() {
    let text = r"\the\pdfelapsedtime,\the\pdfelapsedtime,\pdfcreationdate,\the\pdfshellescape";
    assert_eq!(expansion(&[], r"\pdfresettimer", text), "32768,65536,D:20260102010100Z,0");
}

#[test]
fn a_dump_keeps_what_was_done_to_fonts() {
    let setup = r"\font\f=cmr10 \lpcode\f`a=-70 \efcode\f`a=0 \letterspacefont\g\f 100 \tagcode\f`f=-1 \dump";
    let text = r"\the\lpcode\f`a,\the\efcode\f`a,\the\tagcode\f`f,\the\tagcode\g`f,\fontname\g,\the\fontcharwd\g`a";
    assert_eq!(expansion(&run(&[], setup).0.dump, "", text), "-70,0,0,1,cmr10+100ls,6.00002pt");
}

#[test]
fn only_a_later_pdftex_has_the_later_primitives() {
    let text = r"\pdftexrevision\ifdefined\pdfomitinfodict+\fi\ifdefined\ignoreprimitiveerror+\fi";
    let under =
        |revision| run_with(Memory::default(), revision, &format!(r"\errmessage{{{text}}}")).0.reports.remove(0);
    assert_eq!([24, 26, 27].map(|revision| under(revision).message), ["24", "26+", "27++"]);
}

#[test]
fn a_late_special_is_expanded_as_it_is_shipped_and_an_error_can_be_ignored() {
    let line = r"\setbox0\hbox{\special shipout{\a}}\def\a{late}\shipout\box0
        \ignoreprimitiveerror=1 \setbox0\vbox{\hrule\vss\hrule}\setbox2\vsplit0 to 0.8pt ";
    let (host, _) = run_with(Memory::default(), 27, &line.replace('\n', " "));
    let [Node::Whatsit(whatsit)] = &host.pages[0].root.children[..] else { panic!("not one whatsit") };
    assert!(matches!(&whatsit.kind, WhatsitKind::Special(special) if *special.text == *b"late"));
    assert!(host.reports.is_empty() && host.log.contains("ignored: Infinite glue shrinkage"));
}
