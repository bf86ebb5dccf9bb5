//! `\showlists` (TeX §218-219).

use quoin_boxes::Node;
use quoin_layout::hyphenation::Language;
use quoin_layout::math;
use quoin_layout::math::Item;

use crate::control::build::room_for;
use crate::lists::{List, Mode, PageContents};
use crate::print::{Print, say, say_line};
use crate::scan::Scanner;
use crate::show::Esc;

/// Prints the lists being built, innermost first.
pub(super) fn show_lists(scanner: &mut Scanner) {
    let lists = scanner.lists.clone();
    scanner.trace(true, |scanner| {
        scanner.job.out.start_line();
        scanner.job.out.end_line();
        for depth in (0..=lists.enclosing.len()).rev() {
            show(scanner, lists.enclosing.get(depth).unwrap_or(&lists.current), depth == 0);
        }
    });
}

fn show(scanner: &mut Scanner, list: &List, is_outermost: bool) {
    let line = scanner.line_number(list.line);
    say_line!(scanner, "### ", list.mode.name(), " entered at line ", line);
    let Language { number, left_min, right_min } = list.first_language;
    if list.mode == Mode::Horizontal && (number, left_min, right_min) != (0, 2, 3) {
        say!(scanner, format!(" (language{number}:hyphenmin{left_min},{right_min})"));
    }
    if list.is_output {
        say!(scanner, " (\\output routine)");
    }
    if is_outermost {
        show_page(scanner);
        if !list.is_empty() {
            say_line!(scanner, "### recent contributions:");
        }
    }
    if list.mode.is_math() {
        return show_math(scanner, list);
    }
    scanner.printer().show_box(&list.nodes);
    if list.mode.is_vertical() {
        return show_vertical_state(scanner, list);
    }
    say_line!(scanner, "spacefactor ", list.space_factor);
    if list.mode == Mode::Horizontal && list.language > 0 {
        say!(scanner, ", current language ", i32::from(list.language));
    }
}

fn show_vertical_state(scanner: &mut Scanner, list: &List) {
    if list.prev_depth <= scanner.env.ignored_depth() {
        say_line!(scanner, "prevdepth ignored");
    } else {
        say_line!(scanner, "prevdepth ", list.prev_depth);
    }
    if list.lines != 0 {
        say!(scanner, ", prevgraf ", list.lines, if list.lines == 1 { " line" } else { " lines" });
    }
}

fn show_math(scanner: &mut Scanner, list: &List) {
    scanner.printer().show_list(|outline| math::show_list(outline, &list.items));
    if let Some(fraction) = &list.fraction {
        say!(scanner, "this will begin denominator of:");
        scanner.printer().show_list(|outline| math::show_list(outline, &[Item::Fraction(fraction.clone())]));
    }
}

fn show_inserts(scanner: &mut Scanner) {
    for class in scanner.lists.page.classes.clone() {
        scanner.job.out.end_line();
        say!(
            scanner,
            Esc("insert"),
            i32::from(class.number),
            " adds ",
            room_for(scanner.env, class.number, class.size)
        );
        if let (Some(_), Some(last)) = (class.split_at, class.last) {
            let is_member = |node: &&Node| matches!(node, Node::Insert(insert) if insert.class == class.number);
            let count = scanner.lists.page.nodes.iter().take(last + 1).filter(is_member).count();
            say!(scanner, ", #", count as i32, " might split");
        }
    }
}

/// The current page's part of `\showlists`.
fn show_page(scanner: &mut Scanner) {
    if scanner.lists.page.nodes.is_empty() {
        return;
    }
    say_line!(scanner, "### current page:");
    if scanner.lists.page.is_output_active {
        say!(scanner, " (held over for next output)");
    }
    let nodes = scanner.lists.page.nodes.clone();
    scanner.printer().show_box(&nodes);
    if scanner.lists.page.contents != PageContents::Nothing {
        say_line!(scanner, "total height ", scanner.lists.page.height);
        say_line!(scanner, " goal height ", scanner.lists.page.goal);
        show_inserts(scanner);
    }
}
