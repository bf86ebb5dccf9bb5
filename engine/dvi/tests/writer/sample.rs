//! Makes up pages twice over: as box trees, and as the source from which IniTeX builds the same trees.

use std::sync::Arc;

use quoin_boxes::*;

const FONT_NAMES: [&str; 3] = ["cmr10", "cmmi7", "cmex10"];
/// Enough for every way of writing a font's number.
const FONT_COUNT: i32 = 270;
/// Few, so that they recur; and on both sides of each limit of an operand's length.
const LENGTHS: [i32; 12] =
    [127, -128, 32767, -32768, 65536, 100_000, 218_453, 0, -300_000, 786_432, 8_388_607, -8_388_608];
pub const MAGNIFICATION: i32 = 1200;

pub struct Sample {
    pub pages: Vec<Page>,
    pub source: String,
}

impl Sample {
    pub fn new(seed: u64, page_count: i32) -> Sample {
        let source = format!(
            "\\catcode`{{=1 \\catcode`}}=2 \\hbadness10000 \\vbadness10000 \\hfuzz9999pt \\vfuzz9999pt\n\
             \\mag{MAGNIFICATION} \\year1982 \\month9 \\day-123 \\time545\n"
        );
        let mut maker = Maker { state: seed, source };
        let fonts = maker.fonts();
        let pages = (1..=page_count).map(|number| maker.page(number, &fonts)).collect();
        Sample { pages, source: maker.source + "\\end\n" }
    }
}

pub fn font(name: &str, size: Scaled) -> PageFont {
    let file = quoin_fonts::bundled(&format!("{name}.tfm")).expect("a bundled font");
    let metrics = Font::load(b"", name.as_bytes(), file.into(), |_| size).expect("a valid font");
    PageFont { metrics: Arc::new(metrics), identifier: Arc::default() }
}

pub fn null_font() -> PageFont {
    PageFont { metrics: Arc::new(Font::null()), identifier: Arc::default() }
}

struct Maker {
    state: u64,
    source: String,
}

impl Maker {
    fn below(&mut self, limit: i32) -> i32 {
        self.state = self.state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (self.state >> 33) as i32 % limit
    }

    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len() as i32) as usize]
    }

    fn say(&mut self, text: &str) {
        self.source += text;
    }

    fn length(&mut self, keyword: &str, choices: &[i32]) -> Scaled {
        let length = self.pick(choices);
        self.say(&format!("{keyword}{length}sp\n"));
        Scaled(length)
    }

    fn fonts(&mut self) -> Arc<[PageFont]> {
        let loaded = (1..=FONT_COUNT).map(|id| {
            let (name, size) = (self.pick(&FONT_NAMES), 600_000 + 999 * id);
            self.say(&format!("\\expandafter\\font\\csname {id}\\endcsname={name} at {size}sp\n"));
            font(name, Scaled(size))
        });
        [null_font()].into_iter().chain(loaded).collect()
    }

    fn page(&mut self, number: i32, fonts: &Arc<[PageFont]>) -> Page {
        let mut page = Page::default();
        self.say(&format!("\\count0={number} \\count9=-{number} "));
        (page.counts[0], page.counts[9]) = (number, -number);
        (page.h_offset, page.v_offset) = (self.length("\\hoffset", &LENGTHS), self.length("\\voffset", &LENGTHS));
        page.date = DateTime { year: 1982, month: 9, day: -123, minutes: 545 };
        (page.magnification, page.fonts) = (MAGNIFICATION, fonts.clone());
        page.root = Arc::new(self.box_register(3));
        self.say("\\shipout\\box0\n");
        page
    }

    /// Leaves the box in register 0.
    fn box_register(&mut self, levels: i32) -> BoxNode {
        let axis = self.pick(&[Axis::Horizontal, Axis::Vertical]);
        self.say(if axis == Axis::Horizontal { "\\setbox0\\hbox" } else { "\\setbox0\\vbox" });
        let spread = self.length(" spread", &[0, 1_000_001, -77_777]);
        let mut made = BoxNode::empty(axis, Span::NONE);
        self.say("{%\n");
        let count = if levels == 3 { 60 } else { self.pick(&[0, 1, 2, 5, 12]) };
        made.children = (0..count).map(|_| self.node(axis, levels)).collect();
        self.say("}%\n");
        made.glue = set_glue(&made.children, spread);
        made.width = self.length("\\wd0=", &[0, 400_000, 786_432, 3_000_001]);
        made.height = self.length("\\ht0=", &[0, 400_000, 786_432, -65536]);
        made.depth = self.length("\\dp0=", &[0, 100_000]);
        made
    }

    fn node(&mut self, axis: Axis, levels: i32) -> Node {
        match self.below(20) {
            0..3 if levels > 0 => self.shifted_box(axis, levels),
            3 if levels > 0 => self.leaders(axis, levels),
            4 => self.special(),
            5..8 => Node::glue(self.glue(axis), GlueOrigin::Explicit, Span::NONE),
            8..13 => Node::kern(self.length("\\kern", &LENGTHS), KernKind::Explicit, Span::NONE),
            13..19 if axis == Axis::Horizontal => self.char(),
            _ => self.rule(axis),
        }
    }

    fn char(&mut self) -> Node {
        let (font, code) = (self.pick(&[1, 1, 1, 1, 2, 64, 65, 256, 257, 270]), self.below(128) as u8);
        self.say(&format!("\\csname {font}\\endcsname\\char{code}\\relax\n"));
        Node::Char(Char { font: FontId(font), code, span: Span::NONE })
    }

    fn shifted_box(&mut self, axis: Axis, levels: i32) -> Node {
        let mut made = self.box_register(levels - 1);
        let shift = if axis == Axis::Horizontal { "\\lower" } else { "\\prevdepth-1000pt\\moveright" };
        made.shift = self.length(shift, &[0, 0, 65536, -300_000]);
        self.say("\\box0\n");
        made.into()
    }

    fn rule(&mut self, axis: Axis) -> Node {
        let is_vrule = axis == Axis::Horizontal;
        self.say(if is_vrule { "\\vrule" } else { "\\hrule" });
        let [width, height, depth] = [(" width", !is_vrule), (" height", is_vrule), (" depth", is_vrule)].map(
            |(keyword, may_run)| match may_run && self.below(2) == 0 {
                true => Rule::RUNNING,
                false => self.length(keyword, &[0, 65536, 65536, 100_000, -128]),
            },
        );
        self.say("\\relax\n");
        Node::Rule(Rule { width, height, depth, span: Span::NONE })
    }

    fn glue(&mut self, axis: Axis) -> GlueSpec {
        let skip = if axis == Axis::Horizontal { "\\hskip" } else { "\\vskip" };
        let mut spec = GlueSpec::fixed(self.length(skip, &[0, 218_453, 786_425, 2_000_000, -65536]));
        (spec.stretch, spec.shrink) = (self.length("plus", &[0, 109_226]), self.length("minus", &[0, 72_818]));
        spec
    }

    fn leaders(&mut self, axis: Axis, levels: i32) -> Node {
        let content = (self.below(4) > 0).then(|| self.box_register(levels.min(2) - 1));
        let (kind, command) = self.pick(&[
            (LeaderKind::Aligned, "\\leaders"),
            (LeaderKind::Centered, "\\cleaders"),
            (LeaderKind::Expanded, "\\xleaders"),
        ]);
        self.say(command);
        self.say(if content.is_some() { "\\box0" } else { "" });
        let content = content.map_or_else(|| self.rule(axis), Node::from);
        Node::Leaders(Arc::new(Leaders { spec: self.glue(axis), kind, content, span: Span::NONE }))
    }

    fn special(&mut self) -> Node {
        let text = "s".repeat(self.pick(&[0, 1, 2, 3, 5, 8, 13, 21, 255, 256]));
        self.say(&format!("\\special{{{text}}}%\n"));
        let kind = WhatsitKind::Special(TokenText { tokens: Box::default(), text: text.into_bytes().into() });
        Node::Whatsit(Arc::new(Whatsit { kind, span: Span::NONE }))
    }
}

fn set_glue(children: &[Node], spread: Scaled) -> GlueSet {
    let stretches = spread > Scaled::ZERO;
    let specs = children.iter().filter_map(Node::as_glue);
    let total: i32 = specs.map(|spec| if stretches { spec.stretch.0 } else { spec.shrink.0 }).sum();
    let ratio = f64::from(spread.0.abs()) / f64::from(total);
    let (sign, ratio) = match (total, stretches) {
        (0, _) => (GlueSign::Natural, 0.0),
        (_, true) => (GlueSign::Stretching, ratio),
        (_, false) => (GlueSign::Shrinking, ratio.min(1.0)),
    };
    GlueSet { sign, order: GlueOrder::Finite, ratio }
}
