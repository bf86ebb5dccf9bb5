//! Replays a log that `tex` wrote under `setup.tex`: each paragraph is read from it, broken here, and compared.

use std::sync::Arc;

use quoin_boxes::outline::{Outline, Sink, summarize};
use quoin_boxes::pack::Size;
use quoin_boxes::{
    Char, Discretionary, Font, FontId, GlueOrder, KernKind, Ligature, MathKind, MathSwitch, Rule, TokenText, Whatsit,
    WhatsitKind, pack,
};

use super::super::*;
use crate::fonts::LoadedFont;
use crate::hyphenation::tests::{add_patterns, english};

const FONT_NAMES: [&str; 4] = ["nullfont", "r", "i", "o"];
pub(super) const ODD: FontId = FontId(3);

pub(super) fn fonts(odd: &[u8]) -> FontTable {
    let mut fonts = FontTable::new();
    fonts.add_bundled("cmr10");
    fonts.add_bundled("cmti10");
    fonts.add(LoadedFont::new(Font::load(b"", b"odd", odd.into(), |size| size).unwrap(), 45, -1));
    fonts
}

pub(super) fn hyphenation() -> Hyphenation {
    let mut hyphenation = english();
    add_patterns(&mut hyphenation, 1, "a1 b1c 1d e1e f1 g1a").unwrap();
    hyphenation.freeze();
    hyphenation
}

pub(super) fn lc_codes() -> [u8; 256] {
    std::array::from_fn(|code| Some(code as u8).filter(u8::is_ascii_alphabetic).map_or(0, |c| c.to_ascii_lowercase()))
}

/// Gives the number of paragraphs.
pub(super) fn replay(log: &str, mut fonts: FontTable, hyphenation: &mut Hyphenation) -> usize {
    let cases: Vec<_> = log.split("\ncase ").skip(1).collect();
    for case in &cases {
        let fields: Vec<_> = case.lines().next().unwrap().split(',').collect();
        let lengths: Vec<_> = fields[26].split_whitespace().map(length).collect();
        let (shape, lc_codes): (Vec<_>, _) = (lengths.chunks(2).map(|pair| (pair[0], pair[1])).collect(), lc_codes());
        fonts.get_mut(ODD).hyphen_char = fields[21].parse().unwrap();
        let list = case.split_once("### horizontal mode").unwrap().1.lines().skip(1);
        let list = nodes(list.take_while(|line| !line.starts_with("spacefactor")));
        let broken = break_into_lines(list, &parameters(&fields, &shape, &lc_codes), &fonts, hyphenation);
        let (ours, theirs) = (describe(broken, &fonts), expected(case));
        let same = ours.lines().zip(&theirs).take_while(|(ours, theirs)| ours == *theirs).count();
        assert_eq!(ours.lines().nth(same), theirs.get(same).copied(), "line {same} of\n{ours}\nin case {case}");
    }
    cases.len()
}

pub(super) fn parameters<'a>(
    fields: &[&str],
    shape: &'a [(Scaled, Scaled)],
    lc_codes: &'a [u8; 256],
) -> Parameters<'a> {
    let number = |index: usize| fields[index].parse::<i32>().unwrap();
    let skip = |index: usize| Some(glue(fields[index])).filter(|spec| !spec.is_zero()).unwrap_or(GlueSpec::ZERO);
    Parameters {
        unicode: None,
        pretolerance: number(0),
        tolerance: number(1),
        looseness: number(2),
        line_penalty: number(3),
        hyphen_penalty: number(4),
        ex_hyphen_penalty: number(5),
        adj_demerits: number(6),
        double_hyphen_demerits: number(7),
        final_hyphen_demerits: number(8),
        inter_line_penalty: number(9),
        club_penalty: number(10),
        widow_penalty: number(11),
        broken_penalty: number(12),
        inter_line_penalties: &[],
        club_penalties: &[],
        widow_penalties: &[],
        last_line_fit: 0,
        protrusion: crate::linebreak::Protrusion::Off,
        expansion: crate::linebreak::FontExpansion::Off,
        open_segments: None,
        hang_after: number(13),
        hsize: Scaled(number(14)),
        hang_indent: Scaled(number(15)),
        emergency_stretch: Scaled(number(16)),
        language: Language { number: number(17) as u8, left_min: number(18) as u8, right_min: number(19) as u8 },
        uppercase_hyphenation: number(20) > 0,
        previous_lines: number(22),
        left_skip: skip(23),
        right_skip: skip(24),
        par_fill_skip: skip(25),
        shape,
        lc_codes,
        tracing: true,
        end_span: Span::NONE,
    }
}

/// The trace and the lines, without the log's other text and the glue between lines.
fn expected(case: &str) -> Vec<&str> {
    let (trace, lines) = case.split_once("! OK.").unwrap().1.split_once("\n> \\box0=").unwrap();
    let (mut kept, mut in_error) = (Vec::new(), false);
    for line in trace.split_once("\n\n").unwrap().1.lines().filter(|line| !line.is_empty()) {
        if !in_error {
            kept.push(line);
        }
        in_error = line.starts_with("! Infinite") || in_error && !line.starts_with("since the offensive");
    }
    let lines = lines.lines().skip(2).map_while(|line| line.strip_prefix('.'));
    kept.extend(lines.filter(|line| !line.contains("lineskip)")));
    kept
}

fn describe(broken: BrokenParagraph, fonts: &FontTable) -> String {
    let (mut text, mut font) = (Text::default(), FontId::NULL);
    for notice in broken.notices {
        match notice {
            Notice::InfiniteShrink => text.text("! Infinite glue shrinkage found in a paragraph."),
            Notice::MissingChar(found) => {
                text.text("Missing character: There is no ");
                text.character(found.code as u8);
                text.text(" in font odd!");
            }
            Notice::TraceNewPass => font = FontId::NULL,
            Notice::TraceLine(line) => text.text(&line),
            Notice::MixedExpansion(_) => unreachable!("no font is expanded"),
            Notice::TraceText(nodes) => summarize(&mut text, &nodes, &mut font),
            Notice::TraceBreak { name: Some(name), rest } => text.text(&format!("@\\{name}{rest}")),
            Notice::TraceBreak { name: None, rest } => text.text(&format!("@{rest}")),
        }
        text.end_line();
    }
    for line in broken.lines {
        let mut packed = pack::horizontal(line.nodes, Size::Exactly(line.width), fonts, Span::NONE).node;
        packed.shift = line.indent;
        let penalty = (line.penalty_after != 0).then(|| Node::penalty(line.penalty_after, Span::NONE));
        Outline::new(&mut text, 9, i32::MAX).list(&[packed.into()].into_iter().chain(penalty).collect::<Vec<_>>());
    }
    text.0
}

#[derive(Default)]
struct Text(String);

impl Sink for Text {
    fn text(&mut self, text: &str) {
        self.0 += text;
    }

    fn character(&mut self, code: u8) {
        self.0 += &if code < 32 { format!("^^{}", char::from(code + 64)) } else { char::from(code).into() };
    }

    fn escaped(&mut self, name: &str) {
        self.0 += &format!("\\{name}");
    }

    fn end_line(&mut self) {
        if !self.0.is_empty() && !self.0.ends_with('\n') {
            self.0.push('\n');
        }
    }

    fn font(&mut self, font: FontId) {
        self.escaped(FONT_NAMES[usize::from(font.0)]);
    }

    fn tokens(&mut self, _: &TokenText) {}
}

fn nodes<'a>(lines: impl Iterator<Item = &'a str>) -> Vec<Node> {
    let mut list = Vec::new();
    for line in lines {
        match (line.split_at(1), list.last_mut()) {
            ((".", inner), Some(Node::Discretionary(last, _))) => Arc::make_mut(last).pre_break.push(node(inner)),
            (("|", inner), Some(Node::Discretionary(last, _))) => Arc::make_mut(last).post_break.push(node(inner)),
            _ => list.push(node(line)),
        }
    }
    settle_boundaries(&mut list);
    list
}

/// A ligature of no letters shows one bar for either boundary. It is the left one if letters of its font follow.
fn settle_boundaries(list: &mut [Node]) {
    let mut letters_follow = false;
    for node in list.iter_mut().rev() {
        match node {
            Node::Ligature(ligature) if ligature.originals.is_empty() => {
                let ligature = Arc::make_mut(ligature);
                if ligature.left_boundary {
                    (ligature.left_boundary, ligature.right_boundary) = (letters_follow, !letters_follow);
                }
            }
            Node::Kern(kern) if kern.kind == KernKind::Implicit => {}
            Node::Discretionary(discretionary, _) => {
                let Discretionary { pre_break, post_break, .. } = Arc::make_mut(discretionary);
                settle_boundaries(pre_break);
                settle_boundaries(post_break);
                letters_follow = false;
            }
            _ => letters_follow = node.as_char().is_some_and(|found| found.font == ODD),
        }
    }
}

fn node(line: &str) -> Node {
    let (name, rest) = line[1..].split_at(line[1..].bytes().take_while(u8::is_ascii_alphabetic).count());
    let (span, last) = (Span::NONE, rest.rsplit([' ', 'x']).next().unwrap());
    let numbers: Vec<u8> = rest.split(|c: char| !c.is_ascii_digit()).filter_map(|digits| digits.parse().ok()).collect();
    match name {
        "glue" => Node::glue(glue(rest), GlueOrigin::Explicit, span),
        "kern" => Node::kern(length(last), if rest == last { KernKind::Implicit } else { KernKind::Explicit }, span),
        "penalty" => Node::penalty(last.parse().unwrap(), span),
        "mathon" => Node::Math(MathSwitch { kind: MathKind::On, width: length(last), span }),
        "mathoff" => Node::Math(MathSwitch { kind: MathKind::Off, width: length(last), span }),
        "rule" => Node::Rule(Rule { width: length(last), height: Rule::RUNNING, depth: Rule::RUNNING, span }),
        "discretionary" => Node::Discretionary(
            Arc::new(Discretionary { replace_count: last.parse().unwrap_or(0), ..Default::default() }),
            span,
        ),
        "setlanguage" => {
            let kind = WhatsitKind::Language { number: numbers[0], left_min: numbers[1], right_min: numbers[2] };
            Node::Whatsit(Arc::new(Whatsit { kind, span }))
        }
        _ => character(FontId(FONT_NAMES.iter().position(|&font| font == name).expect(line) as u16), &rest[1..]),
    }
}

fn character(font: FontId, text: &str) -> Node {
    let code = text.strip_prefix("^^").map_or(text.as_bytes()[0], |shifted| shifted.as_bytes()[0] - 64);
    let char = Char { font, code, span: Span::NONE };
    let Some((_, typed)) = text.split_once(" (ligature ") else { return Node::Char(char) };
    let typed = typed.strip_suffix(')').unwrap();
    let (left_boundary, right_boundary) = (typed.starts_with('|'), typed.ends_with('|'));
    Node::Ligature(Arc::new(Ligature { char, originals: typed.replace('|', "").into(), left_boundary, right_boundary }))
}

fn length(text: &str) -> Scaled {
    Scaled::round(text.trim_end_matches(char::is_alphabetic).parse::<f64>().unwrap() * 65536.0)
}

fn glue(text: &str) -> GlueSpec {
    let words: Vec<_> = text.split_whitespace().collect();
    let mut spec = GlueSpec::fixed(length(words[0]));
    for part in words[1..].chunks(2) {
        let amount = (length(part[1]), GlueOrder::ALL[part[1].matches('l').count()]);
        match part[0] {
            "plus" => (spec.stretch, spec.stretch_order) = amount,
            _ => (spec.shrink, spec.shrink_order) = amount,
        }
    }
    spec
}
