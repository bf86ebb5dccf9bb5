//! `\showlists` (TeX §218-219).

use crate::linebreak::Language;
use crate::lists::{List, Mode};
use crate::machine::Tex;
use crate::math::{self, Item};
use crate::page;
use crate::print::{self, say, say_line};

/// Prints the lists being built, innermost first.
pub(crate) fn show_lists(tex: &mut Tex) {
    let lists = tex.lists.clone();
    tex.trace(true, |tex| {
        tex.out.start_line();
        tex.out.end_line();
        for depth in (0..=lists.enclosing.len()).rev() {
            show(tex, lists.enclosing.get(depth).unwrap_or(&lists.current), depth == 0);
        }
    });
}

fn show(tex: &mut Tex, list: &List, is_outermost: bool) {
    let line = tex.line_number(list.line);
    say_line!(tex, "### ", list.mode.name(), " entered at line ", line);
    let Language { number, left_min, right_min } = list.first_language;
    if list.mode == Mode::Horizontal && (number, left_min, right_min) != (0, 2, 3) {
        say!(tex, format!(" (language{number}:hyphenmin{left_min},{right_min})"));
    }
    if list.is_output {
        say!(tex, " (\\output routine)");
    }
    if is_outermost {
        page::show(tex);
        if !list.is_empty() {
            say_line!(tex, "### recent contributions:");
        }
    }
    if list.mode.is_math() {
        return show_math(tex, list);
    }
    print::show_box(tex, &list.nodes);
    if list.mode.is_vertical() {
        return show_vertical_state(tex, list);
    }
    say_line!(tex, "spacefactor ", list.space_factor);
    if list.mode == Mode::Horizontal && list.language > 0 {
        say!(tex, ", current language ", i32::from(list.language));
    }
}

fn show_vertical_state(tex: &mut Tex, list: &List) {
    if list.prev_depth <= crate::lists::ignored_depth(&tex.env) {
        say_line!(tex, "prevdepth ignored");
    } else {
        say_line!(tex, "prevdepth ", list.prev_depth);
    }
    if list.lines != 0 {
        say!(tex, ", prevgraf ", list.lines, if list.lines == 1 { " line" } else { " lines" });
    }
}

fn show_math(tex: &mut Tex, list: &List) {
    print::show_list(tex, |outline| math::show_list(outline, &list.items));
    if let Some(fraction) = &list.fraction {
        say!(tex, "this will begin denominator of:");
        print::show_list(tex, |outline| math::show_list(outline, &[Item::Fraction(fraction.clone())]));
    }
}
