//! The engine's main costs, one at a time: `cargo bench -p quoin-live`.

use std::{fs, hint::black_box};

use divan::Bencher;
use quoin_live::{Settings, Snapshot, Verdict};
use quoin_render::{BundledFonts, Renderer};

const SENTENCE: &str =
    "An efficient compositor measures each line, and its characteristic spaces, sufficiently well.\n";

fn main() {
    divan::main();
}

/// Gives a function that typesets the text with the built-in plain format.
fn typesetter(text: &str) -> impl Fn() -> Snapshot + use<> {
    let folder = tempfile::tempdir().expect("a temporary folder");
    fs::write(folder.path().join("main.tex"), format!("{text}\\bye")).expect("a writable folder");
    move || {
        let snapshot = quoin_live::build(&folder.path().join("main.tex"), &Settings::default()).expect("a run");
        assert!(snapshot.verdict < Verdict::Errors, "{snapshot:?}");
        snapshot
    }
}

/// An empty document. The two benchmarks below include this.
#[divan::bench]
fn format_loading(bencher: Bencher) {
    bencher.bench_local(typesetter(""));
}

/// 100,000 rounds of calls with arguments, a conditional, `\csname` and `\edef`.
#[divan::bench(sample_count = 20)]
fn expansion(bencher: Bencher) {
    let text = r"\def\swap#1#2{#2#1}\def\upto#1;{\csname#1\endcsname}\def\name{text}
        \loop \edef\x{\swap{\upto name;}{\ifodd\count1 odd\else even\fi}}\advance\count1 1 \ifnum\count1<100000 \repeat";
    bencher.bench_local(typesetter(text));
}

/// 1,000 paragraphs of eight sentences, hyphenated, in boxes that are thrown away.
#[divan::bench(sample_count = 20)]
fn line_breaking(bencher: Bencher) {
    let paragraph = format!("\\setbox0\\vbox{{{}}}\n", SENTENCE.repeat(8));
    bencher
        .bench_local(typesetter(&format!("\\pretolerance=-1 \\hbadness=10000 \\hfuzz=1in {}", paragraph.repeat(1000))));
}

/// A full page of text at 144 dpi, with its glyphs in the cache.
#[divan::bench]
fn drawing_a_page(bencher: Bencher) {
    let (snapshot, mut renderer) = (typesetter(&SENTENCE.repeat(80))(), Renderer::new(BundledFonts));
    let mut draw = || renderer.draw(black_box(&snapshot.pages[0].dvi), snapshot.paper, 144.0).expect("a drawing");
    draw();
    bencher.bench_local(draw);
}
