//! Turns a run of one direction into glyphs, in the face's units.

use std::sync::{Arc, Mutex};

use harfrust::{
    Buffer, Direction, Feature, FontFuncs, GlyphExtents, GlyphId, Language, Script, ShapeOptions, ShapePlan,
    ShaperFont, Tag,
};
use read_fonts::{TableProvider, model::metrics::LineBox, model::metrics::Metrics};

use super::face::{Bounds, Face};
use super::{bidi::Run, lock};
use crate::request::Features;

/// The characters on each side of a run that can change how it joins.
const CONTEXT_LENGTH: usize = 5;
const MOST_PLANS: usize = 64;

/// The lookups that have been chosen for each use of a face, the latest last. Choosing takes as long as shaping
/// hundreds of words.
#[derive(Default)]
pub(super) struct Plans(Mutex<Vec<Arc<Plan>>>);

struct Plan {
    language: Option<Tag>,
    settings: Vec<(Tag, u32)>,
    features: Vec<Feature>,
    lookups: ShapePlan,
}

impl Face {
    /// Clusters are places in `text`. The result is empty if the face's lookups run wild.
    pub(super) fn shape_run(&self, text: &[u16], run: &Run, features: &Features) -> Buffer {
        let mut buffer: Buffer = Buffer::new();
        fill(&mut buffer, text, run);
        buffer.set_direction(match run.is_right_to_left {
            _ if features.is_vertical => Direction::TopToBottom,
            true => Direction::RightToLeft,
            false => Direction::LeftToRight,
        });
        buffer.set_script(features.script.and_then(script_of_tag));
        buffer.guess_segment_properties();
        let plan: Arc<Plan> = self.plan(&buffer, features);
        let font: ShaperFont = ShaperFont::new(&self.font).with_font_funcs(Some(self));
        let options: ShapeOptions = ShapeOptions::new().plan(Some(&plan.lookups)).features(&plan.features);
        if harfrust::shape(&font, &mut buffer, options).is_err() || !buffer.allocation_successful() {
            buffer.clear();
        }
        buffer
    }

    fn plan(&self, buffer: &Buffer, wanted: &Features) -> Arc<Plan> {
        let mut plans = lock(&self.plans.0);
        let fits = |plan: &&Arc<Plan>| {
            (plan.lookups.direction(), plan.lookups.script()) == (buffer.direction(), buffer.script())
                && (plan.language, &plan.settings) == (wanted.language, &wanted.settings)
        };
        if let Some(plan) = plans.iter().rfind(fits) {
            return plan.clone();
        }
        let features: Vec<Feature> =
            wanted.settings.iter().map(|&(tag, value): &(Tag, u32)| Feature::new(tag, value, ..)).collect();
        let language: Option<Language> = wanted.language.and_then(Language::from_tag);
        let lookups: ShapePlan =
            ShapePlan::new(&self.font, buffer.direction(), buffer.script(), language.as_ref(), &features);
        let plan: Arc<Plan> =
            Arc::new(Plan { language: wanted.language, settings: wanted.settings.clone(), features, lookups });
        if plans.len() == MOST_PLANS {
            plans.remove(0);
        }
        plans.push(plan.clone());
        plan
    }
}

fn fill(buffer: &mut Buffer, text: &[u16], run: &Run) {
    let mut place: usize = run.range.start;
    for character in characters(&text[run.range.clone()]) {
        buffer.push(character.into(), place as u32);
        place += character.len_utf16();
    }
    if run.range.len() < text.len() {
        let before: &[u16] = &text[run.range.start.saturating_sub(2 * CONTEXT_LENGTH)..run.range.start];
        buffer.set_pre_context(&characters(before).collect::<String>());
        buffer.set_post_context(&characters(&text[run.range.end..]).take(CONTEXT_LENGTH).collect::<String>());
    }
}

fn characters(text: &[u16]) -> impl Iterator<Item = char> {
    char::decode_utf16(text.iter().copied()).map(|decoded| decoded.unwrap_or(char::REPLACEMENT_CHARACTER))
}

/// The script that an OpenType tag stands for. With none, the text decides.
fn script_of_tag(tag: Tag) -> Option<Script> {
    let code: [u8; 4] = match &tag.to_be_bytes() {
        b"DFLT" => return None,
        b"math" => *b"Zmth",
        [stem @ .., b'2' | b'3'] => match stem {
            b"bng" => *b"Beng",
            b"dev" => *b"Deva",
            b"gjr" => *b"Gujr",
            b"gur" => *b"Guru",
            b"knd" => *b"Knda",
            b"mlm" => *b"Mlym",
            b"mym" => *b"Mymr",
            b"ory" => *b"Orya",
            b"tel" => *b"Telu",
            b"tml" => *b"Taml",
            _ => return Some(Script::UNKNOWN),
        },
        &[first, second, b' ', b' '] => [first, second, second, second],
        &[first, second, third, b' '] => [first, second, third, third],
        &other => other,
    };
    Script::from_iso15924_tag(Tag::new(&code))
}

/// Whether a script's tag names one that is written from the right.
pub(super) fn is_right_to_left(tag: Tag) -> bool {
    let mut buffer: Buffer = Buffer::new();
    buffer.set_script(script_of_tag(tag));
    buffer.guess_segment_properties();
    buffer.direction() == Direction::RightToLeft
}

/// XeTeX has FreeType answer these questions, and HarfBuzz's own answers differ.
impl FontFuncs for Face {
    fn nominal_glyph(&self, font: &ShaperFont, character: u32) -> Option<GlyphId> {
        font.default_nominal_glyph(character).filter(|_| self.has_characters)
    }

    fn variation_glyph(&self, font: &ShaperFont, character: u32, selector: u32) -> Option<GlyphId> {
        font.default_variation_glyph(character, selector).or_else(|| self.nominal_glyph(font, character))
    }

    fn glyph_v_advance(&self, font: &ShaperFont, glyph: GlyphId) -> i32 {
        if self.font.tables().vmtx().is_ok() {
            return font.default_glyph_v_advance(glyph);
        }
        let metrics: &Metrics = self.font.metrics();
        let line: Option<LineBox> = metrics.typo_line.or(metrics.hhea_line);
        line.map_or(0, |line: LineBox| (line.descender.to_f64() - line.ascender.to_f64()) as i32)
    }

    fn glyph_v_origin(&self, _: &ShaperFont, _: GlyphId) -> (i32, i32) {
        (0, 0)
    }

    fn glyph_extents(&self, _: &ShaperFont, glyph: GlyphId) -> Option<GlyphExtents> {
        let Bounds { left, bottom, right, top }: Bounds = self.bounds(glyph.to_u32().try_into().ok()?);
        let (width, height): (i32, i32) = (right.saturating_sub(left), bottom.saturating_sub(top));
        Some(GlyphExtents { x_bearing: left, y_bearing: top, width, height })
    }
}
