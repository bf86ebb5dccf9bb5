//! `quoin boxes`.

use std::{
    ffi::OsString,
    io::{self, BufWriter, Write},
    path::PathBuf,
    process::ExitCode,
};

use anyhow::{Context, Result, anyhow, bail};
use lexopt::prelude::*;
use quoin_boxes::{GlueSign, GlueSpec, Node};
use quoin_live::{
    Settings, Severity, Sources, Verdict,
    tree::{BoxRole, Item, ItemKind, Tree},
};
use serde_json::{Map, Value, json};

use super::{
    arguments,
    console::{HELP, complain, print_text},
    program,
    root::root_of,
};

struct BoxesArguments {
    file: PathBuf,
    page: usize,
    json: bool,
    settings: Settings,
}

pub fn run(words: &[OsString]) -> Result<ExitCode> {
    let Some(asked) = parse(words).map_err(|error| anyhow!("{error:#} (see `quoin --help`)"))? else {
        return Ok(print_text(HELP));
    };
    let root = root_of(asked.file)?;
    let (name, number) = (root.display(), asked.page);
    let snapshot = quoin_live::build(&root, &program::decide(asked.settings, &root, None)?)?;
    if let Some(error) = snapshot.diagnostics.iter().find(|found| found.severity() == Severity::Error) {
        complain(format_args!("quoin: {name} has errors, which `quoin build` lists. The first: {}", error.message));
    }
    let page = snapshot.pages.get(number - 1).with_context(|| match snapshot.pages.len() {
        0 => format!("{name} has no pages"),
        last => format!("{name} has no page {number}: the last page is {last}"),
    })?;
    let page = page.boxes.as_ref().context("a DVI file keeps no boxes: give the TeX file that it was made from")?;
    let tree = Tree::traced(page, &snapshot.sources);
    if !tree.is_complete() {
        complain(format_args!("quoin: page {number} has too many nodes, so the innermost are left out"));
    }
    let mut out = BufWriter::new(io::stdout().lock());
    let written = if asked.json {
        write_json(&mut out, &tree, number, &snapshot.sources)
    } else {
        write_text(&mut out, &tree, &snapshot.sources)
    };
    match written.and_then(|()| out.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => Err(error).context("cannot write the tree"),
        _ => Ok(if snapshot.verdict >= Verdict::Errors { ExitCode::FAILURE } else { ExitCode::SUCCESS }),
    }
}

/// `None` asks for help.
fn parse(words: &[OsString]) -> Result<Option<BoxesArguments>> {
    let mut parser = lexopt::Parser::from_args(words);
    let (mut file, mut page, mut json, mut settings) = (None, 1, false, Settings::default());
    while let Some(argument) = parser.next()? {
        match argument {
            Short('h') | Long("help") => return Ok(None),
            Long("json") => json = true,
            Long("format") => settings.format = Some(parser.value()?.string()?),
            Long("program") => settings.program = Some(program::parse(&parser.value()?.string()?)?),
            Long("paper") => settings.paper = Some(arguments::paper(&parser.value()?.string()?)?),
            Long("shell-escape") => settings.allows_commands = true,
            Long("page") => {
                let text = parser.value()?.string()?;
                let number = text.parse().ok().filter(|&number| number > 0);
                page = number.with_context(|| format!("--page takes a page, counted from 1, not `{text}`"))?;
            }
            Value(second) if file.is_some() => bail!("one file at a time: {} is a second", second.display()),
            Value(first) => file = Some(arguments::with_tex_ending(first.into())),
            _ => return Err(argument.unexpected().into()),
        }
    }
    let file = file.context("boxes needs a file: quoin boxes FILE --page N")?;
    Ok(Some(BoxesArguments { file, page, json, settings }))
}

fn write_text(out: &mut impl Write, tree: &Tree, sources: &Sources) -> io::Result<()> {
    for (depth, item) in tree.root().descend(|item| item.kind() != ItemKind::Word) {
        let mut line = ".".repeat(depth) + &item.describe();
        if let Some(length) = item.length().filter(|&set| item.node().as_glue().is_some_and(|glue| glue.width != set)) {
            line += &format!(", set to {length}");
        }
        if item.as_box().is_some() && item.expansion() != 0 {
            line += &format!(", font expansion {:+}", item.expansion());
        }
        let position = item.origin_pt().map_or_else(String::new, |[x, y]| format!("{x:.2},{y:.2}"));
        let source =
            source(item, sources).map_or_else(String::new, |(file, line, column)| format!("{file}:{line}:{column}"));
        writeln!(out, "{}", format!("{line:<63} {position:>13}  {source}").trim_end())?;
    }
    Ok(())
}

/// Written as it is walked, since a value that nests as deep as boxes may would overflow the stack.
fn write_json(out: &mut impl Write, tree: &Tree, page: usize, sources: &Sources) -> io::Result<()> {
    write!(out, "{{\"page\":{page},\"root\":")?;
    let mut open = 0;
    for (depth, item) in tree.root().descend(|_| true) {
        if open > depth {
            write!(out, "{},", "]}".repeat(open - depth))?;
        }
        let object = Value::Object(fields(item, sources)).to_string();
        write!(out, "{},\"children\":[", &object[..object.len() - 1])?;
        open = depth + 1;
    }
    writeln!(out, "{}}}", "]}".repeat(open))
}

fn source<'a>(item: Item, sources: &'a Sources) -> Option<(&'a str, usize, usize)> {
    let place = sources.place(item.span())?;
    Some((&sources.get(place.file)?.name, place.line, place.column))
}

fn fields(item: Item, sources: &Sources) -> Map<String, Value> {
    let [width, height, depth] = item.size().map(|length| length.to_points());
    let source = source(item, sources);
    let common = json!({
        "kind": item.kind().name(), "description": item.describe(),
        "width": width, "height": height, "depth": depth, "origin": item.origin_pt(), "rect": item.rect_pt(),
        "file": source.map(|at| at.0), "line": source.map(|at| at.1), "column": source.map(|at| at.2),
    });
    let objects = [common, particulars(item)].into_iter();
    objects.flat_map(|object| if let Value::Object(fields) = object { fields } else { Map::new() }).collect()
}

fn particulars(item: Item) -> Value {
    if let Some(font) = item.font() {
        let code = item.node().as_char().filter(|_| item.kind() != ItemKind::Word).map(|found| found.code);
        let (name, size) = (String::from_utf8_lossy(font.metrics.name()), font.metrics.size().to_points());
        let mut fields: Value = json!({
            "font": name, "font_size": size, "code": code, "expansion": item.expansion(),
            "text": item.text(usize::MAX), "unicode": item.reading(usize::MAX),
        });
        if let Some(native) = font.metrics.native() {
            fields["font_file"] = native.face().path.as_str().into();
            fields["glyphs"] = match item.node() {
                Node::NativeWord(word) => word.shaped.glyphs.iter().map(|glyph| glyph.id).collect(),
                Node::NativeGlyph(glyph) => json!([glyph.glyph]),
                _ => Value::Null,
            };
        }
        return fields;
    }
    match item.node() {
        Node::Box(found) => {
            let sign = match found.glue.sign {
                GlueSign::Natural => 0.0,
                GlueSign::Stretching => 1.0,
                GlueSign::Shrinking => -1.0,
            };
            json!({
                "shift": found.shift.to_points(), "natural": found.natural.to_points(), "badness": found.badness,
                "glue_set": sign * found.glue.ratio, "glue_unit": found.glue.order.unit("pt"),
                "expansion": item.expansion(), "role": item.role().map(BoxRole::name),
            })
        }
        Node::Glue(glue) => json!({ "glue": specification(&glue.spec), "parameter": glue.origin.name() }),
        Node::Leaders(leaders) => json!({ "glue": specification(&leaders.spec) }),
        Node::Penalty(penalty) => json!({ "penalty": penalty.value }),
        _ => Value::Null,
    }
}

fn specification(spec: &GlueSpec) -> Value {
    json!({
        "natural": spec.width.to_points(),
        "stretch": spec.stretch.to_points(), "stretch_unit": spec.stretch_order.unit("pt"),
        "shrink": spec.shrink.to_points(), "shrink_unit": spec.shrink_order.unit("pt"),
    })
}
