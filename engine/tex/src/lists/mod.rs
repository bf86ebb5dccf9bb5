//! What has been typeset and not yet shipped: the open lists and alignments, and the current page.

mod alignment;
pub(crate) mod last_item;
mod list;
mod marks;
mod mode;
mod nest;
mod outer;
mod page;

pub(crate) use self::alignment::{Alignment, Preamble, Template};
pub(crate) use self::last_item::{LastItem, MAX_REPLACED, ends_in_replaced, fits_discretionary, reachable, take_last};
pub(crate) use self::list::{LineShape, List};
pub(crate) use self::mode::Mode;
pub(crate) use self::nest::Lists;
pub(crate) use self::outer::OuterLists;
pub(crate) use self::page::{BestBreak, InsertClass, PageContents};
