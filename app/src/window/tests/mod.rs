mod accessibility;
mod benchmark;
mod beside_editor;
mod colours;
mod deep_boxes;
pub mod desktop;
pub mod harness;
mod help;
mod interface;
#[cfg(unix)]
mod leave;
mod model;
mod narrow;
mod page_names;
mod pdf_mode;
mod settings;
mod several;
mod tiles;

use quoin_live::PageSource;

/// A DVI file with a page for each entry: a square of that side in points, an inch in from the corner. `\count0` is
/// the side too.
fn dvi_file(sides: &[i32]) -> Vec<u8> {
    let words = |words: &[i32]| words.iter().flat_map(|word| word.to_be_bytes()).collect::<Vec<u8>>();
    let units = words(&[25_400_000, 473_628_672, 1000]);
    let mut file = [&[247, 2][..], &units, &[0]].concat();
    let mut previous = -1;
    for &side in sides {
        let (start, length) = (file.len() as i32, side << 16);
        file.extend([vec![139], words(&[side, 0, 0, 0, 0, 0, 0, 0, 0, 0, previous])].concat());
        file.extend([vec![160], words(&[length]), vec![137], words(&[length, length]), vec![140]].concat());
        previous = start;
    }
    let (postamble, depth_and_pages) = (file.len() as i32, sides.len() as i32);
    file.extend([vec![248], words(&[previous]), units, words(&[0, 0, depth_and_pages])].concat());
    file.extend([vec![249], words(&[postamble]), vec![2, 223, 223, 223, 223]].concat());
    file
}

/// Paragraphs of plain TeX, no two alike. The one with number N begins with the word `ParN.`
pub fn prose(numbers: std::ops::Range<usize>) -> String {
    const WORDS: [&str; 11] = [
        "printing",
        "of",
        "characteristic",
        "ink",
        "the",
        "compositor",
        "margin",
        "with",
        "representation",
        "sheet",
        "press",
    ];
    let word = |seed: usize| WORDS[(seed * seed / 7 + seed / 3) % WORDS.len()];
    numbers
        .map(|it| format!("Par{it}. {}.\n\n", (0..90).map(|at| word(it * 97 + at)).collect::<Vec<_>>().join(" ")))
        .collect()
}

fn pages(sides: &[i32]) -> Vec<PageSource> {
    let document = quoin_dvi::Document::read(&dvi_file(sides));
    assert_eq!(document.pages.len(), sides.len());
    document.pages.into_iter().map(PageSource::from).collect()
}
