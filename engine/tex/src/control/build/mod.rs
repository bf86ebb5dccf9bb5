//! Building boxes, paragraphs and pages.
//!
//! These call each other by TeX's nature: a box ends a paragraph, whose lines may fill the page, whose output routine
//! makes boxes. The arithmetic of each is in `quoin_layout`.

pub(crate) mod append;
pub(crate) mod assignments;
pub(crate) mod boxes;
mod inserts;
pub(crate) mod items;
pub(crate) mod lines;
pub(crate) mod output_routine;
pub(crate) mod page;
pub(crate) mod paragraph;
mod split;

pub(crate) use self::inserts::room_for;
