//! The `pdf:` and `x:` specials of dvipdfmx.

use std::mem;

use vello_cpu::kurbo::{Affine, Rect};

use super::{
    Colour, Dictionary, FigureUse, Object, Part, Placement, Step,
    canvas::Canvas,
    interpreter::{Failure, Interpreter, Outcome},
    library::{Entry, RecordedForm},
    operators,
    placement::Keywords,
    syntax::{Fault, Parser, decode_text},
};

/// They change nothing that a page shows.
const HARMLESS: [&str; 14] = [
    "close",
    "pagesize",
    "majorversion",
    "minorversion",
    "tounicode",
    "mapline",
    "mapfile",
    "trailerid",
    "link",
    "nolink",
    "article",
    "bead",
    "names",
    "xann",
];

pub(super) struct OpenForm {
    pub outer: Canvas,
    name: String,
    bounds: Rect,
}

pub(super) fn run(page: &mut Interpreter, command: &str, parser: &mut Parser) -> Outcome {
    match command {
        "code" => page.canvas.run(operators::parse(parser.rest())?),
        "literal" => literal(page, parser)?,
        "content" => draw_here(page, parser.rest())?,
        "bcontent" => page.canvas.begin_content(page.position),
        "econtent" => page.canvas.end_content(),
        "btrans" => {
            page.canvas.begin_group();
            page.transform_about_here(Keywords::parse(parser, page.magnification)?.placement.matrix);
        }
        "etrans" => page.canvas.end_group(),
        "bcolor" | "scolor" | "ecolor" => change_colour(page, command, parser)?,
        "bgcolor" => page.set_background(parser)?,
        "obj" | "stream" | "fstream" => define(page, command, parser)?,
        "put" => put(page, parser)?,
        "bxobj" => begin_form(page, parser)?,
        "exobj" => end_form(page, parser)?,
        "uxobj" => use_named(page, parser)?,
        "image" => image(page, parser)?,
        _ if HARMLESS.contains(&command) => {}
        _ => annotate(page, command, parser)?,
    }
    Ok(())
}

pub(super) fn run_extension(page: &mut Interpreter, command: &str, parser: &mut Parser) -> Outcome {
    match command {
        "gsave" => page.canvas.begin_group(),
        "grestore" | "escale" => page.canvas.end_group(),
        "rotate" => page.transform_about_here(Affine::rotate(parser.number()?.to_radians())),
        "scale" | "bscale" => {
            if command == "bscale" {
                page.canvas.begin_group();
            }
            let [across, up] = parser.numbers()?;
            page.transform_about_here(Affine::scale_non_uniform(across, up));
        }
        "backgroundcolor" => page.set_background(parser)?,
        "papersize" | "fontmapline" | "fontmapfile" => {}
        _ => return Err(Failure::Unknown),
    }
    Ok(())
}

fn annotate(page: &mut Interpreter, command: &str, parser: &mut Parser) -> Outcome {
    let (here, to_paper) = (page.here(), page.canvas.paper_matrix().unwrap_or_default());
    let (annotations, library) = (&mut page.annotations, &page.library);
    let dictionary = |parser: &mut Parser| match library.inlined(parser.object()?) {
        Object::Dictionary(entries) => Ok(entries),
        _ => Err(Fault::from("a dictionary is missing")),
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
            destination.fill_in_position(to_paper * here);
            annotations.add_anchor(name, &library.inlined(destination))?;
        }
        "outline" => {
            let is_open = parser.skip("[") && !parser.skip("-");
            parser.skip("]");
            let level = parser.number()? as i32;
            annotations.add_outline_entry(level, is_open, &dictionary(parser)?);
        }
        "docinfo" => annotations.put("docinfo", &dictionary(parser)?),
        "docview" => annotations.put("catalog", &dictionary(parser)?),
        _ => return Err(Failure::Unknown),
    }
    Ok(())
}

fn literal(page: &mut Interpreter, parser: &mut Parser) -> Outcome {
    let is_direct = parser.skip("direct");
    let operations = operators::parse(parser.rest())?;
    let offset = if is_direct || operations.is_empty() { Default::default() } else { page.here().to_vec2() };
    page.canvas.transform(Affine::translate(offset));
    page.canvas.run(operations);
    page.canvas.transform(Affine::translate(-offset));
    Ok(())
}

/// Runs operators between `q` and `Q`, with the origin at the special.
pub(super) fn draw_here(page: &mut Interpreter, text: &[u8]) -> Outcome {
    let operations = operators::parse(text)?;
    page.canvas.save();
    page.canvas.transform(Affine::translate(page.here().to_vec2()));
    page.canvas.run(operations);
    page.canvas.restore();
    Ok(())
}

fn change_colour(page: &mut Interpreter, command: &str, parser: &mut Parser) -> Outcome {
    match command {
        "bcolor" => page.colours.push(),
        "ecolor" => page.colours.pop(),
        _ => {}
    }
    let outcome = if command == "ecolor" { Ok(()) } else { read_paint(page, parser) };
    page.canvas.set_paint(page.colours.current);
    outcome
}

/// One colour for both, two for filling and stroking, or either after its keyword.
fn read_paint(page: &mut Interpreter, parser: &mut Parser) -> Outcome {
    let colour = |parser: &mut Parser| match parser.reference() {
        Some(space) => page.library.spot_colour(space, parser),
        None => Colour::parse(parser),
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

fn name(parser: &mut Parser) -> Result<String, Fault> {
    parser.reference().ok_or_else(|| "an @name is missing".into())
}

fn define(page: &mut Interpreter, command: &str, parser: &mut Parser) -> Outcome {
    let name = name(parser)?;
    let entry = match command {
        "obj" => {
            let mut object = parser.object()?;
            object.fill_in_position(page.here_on_paper());
            match (object, parser.stream_data()) {
                (Object::Dictionary(entries), Some(data)) => Entry::Stream { entries, data: data.to_vec() },
                (object, _) => Entry::Object(object),
            }
        }
        "stream" => Entry::Stream { data: parser.string()?, entries: parser.optional_dictionary()? },
        _ => Entry::File { name: decode_text(&parser.string()?), entries: parser.optional_dictionary()? },
    };
    page.library.define(name, entry);
    Ok(())
}

fn put(page: &mut Interpreter, parser: &mut Parser) -> Outcome {
    let name = name(parser)?;
    match name.as_str() {
        "resources" => page.canvas.resources.offered.push(parser.dictionary()?),
        "thispage" | "catalog" | "docinfo" | "pages" | "names" => {
            if let Object::Dictionary(entries) = page.library.inlined(parser.object()?) {
                page.annotations.put(&name, &entries);
            }
        }
        _ => {
            let mut additions = Vec::new();
            while !parser.rest().is_empty() {
                additions.push(parser.object()?);
            }
            page.library.extend(&name, additions)?;
        }
    }
    Ok(())
}

/// A form with bad keywords is still recorded, so that its contents stay off the page.
fn begin_form(page: &mut Interpreter, parser: &mut Parser) -> Outcome {
    let name = name(parser)?;
    let keywords = Keywords::parse(parser, page.magnification);
    let bounds = keywords.as_ref().map(Keywords::extent).unwrap_or_default();
    let outer = mem::replace(&mut page.canvas, Canvas::form(page.position, page.colours.current));
    page.forms.push(OpenForm { outer, name, bounds });
    keywords?;
    Ok(())
}

fn end_form(page: &mut Interpreter, parser: &mut Parser) -> Outcome {
    let OpenForm { outer, name, bounds } = page.forms.pop().ok_or("no form has begun")?;
    let (mut parts, resources) = mem::replace(&mut page.canvas, outer).finish();
    page.canvas.set_paint(page.colours.current);
    let steps = if let Some(Part::Drawing(steps)) = parts.pop() { steps } else { Vec::new() };
    let entries = parser.optional_dictionary();
    let form =
        RecordedForm { bounds, steps, resources, entries: entries.clone().unwrap_or_else(|_| Dictionary::new()) };
    page.library.define(name, Entry::Form(form));
    entries?;
    Ok(())
}

fn use_named(page: &mut Interpreter, parser: &mut Parser) -> Outcome {
    let name = name(parser)?;
    let placement = Keywords::parse(parser, page.magnification)?.placement;
    match page.library.get(&name) {
        Some(Entry::Figure(figure)) => place_figure(page, FigureUse { placement, ..figure.clone() }),
        Some(Entry::Form(form)) => {
            // A form keeps its own reference point.
            let (matrix, clip) = placement.resolve(form.bounds.with_origin((0.0, 0.0)));
            let area = placement.bounds.unwrap_or(form.bounds);
            let matrix = matrix.then_translate(page.here().to_vec2());
            cover_box(page, matrix.transform_rect_bbox(area));
            page.canvas.save();
            page.canvas.transform(matrix);
            if let Some(clip) = clip.filter(|_| placement.bounds.is_some()) {
                let text = format!("{} {} {} {} re W n", clip.x0, clip.y0, clip.width(), clip.height());
                page.canvas.run(operators::parse(text.as_bytes()).unwrap_or_default());
            }
            page.canvas.step(Step::Form(name, Affine::IDENTITY));
            page.canvas.restore();
        }
        _ => return Err(format!("there is no form or figure @{name}").into()),
    }
    Ok(())
}

fn image(page: &mut Interpreter, parser: &mut Parser) -> Outcome {
    let label = parser.reference();
    let Keywords { placement, page: number, page_box, is_hidden } = Keywords::parse(parser, page.magnification)?;
    let figure =
        FigureUse { name: decode_text(&parser.string()?), page: number.unwrap_or(1).max(1), page_box, placement };
    if let Some(label) = label {
        page.library.define(label, Entry::Figure(figure.clone()));
    }
    if !is_hidden {
        place_figure(page, figure);
    }
    Ok(())
}

/// Its placement is about the origin, which is moved to the special.
pub(super) fn place_figure(page: &mut Interpreter, mut figure: FigureUse) {
    figure.placement.matrix = figure.placement.matrix.then_translate(page.here().to_vec2());
    let Placement { bounds, width, height, .. } = figure.placement;
    if let Some(area) = bounds.or_else(|| Some(Rect::new(0.0, 0.0, width?, height?))) {
        cover_box(page, figure.placement.resolve(area).0.transform_rect_bbox(area));
    }
    page.canvas.step(Step::Figure(figure));
}

fn cover_box(page: &mut Interpreter, area: Rect) {
    page.cover(area, area.y0, area.height());
}
