use quoin_boxes::units::POINTS_PER_INCH;
use quoin_dvi::{Document, Fault, Glyph, Mark, Page, Paper, Rule, Special};
use quoin_fonts::Tfm;

/// Six pages from `tex`.
const FILE: &[u8] = include_bytes!("data/sample-800.dvi");
/// The width of A in `cmr10`, as `dvitype` gives it.
const A_WIDTH: i32 = 491_521;
/// Where [`file_of`] puts the commands.
const BODY: usize = 60;

/// One page, with no postamble.
fn file_of(commands: &[u8]) -> Vec<u8> {
    [&FILE[..14], &[0, 139], &[0; 44], commands, &[140]].concat()
}

fn page_of(commands: &[u8]) -> Page {
    Document::read(&file_of(commands)).pages.remove(0)
}

fn define_cmr10(opcode_and_number: &[u8]) -> Vec<u8> {
    [opcode_and_number, &[0, 0, 0, 0, 0, 10, 0, 0, 0, 10, 0, 0, 0, 5], b"cmr10"].concat()
}

fn marks(page: &Page) -> Vec<Mark<'_>> {
    let tfm = Tfm::parse(quoin_fonts::bundled("cmr10.tfm").expect("a bundled font")).expect("a valid font");
    page.marks(|_| Some(&tfm)).collect()
}

fn position_after(commands: &[u8]) -> (i32, i32) {
    match marks(&page_of(&[commands, &[239, 0]].concat())).last() {
        Some(Mark::Special(special)) => (special.h, special.v),
        other => panic!("{other:?}"),
    }
}

/// The last `length` bytes of `value`, after the opcode of that length in the family that starts at `first`.
fn command(first: u8, length: u8, value: i32) -> Vec<u8> {
    [&[first + length - 1][..], &value.to_be_bytes()[usize::from(4 - length)..]].concat()
}

fn page_starts() -> Vec<usize> {
    let header = |number: i32| [&[139][..], &number.to_be_bytes(), &[0; 32], &(-number).to_be_bytes()].concat();
    (1..=6).filter_map(|number| FILE.windows(41).position(|bytes| bytes == header(number))).collect()
}

#[test]
fn every_move_goes_its_distance() {
    for (length, distance) in [(1, -128), (1, 127), (2, -300), (3, -70_000), (4, -9_000_000), (4, 9_000_000)] {
        assert_eq!(position_after(&command(143, length, distance)), (distance, 0));
        assert_eq!(position_after(&command(157, length, distance)), (0, distance));
        for (reuse, h, v) in [(147, 2, 0), (152, 2, 0), (161, 0, 2), (166, 0, 2)] {
            let commands = [command(reuse + 1, length, distance), vec![138, reuse]].concat();
            assert_eq!(position_after(&commands), (h * distance, v * distance));
        }
    }
}

#[test]
fn pop_restores_the_position_and_all_four_registers() {
    let commands = [148, 1, 153, 10, 162, 2, 167, 20, 141, 148, 7, 153, 7, 162, 7, 167, 7, 142, 147, 152, 161, 166];
    assert_eq!(position_after(&commands), (22, 44));
}

#[test]
fn set_advances_and_put_does_not() {
    for (length, number) in [(1, 200), (2, 40_000), (3, 9_000_000), (4, -5)] {
        let font = [define_cmr10(&command(243, length, number)), command(235, length, number)].concat();
        let page = page_of(&[font, command(133, length, 65), command(128, length, 65), vec![65, 0]].concat());
        let expected = [(0, 65), (0, 65), (A_WIDTH, 65), (2 * A_WIDTH, 0)];
        assert_eq!(marks(&page), expected.map(|(h, code)| Mark::Glyph(Glyph { h, v: 0, font: 0, code })));
    }
}

#[test]
fn a_rule_without_area_only_moves() {
    let rule = |opcode, height: i32, width: i32| [&[opcode][..], &height.to_be_bytes(), &width.to_be_bytes()].concat();
    let page =
        page_of(&[rule(137, 1, 2), rule(132, 3, 4), rule(132, 0, 10), rule(132, 5, -1), rule(137, 6, 7)].concat());
    let expected = [(0, 1, 2), (0, 3, 4), (13, 6, 7)];
    assert_eq!(marks(&page), expected.map(|(h, height, width)| Mark::Rule(Rule { h, v: 0, width, height })));
}

#[test]
fn specials_of_every_length_can_name_the_paper() {
    let text = b"papersize=72.27pt,2truein";
    for length in 1..=4 {
        let page = page_of(&[&command(239, length, text.len() as i32)[..], text].concat());
        assert_eq!(marks(&page), [Mark::Special(Special { h: 0, v: 0, bytes: text })]);
        assert_eq!(page.paper(), Some(Paper { width_pt: POINTS_PER_INCH, height_pt: 2.0 * POINTS_PER_INCH }));
    }
}

#[test]
fn a_fault_is_named_with_its_offset() {
    let cases: [(&[u8], Fault, usize); 5] = [
        (&[138, 250], Fault::Unexpected(250), 1),
        (&[65], Fault::NoFont, 0),
        (&[174], Fault::UndefinedFont(3), 0),
        (&[142], Fault::Unbalanced, 0),
        (&[141], Fault::Unbalanced, 1),
    ];
    for (commands, fault, offset) in cases {
        let error = Document::read(&file_of(commands)).errors.remove(0);
        assert_eq!((error.fault, error.offset, error.page), (fault, BODY + offset, Some(1)));
    }
    assert_eq!(Document::read(b"%PDF").errors[0].to_string(), "not a DVI file: no preamble at byte 0");
}

#[test]
fn a_truncated_file_gives_its_whole_pages() {
    let (whole, starts) = (Document::read(FILE), page_starts());
    assert_eq!((whole.pages.len(), &whole.errors[..], whole.pages[0].units().magnification), (6, &[][..], 1200));
    for length in (1..starts[5]).step_by(397).chain(starts[1..].iter().copied()) {
        let document = Document::read(&FILE[..length]);
        assert_eq!(document.pages, whole.pages[..starts[1..].partition_point(|&start| start <= length)]);
        assert_eq!((document.errors[0].fault, document.errors[0].offset), (Fault::Truncated, length));
    }
    let document = Document::read(&FILE[..FILE.len() - 8]);
    assert_eq!((document.pages, document.errors.len()), (whole.pages, 1));
}

#[test]
fn the_pages_after_a_damaged_one_keep_their_fonts() {
    let (mut file, start) = (FILE.to_vec(), page_starts()[0] + 45);
    let damage = [&[243, 0, 0, 0, 0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0, 1][..], b"x", &[255]].concat();
    file[start..start + damage.len()].copy_from_slice(&damage);
    let document = Document::read(&file);
    assert_eq!(document.pages, Document::read(FILE).pages[1..]);
    assert_eq!(
        document.errors.iter().map(|error| (error.offset, error.page)).collect::<Vec<_>>(),
        [(start + 17, Some(1))]
    );
}

#[test]
fn one_bad_byte_after_the_preamble_costs_two_pages_at_most() {
    for offset in (page_starts()[0]..FILE.len()).step_by(FILE.len() / 300) {
        let mut file = FILE.to_vec();
        file[offset] = (offset * 31 % 128 + 128) as u8;
        let document = Document::read(&file);
        assert!(document.pages.len() >= 4, "byte {offset}: {:?}", document.errors);
        assert!(document.errors.iter().all(|error| error.offset <= file.len()));
    }
}

/// Each page opens with a special that reaches to one long tail, which ends in a fault.
#[test]
fn recovery_gives_up_before_it_is_quadratic() {
    let (pages, mut file, mut previous) = (2000, file_of(&[])[..15].to_vec(), -1i32);
    for left in (0..pages).rev() {
        let start = file.len() as i32;
        file.extend([&[139][..], &[0; 40], &previous.to_be_bytes(), &command(239, 4, 50 * left)].concat());
        previous = start;
    }
    file.extend([138; 100_000]);
    let postamble = (file.len() as i32).to_be_bytes();
    file.extend([&[248][..], &previous.to_be_bytes(), &[0; 24], &[249], &postamble, &[2, 223, 223, 223, 223]].concat());
    assert_eq!(Document::read(&file).errors.len(), 17);
}
