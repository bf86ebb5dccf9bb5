//! Lists in the notation of `\showbox`, and in the short form of box warnings (TeX §173-198).

mod pdf;

use crate::pdf::Extent;
use crate::{
    Axis, BoxNode, Char, FontId, GlueOrder, GlueOrigin, GlueSign, KernKind, LeaderKind, Node, Rule, Scaled, TokenText,
    WhatsitKind, stack,
};

/// Where an outline goes. The engine's knows `\escapechar` and the width of the log; another may just collect text.
pub trait Sink {
    fn text(&mut self, text: &str);
    /// A character of the document, which may need `^^` notation.
    fn character(&mut self, code: u8);
    /// The same for XeTeX, whose characters are Unicode's.
    fn unicode_character(&mut self, code: u32) {
        self.text(char::from_u32(code).unwrap_or(char::REPLACEMENT_CHARACTER).encode_utf8(&mut [0; 4]));
    }
    /// The name of a file, as the engine has it. Under `is_verbatim`, `\newlinechar` means nothing in it.
    fn file_name(&mut self, name: &[u8], _is_verbatim: bool) {
        name.iter().for_each(|&code: &u8| self.character(code));
    }
    /// A control sequence's name, after the escape character.
    fn escaped(&mut self, name: &str);
    fn end_line(&mut self);
    fn font(&mut self, font: FontId);
    /// A font that is widened by some thousandths, which are not zero.
    fn expanded_font(&mut self, font: FontId, expansion: i16) {
        self.font(font);
        self.text(&format!(" ({expansion:+})"));
    }
    fn tokens(&mut self, content: &TokenText);
    /// Once it is, every list is cut short. Copies of copies make an outline of any length.
    fn is_full(&self) -> bool {
        false
    }
}

/// Prints nested lists, a node to a line, each behind a prefix that shows its depth.
pub struct Outline<'a, S: Sink + ?Sized> {
    pub sink: &'a mut S,
    depth_limit: i32,
    breadth_limit: i32,
    prefix: String,
}

impl<'a, S: Sink + ?Sized> Outline<'a, S> {
    /// The limits are `\showboxdepth` and `\showboxbreadth`.
    pub fn new(sink: &'a mut S, depth_limit: i32, breadth_limit: i32) -> Self {
        Self {
            sink,
            depth_limit,
            breadth_limit: if breadth_limit > 0 { breadth_limit } else { 5 },
            prefix: String::new(),
        }
    }

    pub fn list(&mut self, nodes: &[Node]) {
        self.items(nodes, Self::node);
    }

    /// Prints a list of anything, within the limits.
    pub fn items<T>(&mut self, items: &[T], mut show: impl FnMut(&mut Self, &T)) {
        if self.depth() > i64::from(self.depth_limit) {
            return self.sink.text(if items.is_empty() { "" } else { " []" });
        }
        for (index, item) in items.iter().enumerate() {
            self.start_line();
            if index as i64 >= i64::from(self.breadth_limit) || self.sink.is_full() {
                return self.sink.text("etc.");
            }
            show(self, item);
        }
    }

    /// Runs `show` one level further in, which `marker` stands for.
    pub fn inside(&mut self, marker: char, show: impl FnOnce(&mut Self)) {
        self.prefix.push(marker);
        stack::descend(self.prefix.len(), || show(self));
        self.prefix.pop();
    }

    /// Whether a further level would still be printed.
    pub fn can_go_deeper(&self) -> bool {
        self.depth() < i64::from(self.depth_limit)
    }

    pub fn start_line(&mut self) {
        self.sink.end_line();
        self.sink.text(&self.prefix);
    }

    /// Prints a node on the current line, and its content on further ones.
    pub fn node(&mut self, node: &Node) {
        describe(self.sink, node);
        match node {
            Node::Box(found) => self.sublist('.', &found.children),
            Node::Unset(unset) => self.sublist('.', &unset.content.children),
            Node::Leaders(leaders) => self.sublist('.', std::slice::from_ref(&leaders.content)),
            Node::Insert(insert) => self.sublist('.', &insert.content),
            Node::Adjust(list) | Node::PreAdjust(list) => self.sublist('.', list),
            Node::Discretionary(discretionary, _) => {
                self.sublist('.', &discretionary.pre_break);
                self.sublist('|', &discretionary.post_break);
            }
            _ => {}
        }
    }

    fn sublist(&mut self, marker: char, nodes: &[Node]) {
        self.inside(marker, |outline| outline.list(nodes));
    }

    fn depth(&self) -> i64 {
        self.prefix.len() as i64
    }
}

/// Prints a node's own line, without its content.
pub fn describe<S: Sink + ?Sized>(sink: &mut S, node: &Node) {
    let mut head = |name: &str, rest: &str| {
        sink.escaped(name);
        sink.text(rest);
    };
    match node {
        Node::Char(found) | Node::ExpandedChar(found, _) => font_and_char(sink, found, node.expansion()),
        Node::Ligature(ligature) | Node::ExpandedLigature(ligature, _) => {
            font_and_char(sink, &ligature.char, node.expansion());
            sink.text(if ligature.left_boundary { " (ligature |" } else { " (ligature " });
            ligature.originals.iter().for_each(|&code| sink.character(code));
            sink.text(if ligature.right_boundary { "|)" } else { ")" });
        }
        Node::Box(found) => head(if found.axis == Axis::Horizontal { "hbox" } else { "vbox" }, &box_details(found)),
        Node::Unset(unset) => {
            let mut text = dimensions(&unset.content);
            if unset.extra_columns > 0 {
                text += &format!(" ({} columns)", u32::from(unset.extra_columns) + 1);
            }
            for (name, (amount, order)) in [("stretch", unset.stretch), ("shrink", unset.shrink)] {
                if !amount.is_zero() {
                    text += &format!(", {name} {amount}{}", order.unit(""));
                }
            }
            head("unsetbox", &text);
        }
        &Node::Rule(Rule { width, height, depth, .. }) => head("rule", &Extent { width, height, depth }.to_string()),
        Node::Glue(glue) => {
            sink.escaped("glue");
            if let Some(name) = glue.origin.name() {
                sink.text("(");
                sink.escaped(name);
                sink.text(")");
            }
            if glue.origin != GlueOrigin::NonScript {
                sink.text(&format!(" {}", glue.spec.display(if glue.origin == GlueOrigin::Mu { "mu" } else { "" })));
            }
        }
        Node::Leaders(leaders) => {
            let name = match leaders.kind {
                LeaderKind::Aligned => "leaders",
                LeaderKind::Centered => "cleaders",
                LeaderKind::Expanded => "xleaders",
            };
            head(name, &format!(" {}", leaders.spec.display("")));
        }
        Node::Kern(kern) => match kern.kind {
            KernKind::Implicit => head("kern", &kern.width.to_string()),
            KernKind::Explicit => head("kern", &format!(" {}", kern.width)),
            KernKind::Accent => head("kern", &format!(" {} (for accent)", kern.width)),
            KernKind::Mu => head("mkern", &format!("{}mu", kern.width)),
            KernKind::LeftMargin => head("kern", &format!("{} (left margin)", kern.width)),
            KernKind::RightMargin => head("kern", &format!("{} (right margin)", kern.width)),
            KernKind::SpaceAdjustment => head("kern", &format!(" {} (space adjustment)", kern.width)),
            KernKind::Automatic => head("kern", &format!(" {} (for \\pdfprependkern/\\pdfappendkern)", kern.width)),
        },
        Node::Penalty(penalty) => head("penalty", &format!(" {}", penalty.value)),
        Node::Discretionary(discretionary, _) => match discretionary.replace_count {
            0 => head("discretionary", ""),
            count => head("discretionary", &format!(" replacing {count}")),
        },
        Node::Math(switch) => {
            let surround =
                if switch.width.is_zero() { String::new() } else { format!(", surrounded {}", switch.width) };
            head(switch.kind.name(), &surround);
        }
        Node::Mark(mark) => {
            head("mark", &if mark.class == 0 { String::new() } else { format!("s{}", mark.class) });
            braced(sink, &mark.content);
        }
        Node::Insert(insert) => {
            let split = format!("split({},{})", insert.split_top_skip.display(""), insert.split_max_depth);
            let (class, size, cost) = (insert.class, insert.size, insert.float_cost);
            head("insert", &format!("{class}, natural size {size}; {split}; float cost {cost}"));
        }
        Node::Adjust(_) => head("vadjust", ""),
        Node::PreAdjust(_) => head("vadjust", " pre "),
        Node::Whatsit(whatsit) => describe_whatsit(sink, &whatsit.kind),
        Node::NativeWord(word) => {
            name_font(sink, (word.font, 0));
            word.characters().for_each(|(_, code): (usize, u32)| sink.unicode_character(code));
        }
        Node::NativeGlyph(glyph) => {
            name_font(sink, (glyph.font, 0));
            sink.text(&format!("glyph#{}", glyph.glyph));
        }
    }
}

fn describe_whatsit<S: Sink + ?Sized>(sink: &mut S, kind: &WhatsitKind) {
    let mut on_stream = |name: &str, stream: u8| {
        sink.escaped(name);
        sink.text(&match stream {
            0..=15 => stream.to_string(),
            17.. => "-".to_owned(),
            _ => "*".to_owned(),
        });
    };
    match kind {
        WhatsitKind::Open { stream, name } => {
            on_stream("openout", *stream);
            let quote = if name.contains(&b' ') { "\"" } else { "" };
            sink.text(&format!("={quote}"));
            sink.file_name(name, false);
            sink.text(quote);
        }
        WhatsitKind::Write { stream, content } => {
            on_stream("write", *stream);
            braced(sink, content);
        }
        WhatsitKind::Close { stream } => on_stream("closeout", *stream),
        WhatsitKind::Special(content) => {
            sink.escaped("special");
            braced(sink, content);
        }
        WhatsitKind::Language { number, left_min, right_min } => {
            sink.escaped("setlanguage");
            sink.text(&format!("{number} (hyphenmin {left_min},{right_min})"));
        }
        WhatsitKind::SavePosition => sink.escaped("pdfsavepos"),
        WhatsitKind::LateSpecial(content) => {
            sink.escaped("special");
            sink.text(" shipout");
            braced(sink, content);
        }
        WhatsitKind::Pdf(whatsit) => pdf::describe(sink, whatsit),
        WhatsitKind::Picture(picture) => {
            sink.escaped(if picture.is_pdf { "XeTeXpdffile" } else { "XeTeXpicfile" });
            sink.text(" \"");
            sink.file_name(&picture.path, true);
            sink.text("\"");
        }
    }
}

fn braced<S: Sink + ?Sized>(sink: &mut S, content: &TokenText) {
    sink.text("{");
    sink.tokens(content);
    sink.text("}");
}

fn font_and_char<S: Sink + ?Sized>(sink: &mut S, found: &Char, expansion: i16) {
    name_font(sink, (found.font, expansion));
    sink.character(found.code);
}

fn name_font<S: Sink + ?Sized>(sink: &mut S, (font, expansion): (FontId, i16)) {
    if expansion == 0 {
        sink.font(font)
    } else {
        sink.expanded_font(font, expansion)
    }
    sink.text(" ");
}

fn dimensions(found: &BoxNode) -> String {
    format!("({}+{})x{}", found.height, found.depth, found.width)
}

fn box_details(found: &BoxNode) -> String {
    let mut text = dimensions(found);
    let ratio = found.glue.ratio;
    if ratio != 0.0 && found.glue.sign != GlueSign::Natural {
        text += if found.glue.sign == GlueSign::Shrinking { ", glue set - " } else { ", glue set " };
        let amount = if ratio.abs() > 20_000.0 {
            text += if ratio > 0.0 { ">" } else { "< -" };
            Scaled::POINT * 20_000
        } else {
            Scaled::round(65536.0 * ratio)
        };
        text += &format!("{amount}{}", GlueOrder::unit(found.glue.order, ""));
    }
    if !found.shift.is_zero() {
        text += &format!(", shifted {}", found.shift);
    }
    if found.is_display {
        text += ", display";
    }
    text
}

/// Prints a list's characters on one line, with a hint at the rest. A font is named where it differs from `font`.
pub fn summarize<S: Sink + ?Sized>(sink: &mut S, nodes: &[Node], font: &mut FontId) {
    let mut named: (FontId, i16) = (*font, 0);
    summarize_after(sink, nodes, &mut named);
    *font = named.0;
}

/// Like [`summarize`], for a text in several parts. `font` is the font that was named last, with its expansion.
pub fn summarize_after<S: Sink + ?Sized>(sink: &mut S, nodes: &[Node], font: &mut (FontId, i16)) {
    let mut rest = nodes.iter();
    while let Some(node) = rest.next() {
        match node {
            _ if let Some(found) = node.as_char() => {
                summarize_text(sink, (found.font, node.expansion()), node.typed_codes(), font);
            }
            Node::NativeWord(word) => {
                if std::mem::replace(font, (word.font, 0)) != (word.font, 0) {
                    name_font(sink, *font);
                }
                word.characters().for_each(|(_, code): (usize, u32)| sink.unicode_character(code));
            }
            Node::Rule(_) => sink.text("|"),
            Node::Glue(_) | Node::Leaders(_) => {
                sink.text(if node.as_glue().is_some_and(|spec| spec.stock_zero) { "" } else { " " });
            }
            Node::Math(switch) if !switch.kind.is_direction() => sink.text("$"),
            Node::Discretionary(discretionary, _) => {
                summarize_after(sink, &discretionary.pre_break, font);
                summarize_after(sink, &discretionary.post_break, font);
                rest.by_ref().take(discretionary.replace_count.into()).for_each(drop);
            }
            Node::Kern(_) | Node::Penalty(_) => {}
            _ => sink.text("[]"),
        }
    }
}

fn summarize_text<S: Sink + ?Sized>(sink: &mut S, font: (FontId, i16), codes: &[u8], current: &mut (FontId, i16)) {
    if font != *current && !codes.is_empty() {
        name_font(sink, font);
        *current = font;
    }
    codes.iter().for_each(|&code| sink.character(code));
}
