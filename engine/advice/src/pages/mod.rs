//! Pages that are too full or too empty, and the things that make them so.

mod placement;
mod room;
mod tall;

pub(crate) use self::{
    placement::placement_cure,
    room::{is_heading, room_left, what_did_not_fit},
    tall::{float_warning, stretched_page, too_tall},
};
