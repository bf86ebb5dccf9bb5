//! The `pdf:` and `x:` specials of dvipdfmx.

use std::{mem, sync::Arc};

use kurbo::{Affine, Point, Rect};
use quoin_figures::FigureFile;
use quoin_scene::{Dictionary, DrawingStep, FigurePlacement, FigureUse, FontFiles, Object, ScenePart};

use super::{
    interpreter::{SpecialError, SpecialInterpreter, SpecialResult},
    placement::{Keywords, rect},
};
use crate::{
    colour::parse_colour,
    named_objects::{NamedObject, RecordedForm},
    operators,
    parts::PartsBuilder,
    syntax::{Reason, SpecialParser, decode_text},
};

/// They change nothing that a page shows.
const HARMLESS: [&str; 12] = [
    "close",
    "pagesize",
    "majorversion",
    "minorversion",
    "tounicode",
    "mapline",
    "mapfile",
    "trailerid",
    "article",
    "bead",
    "names",
    "fontattr",
];

pub struct OpenForm {
    pub outer: PartsBuilder,
    name: String,
    bounds: Rect,
}

pub fn run(page: &mut SpecialInterpreter, command: &str, parser: &mut SpecialParser) -> SpecialResult {
    match command {
        "code" => page.parts.run(operators::parse(parser.rest())?),
        "literal" => literal(page, parser)?,
        "content" => draw_here(page, parser.rest())?,
        "bcontent" => page.parts.begin_content(page.position),
        "econtent" => page.parts.end_content(),
        "btrans" => {
            page.parts.begin_group();
            page.transform_about_here(Keywords::parse(parser, page.magnification)?.placement.matrix);
        }
        "etrans" => page.parts.end_group(),
        "bcolor" | "scolor" | "ecolor" => change_colour(page, command, parser)?,
        "bgcolor" => page.set_background(parser)?,
        "obj" | "stream" | "fstream" => define(page, command, parser)?,
        "put" => put(page, parser)?,
        "bxobj" => begin_form(page, parser)?,
        "exobj" => end_form(page, parser)?,
        "uxobj" => use_named(page, parser)?,
        "link" | "nolink" => page.annotations.is_paused = command == "nolink",
        "xann" => cover_box(page, Keywords::parse(parser, page.magnification)?.extent() + page.here().to_vec2()),
        "image" => image(page, parser)?,
        _ if HARMLESS.contains(&command) => {}
        _ => annotate(page, command, parser)?,
    }
    Ok(())
}

pub fn run_extension(page: &mut SpecialInterpreter, command: &str, parser: &mut SpecialParser) -> SpecialResult {
    match command {
        "gsave" => page.parts.begin_group(),
        "grestore" | "escale" => page.parts.end_group(),
        "rotate" => page.transform_about_here(Affine::rotate(parser.number()?.to_radians())),
        "scale" | "bscale" => {
            if command == "bscale" {
                page.parts.begin_group();
            }
            let [across, up] = parser.numbers()?;
            page.transform_about_here(Affine::scale_non_uniform(across, up));
        }
        "backgroundcolor" => page.set_background(parser)?,
        "papersize" | "fontmapline" | "fontmapfile" => {}
        _ => return Err(SpecialError::Unknown),
    }
    Ok(())
}

fn annotate(page: &mut SpecialInterpreter, command: &str, parser: &mut SpecialParser) -> SpecialResult {
    let (here, to_paper) = (page.here(), page.parts.paper_matrix().unwrap_or_default());
    let (annotations, objects) = (&mut page.annotations, &page.objects);
    let dictionary = |parser: &mut SpecialParser| match objects.inlined(parser.object()?) {
        Object::Dictionary(entries) => Ok(entries),
        _ => Err(Reason::from("a dictionary is missing")),
    };
    match command {
        "bann" => {
            parser.reference();
            annotations.begin_annotation(&dictionary(parser)?, here)?;
        }
        "eann" => annotations.end_link(here, to_paper),
        "ann" => {
            parser.reference();
            let area = Keywords::parse(parser, page.magnification)?.extent() + here.to_vec2();
            annotations.add_annotation(&dictionary(parser)?, to_paper.transform_rect_bbox(area))?;
        }
        "dest" => {
            let name = decode_text(&parser.string()?);
            let mut destination = parser.object()?;
            fill_in_position(&mut destination, to_paper * here);
            annotations.add_anchor(name, &objects.inlined(destination))?;
        }
        "outline" => {
            let is_open = parser.skip("[") && !parser.skip("-");
            parser.skip("]");
            let level = parser.number()? as i32;
            annotations.add_outline_entry(level, is_open, &dictionary(parser)?);
        }
        "docinfo" => annotations.put("docinfo", &dictionary(parser)?),
        "docview" => annotations.put("catalog", &dictionary(parser)?),
        _ => return Err(SpecialError::Unknown),
    }
    Ok(())
}

fn literal(page: &mut SpecialInterpreter, parser: &mut SpecialParser) -> SpecialResult {
    let is_direct = parser.skip("direct");
    let operations = operators::parse(parser.rest())?;
    let offset = if is_direct || operations.is_empty() { Default::default() } else { page.here().to_vec2() };
    page.parts.transform(Affine::translate(offset));
    page.parts.run(operations);
    page.parts.transform(Affine::translate(-offset));
    Ok(())
}

/// Runs operators between `q` and `Q`, with the origin at the special.
pub fn draw_here(page: &mut SpecialInterpreter, text: &[u8]) -> SpecialResult {
    let operations = operators::parse(text)?;
    page.parts.save();
    page.parts.transform(Affine::translate(page.here().to_vec2()));
    page.parts.run(operations);
    page.parts.restore();
    Ok(())
}

fn change_colour(page: &mut SpecialInterpreter, command: &str, parser: &mut SpecialParser) -> SpecialResult {
    match command {
        "bcolor" => page.colours.push(),
        "ecolor" => page.colours.pop(),
        _ => {}
    }
    let outcome = if command == "ecolor" { Ok(()) } else { read_colour_pair(page, parser) };
    page.parts.set_colours(page.colours.current);
    outcome
}

/// One colour for both, two for filling and stroking, or either after its keyword.
fn read_colour_pair(page: &mut SpecialInterpreter, parser: &mut SpecialParser) -> SpecialResult {
    let colour = |parser: &mut SpecialParser| match parser.reference() {
        Some(space) => page.objects.spot_colour(space, parser),
        None => parse_colour(parser),
    };
    let paint = &mut page.colours.current;
    if parser.skip("fill") {
        paint.fill = colour(parser)?;
    } else if !parser.is_at("stroke") {
        *paint = colour(parser)?.into();
    }
    if parser.skip("stroke") || !parser.rest().is_empty() {
        paint.stroke = colour(parser)?;
    }
    Ok(())
}

fn name(parser: &mut SpecialParser) -> Result<String, Reason> {
    parser.reference().ok_or_else(|| "an @name is missing".into())
}

fn define(page: &mut SpecialInterpreter, command: &str, parser: &mut SpecialParser) -> SpecialResult {
    let name = name(parser)?;
    let entry = match command {
        "obj" => {
            let mut object = parser.object()?;
            fill_in_position(&mut object, page.here_on_paper());
            match (object, parser.stream_data()) {
                (Object::Dictionary(entries), Some(data)) => NamedObject::Stream { entries, data: data.to_vec() },
                (object, _) => NamedObject::Object(object),
            }
        }
        "stream" => NamedObject::Stream { data: parser.string()?, entries: parser.optional_dictionary()? },
        _ => NamedObject::File { name: decode_text(&parser.string()?), entries: parser.optional_dictionary()? },
    };
    page.objects.define(name, entry);
    Ok(())
}

fn put(page: &mut SpecialInterpreter, parser: &mut SpecialParser) -> SpecialResult {
    let name = name(parser)?;
    match name.as_str() {
        "resources" => page.parts.resources.offered.push(parser.dictionary()?),
        "thispage" | "catalog" | "docinfo" | "pages" | "names" => {
            if let Object::Dictionary(entries) = page.objects.inlined(parser.object()?) {
                page.annotations.put(&name, &entries);
            }
        }
        _ => {
            let mut additions = Vec::new();
            while !parser.rest().is_empty() {
                additions.push(parser.object()?);
            }
            page.objects.extend(&name, additions)?;
        }
    }
    Ok(())
}

/// A form with bad keywords is still recorded, so that its contents stay off the page.
fn begin_form(page: &mut SpecialInterpreter, parser: &mut SpecialParser) -> SpecialResult {
    let name = name(parser)?;
    let keywords = Keywords::parse(parser, page.magnification);
    let bounds = keywords.as_ref().map(Keywords::extent).unwrap_or_default();
    let outer = mem::replace(&mut page.parts, PartsBuilder::form(page.position, page.colours.current));
    page.forms.push(OpenForm { outer, name, bounds });
    keywords?;
    Ok(())
}

fn end_form(page: &mut SpecialInterpreter, parser: &mut SpecialParser) -> SpecialResult {
    let OpenForm { outer, name, bounds } = page.forms.pop().ok_or("no form has begun")?;
    let (mut parts, resources) = mem::replace(&mut page.parts, outer).finish();
    page.parts.set_colours(page.colours.current);
    let steps = if let Some(ScenePart::Drawing(steps)) = parts.pop() { steps } else { Vec::new() };
    let entries = parser.optional_dictionary();
    let form =
        RecordedForm { bounds, steps, resources, entries: entries.clone().unwrap_or_else(|_| Dictionary::new()) };
    page.objects.define(name, NamedObject::Form(form));
    entries?;
    Ok(())
}

fn use_named(page: &mut SpecialInterpreter, parser: &mut SpecialParser) -> SpecialResult {
    let name = name(parser)?;
    let placement = Keywords::parse(parser, page.magnification)?.placement;
    match page.objects.get(&name) {
        Some(NamedObject::Figure(figure)) => place_figure(page, FigureUse { placement, ..figure.clone() }),
        Some(NamedObject::Form(form)) => {
            // A form keeps its own reference point.
            let (matrix, clip) = placement.resolve(form.bounds.with_origin((0.0, 0.0)));
            let area = placement.bounds.unwrap_or(form.bounds);
            let matrix = matrix.then_translate(page.here().to_vec2());
            cover_box(page, matrix.transform_rect_bbox(area));
            page.parts.save();
            page.parts.transform(matrix);
            if let Some(clip) = clip.filter(|_| placement.bounds.is_some()) {
                let text = format!("{} {} {} {} re W n", clip.x0, clip.y0, clip.width(), clip.height());
                page.parts.run(operators::parse(text.as_bytes()).unwrap_or_default());
            }
            page.parts.step(DrawingStep::Form(name, Affine::IDENTITY));
            page.parts.restore();
        }
        _ => return Err(format!("there is no form or figure @{name}").into()),
    }
    Ok(())
}

fn image(page: &mut SpecialInterpreter, parser: &mut SpecialParser) -> SpecialResult {
    let label = parser.reference();
    let Keywords { mut placement, page: number, page_box, is_hidden } = Keywords::parse(parser, page.magnification)?;
    // XeTeX's matrix already moves the corner of a PDF page's box.
    placement.keeps_origin = page.is_xdv && placement.bounds.is_none();
    let name: String = decode_text(&parser.figure_name()?);
    let figure =
        FigureUse { file: page.carried_figure(&name), name, page: number.unwrap_or(1).max(1), page_box, placement };
    if let Some(label) = label {
        page.objects.define(label, NamedObject::Figure(figure.clone()));
    }
    if !is_hidden {
        place_figure(page, figure);
    }
    Ok(())
}

/// Its placement is about the origin, which is moved to the special.
pub fn place_figure(page: &mut SpecialInterpreter, mut figure: FigureUse) {
    figure.placement.matrix = figure.placement.matrix.then_translate(page.here().to_vec2());
    let FigurePlacement { bounds, width, height, .. } = figure.placement;
    if let Some(area) = bounds.or_else(|| Some(Rect::new(0.0, 0.0, width?, height?))) {
        cover_box(page, figure.placement.resolve(area).0.transform_rect_bbox(area));
    } else if page.is_xdv && page.annotations.has_open_link() {
        page.unmeasured = Some(figure.clone());
    }
    page.parts.step(DrawingStep::Figure(figure));
}

/// Adds the figure that was just placed to the open link. If its file cannot be read, drawing it will say so.
pub fn cover_unmeasured(page: &mut SpecialInterpreter, files: &dyn FontFiles) {
    let Some(figure) = page.unmeasured.take() else { return };
    let bytes: Option<Arc<[u8]>> =
        figure.file.map(|it| it.bytes).or_else(|| Some(files.figure(&figure.name).ok()?.into()));
    if let Some(Ok(size)) = bytes.map(|bytes: Arc<[u8]>| FigureFile::new(bytes).measure(figure.page, figure.page_box)) {
        cover_box(page, figure.placement.resolve(rect(size.bounds)).0.transform_rect_bbox(rect(size.bounds)));
    }
}

/// `dvipdfmx:catch_phantom true height 8pt depth 1.5pt`, with which beamer makes links of blank space.
pub fn catch_phantom(page: &mut SpecialInterpreter, parser: &mut SpecialParser) -> SpecialResult {
    if !parser.skip("_phantom") {
        return Err(SpecialError::Unknown);
    }
    let is_caught: bool = parser.keyword() == Some("true");
    page.phantom = is_caught.then_some(Keywords::parse(parser, page.magnification)?.extent());
    Ok(())
}

fn cover_box(page: &mut SpecialInterpreter, area: Rect) {
    page.cover(area, area.y0, area.height());
}

/// Replaces `@xpos` and `@ypos`.
fn fill_in_position(object: &mut Object, position: Point) {
    object.visit_references(&mut |reference| match reference {
        Object::Reference(name) if name == "xpos" => *reference = Object::Number(position.x),
        Object::Reference(name) if name == "ypos" => *reference = Object::Number(position.y),
        _ => {}
    });
}
