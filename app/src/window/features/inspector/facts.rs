//! What there is to say about an item, in words.

use quoin_boxes::{Axis, BoxNode, GlueOrder, GlueOrigin, GlueSign, GlueSpec, KernKind, Node, Penalty, Scaled};
use quoin_live::tree::{BoxRole, Item, ItemKind};

use super::settings::Unit;

/// What `\badness` gives for an overfull box.
pub const OVERFULL: i32 = 1_000_000;
const PREVIEW_CHARACTERS: usize = 64;

pub type Fact = (&'static str, String);

/// What it is to a reader, or else its kind.
pub fn name(item: Item) -> &'static str {
    item.role().map_or(item.kind().name(), BoxRole::name)
}

/// What a row says after the item's name.
pub fn summary(item: Item, unit: Unit) -> String {
    match item.node() {
        Node::Box(_) if matches!(item.role(), Some(BoxRole::Page | BoxRole::Body)) => dimensions(item, unit),
        Node::Box(found) if found.axis == Axis::Vertical && item.role().is_none() => dimensions(item, unit),
        Node::Box(_) => Some(item.reading(PREVIEW_CHARACTERS))
            .filter(|text| !text.is_empty())
            .unwrap_or_else(|| dimensions(item, unit)),
        node if node.is_text() => item.reading(PREVIEW_CHARACTERS),
        Node::Rule(_) => dimensions(item, unit),
        node if node.figure_extent().is_some() => dimensions(item, unit),
        Node::Glue(glue) => {
            let parameter = glue.origin.name().map_or_else(String::new, |name| format!(" \\{name}"));
            unit.brief(item.length().unwrap_or(glue.spec.width)) + &parameter
        }
        Node::Leaders(leaders) => unit.brief(item.length().unwrap_or(leaders.spec.width)),
        Node::Kern(kern) => unit.brief(kern.width),
        Node::Penalty(penalty) => penalty.value.to_string(),
        Node::Math(switch) => switch.kind.name().trim_start_matches("math").to_owned(),
        _ => {
            let line: String = item.describe().chars().take(4 * PREVIEW_CHARACTERS).collect();
            line.strip_prefix(&format!("\\{}", item.kind().name())).unwrap_or(&line).trim().to_owned()
        }
    }
}

/// Its width by its height and depth together, or the length of a space.
pub fn dimensions(item: Item, unit: Unit) -> String {
    let [width, height, depth] = item.size();
    item.length()
        .map_or_else(|| format!("{} × {}", unit.brief(width), unit.brief(height + depth)), |set| unit.brief(set))
}

/// `is_shipped` says whether the item's tree is that of a page.
pub fn facts(item: Item, unit: Unit, is_shipped: bool) -> Vec<Fact> {
    let sizes = || ["Width", "Height", "Depth"].into_iter().zip(item.size().map(|length| unit.exact(length)));
    let mut facts: Vec<Fact> = match item.node() {
        Node::Box(found) => sizes().chain(of_box(found, unit)).collect(),
        node if node.is_text() => of_text(item, unit).into_iter().chain(sizes()).collect(),
        Node::Rule(_) => sizes().collect(),
        node if node.figure_extent().is_some() => sizes().collect(),
        Node::Glue(glue) => of_glue(item, &glue.spec, unit).into_iter().chain([("From", maker(glue.origin))]).collect(),
        Node::Leaders(leaders) => of_glue(item, &leaders.spec, unit),
        Node::Kern(kern) => vec![("Size", unit.exact(kern.width)), ("From", kern_maker(kern.kind).to_owned())],
        Node::Penalty(penalty) => {
            vec![("Penalty", penalty.value.to_string()), ("Effect", effect(penalty.value).to_owned())]
        }
        Node::Math(switch) => vec![("Surround", unit.exact(switch.width))],
        Node::Discretionary(both, _) => {
            let counts = [both.pre_break.len(), both.post_break.len(), both.replace_count.into()];
            let nodes = |count| if count == 1 { "1 node".to_owned() } else { format!("{count} nodes") };
            ["Pre-break", "Post-break", "Replaces"].into_iter().zip(counts.map(nodes)).collect()
        }
        _ => vec![("Content", summary(item, unit))],
    };
    if item.expansion() != 0 {
        let change: &str = if item.expansion() > 0 { "widened" } else { "narrowed" };
        facts.push(("Font expansion", format!("{change} by {}%", f64::from(item.expansion().unsigned_abs()) / 10.0)));
    }
    let origin = item.origin_pt().filter(|_| is_shipped);
    let position = origin.map(|[x, y]| format!("{} across, {} down", unit.rounded(x, 2), unit.rounded(y, 2)));
    let position: Option<String> = position.map(|it: String| if item.is_hidden() { it + ", not shown" } else { it });
    facts.push(("Position", position.unwrap_or_else(|| "not on the page".to_owned())));
    facts.extend(item.role().map(|_| ("Kind", item.kind().name().to_owned())));
    facts
}

fn of_box(found: &BoxNode, unit: Unit) -> Vec<Fact> {
    let ratio = format!("{:.3}{}", found.glue.ratio, found.glue.order.unit(""));
    let setting = match found.glue.sign {
        GlueSign::Natural => "not changed".to_owned(),
        GlueSign::Stretching => format!("stretched by {ratio}"),
        GlueSign::Shrinking => format!("shrunk by {ratio}"),
    };
    vec![
        ("Shift", unit.exact(found.shift)),
        ("Natural size", unit.exact(found.natural)),
        ("Glue", setting),
        ("Badness", if found.badness >= OVERFULL { "overfull".to_owned() } else { found.badness.to_string() }),
    ]
}

fn of_text(item: Item, unit: Unit) -> Vec<Fact> {
    let text = item.reading(PREVIEW_CHARACTERS);
    let mut facts = match item.node().as_char().filter(|_| item.kind() != ItemKind::Word) {
        Some(found) => vec![("Character", format!("{text}, code {0} (\"{0:02X})", found.code))],
        None => vec![("Text", text)],
    };
    match item.node() {
        Node::NativeWord(word) => facts.push(("Glyphs", word.shaped.glyphs.len().to_string())),
        Node::NativeGlyph(glyph) => facts.push(("Glyph", format!("number {}", glyph.glyph))),
        _ => {}
    }
    let Some(font) = item.font() else { return facts };
    let [whole, identifier] = [font.metrics.name(), &font.identifier].map(String::from_utf8_lossy);
    // A file's name is in brackets, and may have a colon too.
    let name_end: usize = whole.rfind(']').map(|at: usize| at + 1).or_else(|| whole.find(':')).unwrap_or(whole.len());
    let (name, features): (&str, &str) = whole.split_at(name_end);
    facts.push(("Font", format!("{name} at {}, \\{identifier}", unit.brief(font.metrics.size()))));
    let features: String = features.trim_matches([':', ';']).replace(';', ", ");
    facts.extend((!features.is_empty()).then_some(("Features", features)));
    facts.extend(font.metrics.native().map(|native| ("File", native.face().path.clone())));
    facts
}

fn of_glue(item: Item, spec: &GlueSpec, unit: Unit) -> Vec<Fact> {
    let flexible = |amount: Scaled, order: GlueOrder| match order {
        GlueOrder::Finite => unit.exact(amount),
        infinite => format!("{amount}{}", infinite.unit("")),
    };
    let set = item.length().map(|set| match set.cmp(&spec.width) {
        std::cmp::Ordering::Equal => unit.exact(set),
        std::cmp::Ordering::Greater => format!("{}, stretched by {}", unit.exact(set), unit.brief(set - spec.width)),
        std::cmp::Ordering::Less => format!("{}, shrunk by {}", unit.exact(set), unit.brief(spec.width - set)),
    });
    let specified = [
        ("Natural size", unit.exact(spec.width)),
        ("Plus", flexible(spec.stretch, spec.stretch_order)),
        ("Minus", flexible(spec.shrink, spec.shrink_order)),
    ];
    set.map(|set| ("Set to", set)).into_iter().chain(specified).collect()
}

fn maker(origin: GlueOrigin) -> String {
    match origin.name() {
        Some(name) => format!("\\{name}"),
        None if origin == GlueOrigin::Letter => "the glue between letters".to_owned(),
        None if origin == GlueOrigin::Space => "a space between words".to_owned(),
        None => "\\hskip, \\vskip or the like".to_owned(),
    }
}

fn kern_maker(kind: KernKind) -> &'static str {
    match kind {
        KernKind::Implicit => "the font, or a formula’s layout",
        KernKind::Accent => "placing an accent",
        _ => "\\kern, \\mkern or \\/",
    }
}

fn effect(penalty: i32) -> &'static str {
    match penalty {
        Penalty::INFINITE.. => "forbids a break",
        1.. => "discourages a break",
        0 => "allows a break",
        _ if penalty > -Penalty::INFINITE => "invites a break",
        _ => "forces a break",
    }
}
