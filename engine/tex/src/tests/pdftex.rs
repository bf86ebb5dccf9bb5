//! What cannot be compared with pdfTeX's log. The rest is in `tests/cases/pdftex`.

use super::run;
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
    assert!(host.reports[0].help[1].starts_with(r"Remove \pdfliteral"));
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
