//! Cures that change a size that the author has given: a figure's width, a minipage's, a column's.

use std::ops::Range;

use quoin_boxes::{BoxNode, Scaled};

use super::{BadLine, side_by_side::Thing, table};
use crate::{
    Adviser, Cure, Diagnosis, Edit, Tier, add_package, has_package,
    nodes::{self, points},
    paragraph::TABLES,
    site::{Construct, Site, capitalised},
    syntax::Piece,
};

/// Their first argument is a width.
const HAVE_A_WIDTH: [&str; 9] =
    ["minipage", "subfigure", "subtable", "parbox", "rule", "resizebox", "tabular*", "tabularx", "tabulary"];
const FRAMES: [&str; 4] = ["fbox", "framebox", "colorbox", "fcolorbox"];
/// What a frame or a caption may add to a box, beyond the size that was given.
const FRAME: Scaled = Scaled(8 << 16);
const CAPTION: Scaled = Scaled(40 << 16);
/// Text that is scaled further than this is hard to read.
const LEAST_SCALE: f64 = 0.5;

/// A length such as `0.8\textwidth` or `12cm`, cut into its number and the rest.
pub(super) fn factor_and_unit(length: &str) -> Option<(f64, &str)> {
    let length: &str = length.trim();
    let (number, unit): (&str, &str) =
        length.split_at(length.find(|it: char| !it.is_ascii_digit() && it != '.').unwrap_or(length.len()));
    let is_simple: bool = unit.trim_start().trim_start_matches('\\').chars().all(|it: char| it.is_ascii_alphabetic());
    Some((if number.is_empty() { 1.0 } else { number.parse().ok()? }, unit.trim_start()))
        .filter(|_| is_simple && !length.is_empty())
}

/// With two or three figures, and rounded away from what it was.
pub(super) fn scaled(length: &str, ratio: f64) -> Option<String> {
    let (factor, unit): (f64, &str) = factor_and_unit(length).filter(|_| ratio > 0.0)?;
    let steps: f64 =
        [(30.0, 1.0), (10.0, 10.0)].iter().find(|(least, _)| factor * ratio >= *least).map_or(100.0, |it| it.1);
    let exact: f64 = factor * ratio * steps;
    Some(format!("{}{unit}", if ratio < 1.0 { exact.floor() } else { exact.ceil() } / steps))
}

/// The value of a key in a list of options.
fn value(site: &Site, options: Option<Range<usize>>, key: &str) -> Option<Range<usize>> {
    let settings: Vec<Range<usize>> =
        site.syntax.split(options?, |piece: &Piece| matches!(piece, Piece::Byte(_, b',')));
    settings.into_iter().find_map(|setting: Range<usize>| {
        let equals: usize = setting.clone().find(|&at: &usize| site.text[at] == b'=')?;
        (site.slice(setting.start..equals).trim() == key).then(|| site.syntax.trimmed(equals + 1..setting.end))
    })
}

/// Where its width is given, or that of the first thing inside a frame.
fn given_width<'a>(site: &Site<'a>, construct: &Construct<'a>) -> Option<Range<usize>> {
    match construct.name {
        "includegraphics" | "tcolorbox" => value(site, construct.options(), "width"),
        name if HAVE_A_WIDTH.contains(&name) => construct.argument(0),
        name if FRAMES.contains(&name) || name == "subfloat" => {
            let inside: Vec<Construct> = site.constructs_in(
                &construct.arguments.last()?.inside,
                &[&HAVE_A_WIDTH[..], &["includegraphics"]].concat(),
            );
            given_width(site, inside.first()?)
        }
        _ => None,
    }
}

/// The edits that make a figure or a box smaller by a ratio.
fn shrunk(site: &Site, construct: &Construct, ratio: f64) -> Option<Vec<Edit>> {
    let is_figure: bool = construct.name == "includegraphics";
    let others = ["height", "scale"]
        .into_iter()
        .filter_map(|key: &str| value(site, construct.options().filter(|_| is_figure), key));
    let lengths: Vec<Range<usize>> = given_width(site, construct).into_iter().chain(others).collect();
    if lengths.is_empty() {
        return is_figure.then_some(vec![with_option(site, construct, &format!("scale={}", scaled("1", ratio)?))]);
    }
    lengths
        .into_iter()
        .map(|length: Range<usize>| Some(site.replace(length.clone(), scaled(&site.slice(length), ratio)?)))
        .collect()
}

fn with_option(site: &Site, figure: &Construct, option: &str) -> Edit {
    match figure.options() {
        Some(options) => site.insert(options.end, format!(", {option}")),
        None => site.insert(figure.name_end, format!("[{option}]")),
    }
}

/// `base` are the edits that take away the indent and the spaces, and `over` is what is too much even then.
pub(super) fn explain(
    line: &BadLine,
    things: &[Thing],
    [room, over]: [Scaled; 2],
    base: &[Edit],
    diagnosis: &mut Diagnosis,
) {
    let (adviser, site): (&Adviser, &Site) = (line.adviser, &things[0].site);
    let cure = |advice: &str, text: &str, edits: Vec<Edit>| Cure::new(advice, text, [base, &edits].concat());
    let widths: Vec<Range<usize>> = things.iter().filter_map(|it: &Thing| given_width(site, &it.construct)).collect();
    let mut cures: Vec<Cure> = Vec::new();
    if let Some(text_width) = mistaken_text_width(things, &widths, room) {
        let own: String = if let [only] = things {
            format!("{} is", capitalised(&only.construct.title(site)))
        } else {
            "The boxes are".into()
        };
        let (text_width, room): (String, String) = (points(text_width), points(room));
        diagnosis.cause = Some(format!(
            "{own} sized by \\textwidth, which is {text_width}. But a line here is only {room} wide, and that is \\linewidth."
        ));
        let edit = |width: &Range<usize>| {
            site.replace(width.clone(), site.slice(width.clone()).replace("\\textwidth", "\\linewidth"))
        };
        cures.push(cure("Size it by \\linewidth.", "\\linewidth", widths.iter().map(edit).collect()));
    } else if let [only] = things
        && only.content.width > room
    {
        if FRAMES.contains(&only.construct.name) && !widths.is_empty() && over < FRAME * 2 {
            diagnosis.cause = diagnosis
                .cause
                .take()
                .map(|it: String| format!("{it} Its frame adds {} to what is inside.", points(over)));
        }
        cures.extend(
            as_wide_as_line(only, widths.first())
                .map(|(length, edit)| cure("Make it as wide as the line.", length, vec![edit])),
        );
    }
    let own_width = |it: &Thing| it.content.width - FRAME * i32::from(FRAMES.contains(&it.construct.name));
    let ratio: f64 = 1.0 - over.to_points() / things.iter().map(|it: &Thing| own_width(it).to_points()).sum::<f64>();
    adviser.offer(diagnosis, Tier::Cause, || {
        let edits: Option<Vec<Vec<Edit>>> =
            things.iter().map(|it: &Thing| shrunk(site, &it.construct, ratio)).collect();
        let advice: &str = if things.len() > 1 { "Make them narrower." } else { "Make it narrower." };
        cures.into_iter().chain(edits.map(|edits: Vec<Vec<Edit>>| cure(advice, &edits[0][0].text, edits.concat())))
    });
    if widths.is_empty()
        && ratio > LEAST_SCALE
        && things.iter().any(|it: &Thing| it.construct.name != "includegraphics")
    {
        let whole: Range<usize> = things[0].construct.whole.start..things[things.len() - 1].construct.whole.end;
        adviser.offer(diagnosis, Tier::LastResort, || {
            let edits: Vec<Edit> =
                [site.wrap(&whole, "\\resizebox{\\linewidth}{!}{", "}"), graphics_package(adviser)].concat();
            [cure(
                &format!("Scale it to the line, which is {:.0}% of its size.", ratio * 100.0),
                "\\resizebox{\\linewidth}{!}",
                edits,
            )]
        });
    }
}

/// The length for that, and the edit. `None` for a figure that would be distorted.
fn as_wide_as_line(thing: &Thing, width: Option<&Range<usize>>) -> Option<(&'static str, Edit)> {
    let (site, construct): (&Site, &Construct) = (&thing.site, &thing.construct);
    let length: &str = if FRAMES.contains(&construct.name) {
        "\\dimexpr\\linewidth-2\\fboxsep-2\\fboxrule\\relax"
    } else {
        "\\linewidth"
    };
    let of_figure = || (construct.name == "includegraphics").then(|| with_option(site, construct, "width=\\linewidth"));
    let edit: Edit = width.map(|width: &Range<usize>| site.replace(width.clone(), length)).or_else(of_figure)?;
    ["height", "scale", "angle"]
        .iter()
        .all(|key: &&str| value(site, construct.options(), key).is_none())
        .then_some((length, edit))
}

/// For a word or an address that is wider than a whole line, and cannot be helped otherwise.
pub(super) fn offer_scaled_word(
    line: &BadLine,
    site: &Site,
    word: &Range<usize>,
    width: Scaled,
    diagnosis: &mut Diagnosis,
) {
    let ratio: f64 = line.subject.width.to_points() / width.to_points();
    let is_tight = |it: &Construct| !it.is_environment && it.arguments.len() == 1 && it.whole.len() < word.len() + 24;
    let around: Vec<Range<usize>> =
        site.constructs().into_iter().take_while(is_tight).map(|it: Construct| it.whole).collect();
    let scaled = |bytes: Range<usize>| {
        let edits: Vec<Edit> =
            [site.wrap(&bytes, "\\resizebox{\\linewidth}{!}{", "}"), graphics_package(line.adviser)].concat();
        Cure::new(
            format!("Scale it to the line, which is {:.0}% of its size.", ratio * 100.0),
            "\\resizebox{\\linewidth}{!}",
            edits,
        )
    };
    let places = around.into_iter().take(1).chain([word.clone()]).filter(|_| ratio > LEAST_SCALE);
    line.adviser.offer(diagnosis, Tier::LastResort, || places.map(scaled));
}

/// The edit that loads graphicx, unless it is loaded.
pub(super) fn graphics_package(adviser: &Adviser) -> Vec<Edit> {
    Vec::from_iter(add_package(adviser.sources, "graphicx", "").filter(|_| !has_package(adviser.sources, "graphics")))
}

/// The value of `\textwidth`, if boxes are sized by it in a line that is clearly narrower.
fn mistaken_text_width(things: &[Thing], widths: &[Range<usize>], room: Scaled) -> Option<Scaled> {
    let length = things[0].site.slice(widths.first().filter(|_| widths.len() == things.len())?.clone());
    let (factor, _) =
        factor_and_unit(&length).filter(|(factor, unit)| *unit == "\\textwidth" && (0.01..=1.0).contains(factor))?;
    let text_width: Scaled = Scaled::round(f64::from(things[0].content.width.0) / factor);
    let slack: Scaled = if FRAMES.contains(&things[0].construct.name) { FRAME * 3 } else { Scaled::POINT };
    (text_width > room + slack).then_some(text_width)
}

/// For a word that is wider than the node of a drawing, or the column of a table, that it is in.
pub(super) fn offer_wider_container(line: &BadLine, site: &Site, tier: Tier, diagnosis: &mut Diagnosis) {
    line.adviser.offer(diagnosis, tier, || {
        let node =
            site.syntax.commands_in(site.line().start.saturating_sub(200)..site.at).rfind(|it| it.name == "node");
        let of_node = || {
            value(
                site,
                node.filter(|_| site.environment(|name| name == "tikzpicture").is_some())?.options(),
                "text width",
            )
        };
        let given = |it: Construct| {
            it.argument(usize::from(it.name == "multirow"))
                .filter(|_| ["minipage", "parbox", "multirow"].contains(&it.name))
        };
        let of_box =
            || site.constructs().into_iter().take_while(|it: &Construct| !TABLES.contains(&it.name)).find_map(given);
        let found = of_node()
            .map(|it| (it, "node"))
            .or_else(|| Some((of_box()?, "box")))
            .or_else(|| Some((table::column_width_at(site)?, "column")));
        let (width, name): (Range<usize>, &str) = found?;
        let wider: String = scaled(
            &site.slice(width.clone()),
            1.0 + line.excess.to_points() / line.subject.width.to_points().max(1.0),
        )?;
        Some(Cure::new(format!("Make the {name} wide enough."), &wider, vec![site.replace(width, &wider)]))
    });
}

/// The cure that takes some height from a box, by scaling the figures or the drawing in its source.
pub(crate) fn lower_figure(site: &Site, source: &Range<usize>, content: &BoxNode, excess: Scaled) -> Option<Cure> {
    let height: Scaled = nodes::total_height(content);
    let ratio: f64 = 1.0 - excess.to_points() / (height - CAPTION).max(height.half()).to_points();
    let advice = |name: &str| format!("Make the {name} {:.0}% of its size.", (ratio * 100.0).floor());
    let figures: Vec<Construct> = site.constructs_in(source, &["includegraphics"]);
    if figures.is_empty() {
        let (drawing, factor): (Construct, String) =
            (site.constructs_in(source, &["tikzpicture"]).pop()?, scaled("1", ratio)?);
        let edits: Vec<Edit> = site.wrap(&drawing.whole, format!("\\scalebox{{{factor}}}{{"), "}");
        return (ratio > LEAST_SCALE).then(|| Cure::new(advice("drawing"), format!("\\scalebox{{{factor}}}"), edits));
    }
    let edits: Vec<Edit> =
        figures.iter().map(|figure: &Construct| shrunk(site, figure, ratio)).collect::<Option<Vec<_>>>()?.concat();
    (ratio > LEAST_SCALE / 2.0).then(|| Cure::new(advice("figure"), edits[0].text.clone(), edits))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_length_is_rounded_so_that_it_changes_enough() {
        let lengths =
            [("0.5\\textwidth", 0.987), ("\\linewidth", 0.9), ("12cm", 0.951), (" 1.5 cm", 1.301), ("400pt", 0.8615)];
        let expected = ["0.49\\textwidth", "0.9\\linewidth", "11.4cm", "1.96cm", "344pt"];
        assert_eq!(lengths.map(|(length, ratio)| scaled(length, ratio).unwrap()), expected);
        assert_eq!(scaled("\\linewidth-2em", 0.5), None);
    }
}
