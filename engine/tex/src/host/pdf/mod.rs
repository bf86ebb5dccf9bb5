//! The objects, destinations and metadata of a run in PDF mode, which the host keeps for the engine.
//!
//! They cannot be in the engine's state. They only ever grow, so after one new link no later state would equal its old
//! self, and no later page could be reused. The engine therefore tells a [`PdfLedger`] of each, and asks it for
//! whatever it needs to know again. A host that reuses pages notes those requests, as it notes the files that are read.

mod image;
mod ledger;
mod numbers;
mod request;

pub use self::image::{ImageFile, ImagePage, ImageRequest, ImageSize};
pub use self::ledger::{Ledger, LedgerMark, PdfLedger};
pub(crate) use self::numbers::MOST_OBJECTS;
pub use self::numbers::ObjectNumbering;
pub(crate) use self::request::{Answer, Definition, FormSource, ImageFacts, Latest, Request};
pub use self::request::{PdfAnswer, PdfRequest};
