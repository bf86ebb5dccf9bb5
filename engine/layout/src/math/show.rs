//! Math lists in the notation of `\showlists` (TeX §690-698).

use quoin_boxes::Node;
use quoin_boxes::outline::{Outline, Sink};

use super::{AccentStyle, Atom, AtomKind, Delimiter, Field, Fraction, Item, Limits, MathChar, Side};

/// Prints a math list as `\showlists` does.
pub fn show_list<S: Sink + ?Sized>(outline: &mut Outline<'_, S>, items: &[Item]) {
    outline.items(items, show_item);
}

fn show_item<S: Sink + ?Sized>(outline: &mut Outline<'_, S>, item: &Item) {
    match item {
        Item::Node(node) => outline.node(node),
        Item::Atom(atom) => show_atom(outline, atom),
        Item::Fraction(fraction) => show_fraction(outline, fraction),
        Item::Style(style) => {
            outline.sink.escaped(["displaystyle", "textstyle", "scriptstyle", "scriptscriptstyle"][*style as usize]);
        }
        Item::Choice(lists) => {
            outline.sink.escaped("mathchoice");
            for (marker, list) in "DTSs".chars().zip(lists.iter()) {
                outline.inside(marker, |outline| show_list(outline, list));
            }
        }
        Item::Boundary { side, delimiter, .. } => {
            outline.sink.escaped(match side {
                Side::Left => "left",
                Side::Middle => "middle",
                Side::Right => "right",
            });
            show_delimiter(outline.sink, *delimiter);
        }
    }
}

fn show_atom<S: Sink + ?Sized>(outline: &mut Outline<'_, S>, atom: &Atom) {
    outline.sink.escaped(match atom.kind {
        AtomKind::Ord => "mathord",
        AtomKind::Op(_) => "mathop",
        AtomKind::Bin => "mathbin",
        AtomKind::Rel => "mathrel",
        AtomKind::Open => "mathopen",
        AtomKind::Close => "mathclose",
        AtomKind::Punct => "mathpunct",
        AtomKind::Inner => "mathinner",
        AtomKind::Radical(_) => "radical",
        AtomKind::Under => "underline",
        AtomKind::Over => "overline",
        AtomKind::Accent(..) => "accent",
        AtomKind::VCenter => "vcenter",
    });
    match atom.kind {
        AtomKind::Op(Limits::Always) => outline.sink.escaped("limits"),
        AtomKind::Op(Limits::Never) => outline.sink.escaped("nolimits"),
        AtomKind::Radical(sign) => show_delimiter(outline.sink, sign),
        AtomKind::Accent(accent, style) => {
            show_char(outline.sink, accent);
            // XeTeX keeps an accent's keywords where an operator has its limits, and shows them as those.
            if style != AccentStyle::default() {
                outline.sink.escaped(if style.is_bottom { "nolimits" } else { "limits" });
            }
        }
        _ => {}
    }
    for (marker, field) in [('.', &atom.nucleus), ('^', &atom.superscript), ('_', &atom.subscript)] {
        match field {
            Field::Empty => {}
            Field::Char(char) => nested(outline, marker, |outline| {
                outline.start_line();
                show_char(outline.sink, *char);
            }),
            Field::Box(inner) => nested(outline, marker, |outline| outline.list(&[Node::Box(inner.clone())])),
            Field::List(items) => show_group(outline, marker, items),
        }
    }
}

fn show_fraction<S: Sink + ?Sized>(outline: &mut Outline<'_, S>, fraction: &Fraction) {
    outline.sink.escaped("fraction, thickness ");
    outline.sink.text(&fraction.thickness.map_or_else(|| "= default".to_owned(), |thickness| thickness.to_string()));
    for (label, delimiter) in [(", left-delimiter ", fraction.left), (", right-delimiter ", fraction.right)] {
        if delimiter != Delimiter::default() {
            outline.sink.text(label);
            show_delimiter(outline.sink, delimiter);
        }
    }
    show_group(outline, '\\', &fraction.numerator);
    if let Some(denominator) = &fraction.denominator {
        show_group(outline, '/', denominator);
    }
}

fn show_group<S: Sink + ?Sized>(outline: &mut Outline<'_, S>, marker: char, items: &[Item]) {
    nested(outline, marker, |outline| {
        if items.is_empty() {
            outline.start_line();
            outline.sink.text("{}");
        }
        show_list(outline, items);
    });
}

fn nested<S: Sink + ?Sized>(outline: &mut Outline<'_, S>, marker: char, show: impl FnOnce(&mut Outline<'_, S>)) {
    if outline.can_go_deeper() { outline.inside(marker, show) } else { outline.sink.text(" []") }
}

fn show_char<S: Sink + ?Sized>(sink: &mut S, char: MathChar) {
    sink.escaped("fam");
    sink.text(&format!("{} ", char.family));
    match u8::try_from(char.code) {
        Ok(code) => sink.character(code),
        Err(_) => sink.unicode_character(char.code),
    }
}

fn show_delimiter<S: Sink + ?Sized>(sink: &mut S, delimiter: Delimiter) {
    let number = |char: MathChar| (i32::from(char.family) << 8) + char.code as i32;
    // XeTeX's wider families and codes overflow this.
    let both: i32 = (number(delimiter.small) << 12).wrapping_add(number(delimiter.large));
    sink.text(&if both < 0 { both.to_string() } else { format!("\"{both:X}") });
}
