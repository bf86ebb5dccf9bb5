//! The floats that LaTeX's output routine has left waiting, and the numbers by which it refused them.
//!
//! The names and the meaning of the bits are those of the LaTeX kernel's float algorithm.

use std::sync::Arc;

use quoin_boxes::{BoxNode, Scaled, Variables};
use quoin_persist::Persist;

use crate::nodes::{points, total_height};

const HERE: i32 = 1;
const TOP: i32 = 2;
const BOTTOM: i32 = 4;
const OWN_PAGE: i32 = 8;
/// Cleared by `!`.
const OBEYS_LIMITS: i32 = 16;
/// The higher bits tell figures from tables.
const CLASS_SHIFT: u32 = 5;

/// The state of LaTeX's floats at the end of one output routine.
#[derive(Clone, Debug, Persist)]
pub struct FloatQueue {
    /// How many pages had been shipped. The floats have been refused for the next.
    pub(crate) pages_before: usize,
    pub(crate) floats: Vec<WaitingFloat>,
    text_height: Scaled,
    column_height: Scaled,
    /// What the floats that are on the page have left of the column.
    column_room: Scaled,
    /// How much text the page had when the newest float was met.
    text_so_far: Scaled,
    /// For the top and the bottom: the room that is left there, and how many more floats may go there.
    areas: [(Scaled, i32); 2],
    floats_left: i32,
    /// `\topfraction`, `\bottomfraction`, `\textfraction`, `\floatpagefraction`, `\dbltopfraction`,
    /// `\dblfloatpagefraction`.
    fractions: [f64; 6],
}

#[derive(Clone, Debug, Persist)]
pub(crate) struct WaitingFloat {
    pub content: Arc<BoxNode>,
    flags: i32,
}

impl FloatQueue {
    /// `None` if no float is waiting, as in any format but LaTeX.
    pub fn of(variables: &dyn Variables, pages_before: usize) -> Option<FloatQueue> {
        let waiting = |name: String| {
            let (content, flags) = variables.registers(variables.integer(&name)?.try_into().ok()?);
            Some(WaitingFloat { content: content?, flags })
        };
        let floats: Vec<WaitingFloat> = variables.macro_body("@deferlist")?.1.into_iter().filter_map(waiting).collect();
        floats.first()?;
        let (length, count) = (|name: &str| variables.length(name), |name: &str| variables.integer(name));
        let fraction = |name: &str| variables.macro_body(&format!("{name}fraction"))?.0.trim().parse::<f64>().ok();
        Some(FloatQueue {
            pages_before,
            floats,
            text_height: length("textheight")?,
            column_height: length("@colht")?,
            column_room: length("@colroom")?,
            text_so_far: length("@pageht")?,
            areas: [(length("@toproom")?, count("@topnum")?), (length("@botroom")?, count("@botnum")?)],
            floats_left: count("@colnum")?,
            fractions: ["top", "bottom", "text", "floatpage", "dbltop", "dblfloatpage"]
                .map(|it| fraction(it).unwrap_or(0.0)),
        })
    }

    pub(crate) fn contents(&self) -> impl Iterator<Item = &Arc<BoxNode>> {
        self.floats.iter().map(|float: &WaitingFloat| &float.content)
    }

    /// The first float of the same class that is waiting ahead of this one.
    pub(crate) fn blocker(&self, index: usize) -> Option<&WaitingFloat> {
        let class = |float: &WaitingFloat| float.flags >> CLASS_SHIFT;
        self.floats[..index].iter().find(|earlier: &&WaitingFloat| class(earlier) == class(&self.floats[index]))
    }

    /// Why each place that a float may take was refused. `is_new` says that it was written on this page.
    pub(crate) fn refusals(&self, index: usize, is_new: bool) -> Vec<String> {
        let float: &WaitingFloat = &self.floats[index];
        let allows = |place: i32| float.flags & place != 0;
        let left: Scaled =
            Scaled(self.column_room.0.saturating_sub(if is_new { self.text_so_far.0 } else { 0 }).max(0));
        let mut reasons: Vec<String> = match (float.is_wide(), is_new) {
            (true, true) => vec!["a float across both columns never goes on the page where it is written".to_owned()],
            (true, false) if allows(TOP) => vec![self.share("dbltop", 4, "top", self.text_height)],
            (true, false) => vec!["a float across both columns needs t to go on a page of text".to_owned()],
            (false, true) if total_height(&float.content) > left && allows(HERE | TOP | BOTTOM) => {
                vec![format!("only {} of the page were left", points(left))]
            }
            (false, _) => {
                [TOP, BOTTOM].into_iter().filter(|&it| allows(it)).map(|it| self.area_refusal(float, it)).collect()
            }
        };
        reasons.dedup();
        if allows(OWN_PAGE) && !is_new {
            let (name, least): (&str, f64) =
                if float.is_wide() { ("dblfloatpage", self.fractions[5]) } else { ("floatpage", self.fractions[3]) };
            reasons.push(format!("a page of floats must be {:.0}% full, by \\{name}fraction", least * 100.0));
        } else if !is_new {
            reasons.push("without p it may not have a page of its own".to_owned());
        }
        reasons
    }

    fn area_refusal(&self, float: &WaitingFloat, place: i32) -> String {
        let (index, name, side): (usize, &str, &str) =
            if place == TOP { (0, "top", "top") } else { (1, "bottom", "foot") };
        let ((room, count), height): ((Scaled, i32), Scaled) = (self.areas[index], total_height(&float.content));
        let for_text: Scaled = Scaled::round(self.fractions[2] * f64::from(self.column_height.0));
        match float.flags & OBEYS_LIMITS != 0 {
            true if self.floats_left <= 0 => "the page had as many floats as totalnumber allows".to_owned(),
            true if count <= 0 => {
                format!("the {side} of the page could take no more floats, by {name}number or \\suppressfloats")
            }
            true if height >= room && self.column_room == self.column_height => {
                self.share(name, index, side, self.column_height)
            }
            true if height >= room => {
                format!("other floats left it {} of the room that \\{name}fraction gives", points(room))
            }
            true if height > self.column_room - for_text => {
                format!("\\textfraction ({}) keeps {} of the page for text", self.fractions[2], points(for_text))
            }
            _ => format!("the floats before it left only {} of the page", points(self.column_room)),
        }
    }

    fn share(&self, name: &str, index: usize, side: &str, height: Scaled) -> String {
        let room: String = points(Scaled::round(self.fractions[index] * f64::from(height.0)));
        format!("\\{name}fraction ({}) allows floats only {room} at the {side}", self.fractions[index])
    }
}

impl WaitingFloat {
    /// LaTeX marks a starred float with a depth of 1sp.
    fn is_wide(&self) -> bool {
        self.content.depth == Scaled(1)
    }
}
