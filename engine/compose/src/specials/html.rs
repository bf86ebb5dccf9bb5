//! HyperTeX's links and anchors, such as `html:<a href="#name">`.

use quoin_scene::Target;

use super::interpreter::{SpecialError, SpecialInterpreter, SpecialResult};
use crate::actions;
use crate::syntax::{SpecialParser, decode_text};

/// An anchor is on the baseline, and the line above it should show. In big points.
const LINE_HEIGHT: f64 = 10.0;

pub fn run(page: &mut SpecialInterpreter, tag: &[u8]) -> SpecialResult {
    let mut parser = SpecialParser::new(tag);
    let is_end = parser.skip("<") && parser.skip("/");
    if !parser.keyword().is_some_and(|element| element.eq_ignore_ascii_case("a")) {
        return Err(SpecialError::Unknown);
    }
    if is_end {
        page.annotations.end_link(page.here(), page.parts.paper_matrix().unwrap_or_default());
    }
    while let Some(attribute) = parser.keyword() {
        let value = value(&mut parser);
        match attribute.to_ascii_lowercase().as_str() {
            "name" => page.annotations.add_anchor_at(value, page.here_on_paper() + (0.0, LINE_HEIGHT)),
            "href" => {
                let target = value
                    .strip_prefix('#')
                    .map_or_else(|| actions::uri(&value), |name| Ok(Target::Anchor(name.into())));
                page.annotations.begin_link(target?, page.here());
            }
            _ => {}
        }
    }
    Ok(())
}

fn value(parser: &mut SpecialParser) -> String {
    parser.skip("=");
    let Some(quote) = ["\"", "'"].into_iter().find(|quote| parser.skip(quote)) else {
        return decode_text(parser.take_while(|byte| byte != b'>' && !byte.is_ascii_whitespace()));
    };
    let value = decode_text(parser.take_while(|byte| [byte] != quote.as_bytes()));
    parser.skip(quote);
    value.replace("&amp;", "&")
}
