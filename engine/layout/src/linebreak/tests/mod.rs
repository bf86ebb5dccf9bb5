mod random;
mod transcript;

use quoin_boxes::{Char, FileId, FontId};

use self::transcript::{ODD, fonts, hyphenation, lc_codes, parameters, replay};
use super::*;

const ODD_FILE: &[u8] = include_bytes!("odd.tfm");

#[test]
fn traces_and_lines_match_those_of_tex() {
    assert_eq!(replay(include_str!("cases.txt"), fonts(ODD_FILE), &mut hyphenation()), 7);
}

/// Breaks text at every chance, with each character's index as its span.
fn narrow_lines(text: &str, font: FontId, language: u8, fonts: &FontTable, hyphenation: &mut Hyphenation) -> Vec<Line> {
    let list = text.bytes().zip(0..).map(|(code, offset)| match (code, Span::new(FileId(0), offset)) {
        (b' ', span) => Node::glue(GlueSpec::ZERO, GlueOrigin::Space, span),
        (code, span) => Node::Char(Char { font, code, span }),
    });
    let (mut fields, lc_codes) = (["0"; 26], lc_codes());
    fields[0] = "-1";
    let language = Language { number: language, left_min: 2, right_min: 3 };
    let parameters = Parameters { language, ..parameters(&fields, &[], &lc_codes) };
    break_into_lines(list.collect(), &parameters, fonts, hyphenation).lines
}

#[test]
fn new_nodes_point_at_the_letters_they_came_from() {
    let lines = narrow_lines("a office", FontId(1), 0, &fonts(ODD_FILE), &mut hyphenation());
    let characters = |line: &Line| {
        line.nodes.iter().filter_map(Node::as_char).map(|found| (found.code, found.span.offset())).collect::<Vec<_>>()
    };
    assert_eq!(characters(&lines[1]), [(b'o', 2), (b'f', 3), (b'-', 3)]);
    assert_eq!(characters(&lines[2]), [(0o14, 4), (b'c', 6), (b'e', 7)]);
}

#[test]
fn saved_codes_replace_the_current_ones() {
    let mut hyphenation = hyphenation();
    hyphenation.save_codes(0, &[0; 256]);
    assert_eq!(narrow_lines("a office", FontId(1), 0, &fonts(ODD_FILE), &mut hyphenation).len(), 2);
}

#[test]
fn a_ligature_loop_ends() {
    // The step that makes `bc` into `bf` now makes it `bc` again, or puts ever more `c` between them.
    let at = ODD_FILE.windows(3).position(|step| step == b"c\x02f").unwrap();
    // The second makes too many nodes for a discretionary to replace.
    for (operation, line_count) in [(2, 4), (3, 3)] {
        let mut file = ODD_FILE.to_vec();
        file[at + 1..at + 3].copy_from_slice(&[operation, b'c']);
        let lines = narrow_lines("h hhahbchh", ODD, 1, &fonts(&file), &mut hyphenation());
        assert_eq!(lines.len(), line_count);
    }
}
