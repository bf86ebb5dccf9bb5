//! Shows as much of Markdown as the manual uses.

use eframe::egui::{Align, Frame, Label, Layout, Margin, Response, RichText, Ui, style::ScrollAnimation, vec2};
use pulldown_cmark::{Event, HeadingLevel, Options, Parser, Tag, TagEnd};

use crate::window::widgets::theme::{Palette, RADIUS};

const LINE_HEIGHT: f32 = 21.0;
const INDENT: f32 = 22.0;
/// Between a table's columns, and at the right for the scroll bar.
const GUTTER: f32 = 14.0;

#[derive(Clone, Default)]
struct Span {
    text: String,
    is_code: bool,
    is_strong: bool,
    link: Option<String>,
}

enum Block {
    Heading(HeadingLevel, String),
    /// With the bullet or number of a list's item.
    Paragraph(Option<String>, Vec<Span>),
    Code(String),
    /// The cells of each row.
    Table(Vec<Vec<Vec<Span>>>),
}

/// Scrolls to the heading with the anchor `heading`, or if that is empty to the top. Returns the link that was clicked.
pub fn show(ui: &mut Ui, text: &str, heading: Option<&str>, can_follow: &dyn Fn(&str) -> bool) -> Option<String> {
    let mut clicked: Option<String> = None;
    let mut paragraph = |ui: &mut Ui, spans: &[Span]| clicked = wrapped(ui, spans, can_follow).or(clicked.take());
    ui.set_max_width(ui.available_width() - GUTTER);
    for block in blocks(text) {
        match block {
            Block::Heading(level, title) => {
                ui.add_space(if level == HeadingLevel::H1 { 0.0 } else { 12.0 });
                let label: Response =
                    ui.label(RichText::new(&title).size(if level == HeadingLevel::H1 { 24.0 } else { 18.0 }));
                if heading.is_some_and(|it: &str| it == anchor(&title) || it.is_empty() && level == HeadingLevel::H1) {
                    label.scroll_to_me_animation(Some(Align::TOP), ScrollAnimation::none());
                }
            }
            Block::Paragraph(None, spans) => paragraph(ui, &spans),
            Block::Paragraph(Some(mark), spans) => {
                cells(
                    ui,
                    &[INDENT, ui.available_width() - INDENT],
                    &[vec![Span { text: mark, ..Span::default() }], spans],
                    &mut paragraph,
                );
            }
            Block::Code(code) => {
                Frame::new().fill(Palette::of(ui).hover).corner_radius(RADIUS).inner_margin(Margin::same(8)).show(
                    ui,
                    |ui: &mut Ui| {
                        ui.set_width(ui.available_width());
                        ui.add(Label::new(RichText::new(code.trim_end()).monospace()).wrap().selectable(true));
                    },
                );
            }
            Block::Table(rows) => {
                let widths: Vec<f32> = column_widths(&rows, ui.available_width());
                for row in &rows {
                    cells(ui, &widths, row, &mut paragraph);
                    ui.add(eframe::egui::Separator::default().spacing(0.0));
                }
            }
        }
    }
    clicked
}

fn cells(ui: &mut Ui, widths: &[f32], cells: &[Vec<Span>], paragraph: &mut dyn FnMut(&mut Ui, &[Span])) {
    ui.horizontal_top(|ui: &mut Ui| {
        ui.spacing_mut().item_spacing.x = 0.0;
        for (&width, spans) in widths.iter().zip(cells) {
            ui.allocate_ui_with_layout(vec2(width, 0.0), Layout::top_down(Align::Min), |ui: &mut Ui| {
                ui.set_width(width);
                ui.scope(|ui: &mut Ui| {
                    ui.set_max_width((width - GUTTER).max(width.min(INDENT)));
                    paragraph(ui, spans);
                });
            });
        }
    });
}

/// A column with longer cells is wider, but not in proportion, so that a short one need not wrap.
fn column_widths(rows: &[Vec<Vec<Span>>], room: f32) -> Vec<f32> {
    let length = |cell: &Vec<Span>| cell.iter().map(|span: &Span| span.text.len()).sum::<usize>();
    let weight = |column: usize| {
        (rows.iter().filter_map(|row| row.get(column)).map(length).max().unwrap_or(0) as f32 + 4.0).sqrt()
    };
    let weights: Vec<f32> = (0..rows.first().map_or(0, Vec::len)).map(weight).collect();
    weights.iter().map(|weight: &f32| (room * weight / weights.iter().sum::<f32>()).floor()).collect()
}

fn wrapped(ui: &mut Ui, spans: &[Span], can_follow: &dyn Fn(&str) -> bool) -> Option<String> {
    let palette: &Palette = Palette::of(ui);
    let show = |ui: &mut Ui, span: &Span| {
        let text: RichText = RichText::new(&span.text).line_height(Some(LINE_HEIGHT));
        let text: RichText = if span.is_code { text.monospace().size(13.0) } else { text };
        let text: RichText = if span.is_strong { text.italics() } else { text };
        match span.link.as_ref().filter(|link: &&String| can_follow(link)) {
            Some(link) => ui.link(text.color(palette.accent)).clicked().then(|| link.clone()),
            None => {
                ui.label(text);
                None
            }
        }
    };
    ui.spacing_mut().interact_size.y = LINE_HEIGHT;
    let row = |ui: &mut Ui| {
        ui.spacing_mut().item_spacing = vec2(0.0, 0.0);
        spans.iter().filter_map(|span: &Span| show(ui, span)).last()
    };
    ui.horizontal_wrapped(row).inner
}

/// As the links of the manual spell a heading.
fn anchor(title: &str) -> String {
    title.to_lowercase().replace(' ', "-").replace(|it: char| !it.is_alphanumeric() && it != '-', "")
}

fn blocks(text: &str) -> Vec<Block> {
    let (mut blocks, mut spans, mut style): (Vec<Block>, Vec<Span>, Span) = Default::default();
    let (mut number, mut mark, mut rows): (Option<u64>, Option<String>, Vec<Vec<Vec<Span>>>) = Default::default();
    let plain = |spans: &mut Vec<Span>| spans.drain(..).map(|span: Span| span.text).collect::<String>();
    for event in Parser::new_ext(text, Options::ENABLE_TABLES) {
        match event {
            // A line must not begin with a space.
            Event::Text(text) => match text.strip_prefix(' ').zip(spans.last_mut().filter(|last| last.is_code)) {
                Some((rest, last)) => {
                    last.text.push(' ');
                    spans.push(Span { text: rest.into(), ..style.clone() });
                }
                None => spans.push(Span { text: text.to_string(), ..style.clone() }),
            },
            Event::Code(text) => spans.push(Span { text: text.to_string(), is_code: true, ..style.clone() }),
            Event::SoftBreak => spans.last_mut().into_iter().for_each(|span: &mut Span| span.text.push(' ')),
            Event::Start(Tag::Strong | Tag::Emphasis) => style.is_strong = true,
            Event::Start(Tag::Link { dest_url, .. }) => style.link = Some(dest_url.to_string()),
            Event::Start(Tag::TableHead) => (rows, style.is_strong) = (vec![Vec::new()], true),
            Event::Start(Tag::TableRow) => rows.push(Vec::new()),
            Event::Start(Tag::List(first)) if spans.is_empty() => number = first,
            Event::Start(Tag::Item) => {
                mark = Some(number.map_or("•".into(), |it: u64| format!("{it}.")));
                number = number.map(|it: u64| it + 1);
            }
            Event::Start(Tag::List(_) | Tag::CodeBlock(_)) | Event::End(TagEnd::Paragraph | TagEnd::Item)
                if !spans.is_empty() =>
            {
                blocks.push(Block::Paragraph(mark.take(), std::mem::take(&mut spans)));
            }
            Event::End(TagEnd::Strong | TagEnd::Emphasis | TagEnd::TableHead) => style.is_strong = false,
            Event::End(TagEnd::Link) => style.link = None,
            Event::End(TagEnd::Heading(level)) => blocks.push(Block::Heading(level, plain(&mut spans))),
            Event::End(TagEnd::CodeBlock) => blocks.push(Block::Code(plain(&mut spans))),
            Event::End(TagEnd::TableCell) => {
                rows.last_mut().into_iter().for_each(|row| row.push(std::mem::take(&mut spans)))
            }
            Event::End(TagEnd::Table) => blocks.push(Block::Table(std::mem::take(&mut rows))),
            _ => {}
        }
    }
    blocks
}
