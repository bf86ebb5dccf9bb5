#[path = "../../../../shaping/tests/fonts/make.rs"]
#[expect(dead_code)]
mod make;
mod native;
mod notation;

use quoin_boxes::outline::{Outline, Sink};
use quoin_boxes::{Node, TokenText};

use self::notation::parse;
use super::*;

/// Collects an outline as TeX would print it, with the fonts called `\f1`, `\f2` and so on.
#[derive(Default)]
pub struct Text(pub String);

impl Sink for Text {
    fn text(&mut self, text: &str) {
        self.0 += text;
    }
    fn character(&mut self, code: u8) {
        match code {
            32..127 => self.0.push(code.into()),
            0..32 | 127 => self.0 += &format!("^^{}", char::from(code ^ 64)),
            _ => self.0 += &format!("^^{code:02x}"),
        }
    }
    fn escaped(&mut self, name: &str) {
        self.0 += &format!("\\{name}");
    }
    fn end_line(&mut self) {
        self.0.push('\n');
    }
    fn font(&mut self, font: FontId) {
        self.0 += &format!("\\f{}", font.0);
    }
    fn tokens(&mut self, _: &TokenText) {}
}

/// As `cases.tex` sets them.
fn setup() -> (Parameters, FontTable) {
    let mut fonts = FontTable::new();
    let mut families = [[FontId::NULL; 16]; 3];
    for (family, name) in ["cmr", "cmmi", "cmsy"].into_iter().enumerate() {
        for (size, points) in [10, 7, 5].into_iter().enumerate() {
            families[size][family] = fonts.add_bundled(&format!("{name}{points}"));
        }
    }
    let extension = fonts.add_bundled("cmex10");
    families.iter_mut().for_each(|size| size[3] = extension);
    fonts.get_mut(families[0][1]).skew_char = 127;
    let glue = |sizes: [i32; 3]| {
        let [width, stretch, shrink] = sizes.map(|size| Scaled::POINT * size);
        GlueSpec { stretch, shrink, ..GlueSpec::fixed(width) }
    };
    let parameters = Parameters {
        families,
        high_families: Vec::new(),
        last_math_font: FontId::NULL,
        thin_mu_skip: glue([3, 0, 0]),
        med_mu_skip: glue([4, 2, 4]),
        thick_mu_skip: glue([5, 5, 0]),
        script_space: Scaled::POINT / 2,
        null_delimiter_space: Scaled::POINT,
        delimiter_shortfall: Scaled::POINT * 5,
        delimiter_factor: 901,
        bin_op_penalty: 700,
        rel_penalty: 500,
        fences_reset_style: false,
    };
    (parameters, fonts)
}

fn compare(cases: &str, expected: &str, parameters: &Parameters, fonts: &FontTable) {
    let sources: Vec<_> = cases.lines().filter_map(|line| line.strip_prefix(r"\case{")).collect();
    let expected: Vec<_> = expected.trim_end().split("\n\n").collect();
    assert_eq!(2 * sources.len(), expected.len());
    for (source, expected) in sources.into_iter().zip(expected.chunks(2)) {
        let (list, mut before, mut after) = (parse(source), Text::default(), Text::default());
        show_list(&mut Outline::new(&mut before, 99, 999), &list);
        assert_eq!(before.0.trim_start(), expected[0], "{source}");
        Outline::new(&mut after, 99, 999).list(&lay_out(list, Style::Text, true, parameters, fonts).nodes);
        assert_eq!(format!("\\mathon{}\n\\mathoff", after.0), expected[1], "{source}");
    }
}

#[test]
fn formulas_are_shown_and_set_as_by_tex() {
    let (parameters, fonts) = setup();
    compare(include_str!("cases.tex"), include_str!("cases.txt"), &parameters, &fonts);
}

#[test]
fn a_missing_character_is_reported_once() {
    let (parameters, fonts) = setup();
    let formula = lay_out(parse(r#"\m "0961 \m "0962 \scriptstyle \m "10C8"#), Style::Text, false, &parameters, &fonts);
    let undefined = |code: u8| Notice::UndefinedFamily { size: 0, char: MathChar { family: 9, code: code.into() } };
    let missing = Notice::MissingChar(MissingChar { font: parameters.families[1][0], code: 200, span: Span::NONE });
    assert_eq!(formula.notices, [undefined(b'a'), undefined(b'b'), missing]);
}

#[test]
fn the_tallest_delimiter_is_built_from_shared_pieces() {
    let (parameters, fonts) = setup();
    let list = parse(r#"\left \d "26A30C \centered 1073741823sp \right \d "0"#);
    let [Node::Box(inner)] = &lay_out(list, Style::Text, false, &parameters, &fonts).nodes[..] else { panic!() };
    let Node::Box(delimiter) = &inner.children[0] else { panic!() };
    assert_eq!(delimiter.children.len(), 2730);
}

#[test]
fn fonts_without_parameters_do_no_harm() {
    let (mut parameters, fonts) = setup();
    parameters.families = [[FontId::NULL; 16]; 3];
    for source in include_str!("cases.tex").lines().filter_map(|line| line.strip_prefix(r"\case{")) {
        let formula = lay_out(parse(source), Style::Display, true, &parameters, &fonts);
        assert!(formula.packed_a_box && !formula.notices.is_empty(), "{source}");
    }
}
