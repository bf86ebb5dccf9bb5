//! Nesting up to the limits and past them, on a thread with a small stack.

use super::{Memory, run_file};
use crate::Verdict;

/// Gives the messages, the verdict and the number of pages. All else is dropped on that thread.
fn on_small_stack(source: String) -> (Vec<String>, Verdict, usize) {
    let work = move || {
        let (Memory { reports, pages, .. }, verdict) = run_file(&source);
        (reports.iter().map(|report| report.message.clone()).collect(), verdict, pages.len())
    };
    std::thread::Builder::new().stack_size(1 << 20).spawn(work).unwrap().join().unwrap()
}

/// Wraps `\box0`, which begins with `core`, so many times.
fn nested(core: &str, wrap: &str, times: u32) -> String {
    format!(r"\setbox0\hbox{{{core}}}\def\a{{\ifnum\count1<{times} \advance\count1 1 {wrap}\expandafter\a\fi}}\a ")
}

#[test]
fn the_deepest_boxes_are_shown_and_shipped_in_every_way() {
    let cores = [r"x\write1{a}", r"x\pdfsavepos", r"\special{\f}\global\escapechar=`/ ", r"\beginR xy\endR"];
    for core in cores {
        let boxes = nested(core, r"\setbox0\hbox{\box0}", 9_990);
        let source = format!(r"\TeXXeTstate=1 {boxes}\shipout\box0");
        assert_eq!(on_small_stack(source), (Vec::new(), Verdict::Spotless, 1), "{core}");
    }
    let shown = nested("x", r"\setbox0\hbox{\box0}", 3_000) + r"\showboxdepth=3000 \tracingoutput=1 \shipout\box0";
    assert_eq!(on_small_stack(shown).2, 1);
}

#[test]
fn boxes_nested_past_the_limit_end_in_an_error() {
    for wrap in
        [r"\setbox0\hbox{\box0}", r"\setbox0\vbox{\halign{##\cr\box0\cr}}", r"\setbox0\hbox{\leaders\box0\hfil}"]
    {
        let expected = vec!["TeX capacity exceeded, sorry [box nesting=10000]".to_owned()];
        assert_eq!(on_small_stack(nested("x", wrap, 20_000)), (expected, Verdict::Fatal, 0), "{wrap}");
    }
}

#[test]
fn expansions_nested_past_the_limit_end_in_an_error() {
    for source in [r"\def\a{\csname\a}\a", r"\def\a{\numexpr\a}\count1=\a", r"\def\a{\expanded\bgroup\a}\let\bgroup{\a"]
    {
        let expected = vec!["TeX capacity exceeded, sorry [expansion depth=10000]".to_owned()];
        assert_eq!(on_small_stack(source.to_owned()), (expected, Verdict::Fatal, 0), "{source}");
    }
}
