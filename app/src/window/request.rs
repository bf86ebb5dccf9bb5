//! What a feature may ask of the shell. This is its only way to the view, to another feature or to the world.

use std::convert::Infallible;

use eframe::egui::ColorImage;
use quoin_live::{Place, Question};

use super::{
    document::{Notice, ScrollPosition, TextMoves, Xy},
    url::ExternalUrl,
};

/// `E` is the feature's own kind of effect, if it has a worker. Pages count from 0.
#[derive(Debug)]
pub enum ShellRequest<E = Infallible> {
    /// Has the feature's worker do something.
    Run(E),
    ScrollBy(Xy),
    ScrollTo(ScrollPosition),
    /// Scrolls to a rectangle of a page, unless it is in view: left, top, width and height in TeX points.
    Reveal {
        page: usize,
        rect_pt: [f64; 4],
    },
    /// How many degrees each page is to be turned clockwise.
    TurnPages(Vec<u16>),
    /// The number that is printed on each page.
    NumberPages(Vec<String>),
    /// Keeps the view on the text that it showed.
    FollowText(TextMoves),
    AskForPage,
    OpenSearch,
    /// Selects a box in the inspector, or none.
    Inspect(Option<BoxAddress>),
    OpenInspector,
    /// At a place of the current snapshot.
    OpenEditor(Place),
    /// Asks the typesetter about the current snapshot.
    Ask(Question),
    OpenUrl(ExternalUrl),
    Copy(String),
    CopyImage(ColorImage),
    /// Shows the document's tab, and with `true` raises the window too.
    ComeForward(bool),
    Notify(Notice),
    /// Takes away the notices that have this text.
    Withdraw(String),
}

/// Names a box of the current snapshot.
#[derive(Debug)]
pub enum BoxAddress {
    /// The path has the box's index in each list on the way from the page's root.
    OnPage { page: usize, path: Vec<u32> },
    /// The box of the diagnostic with this index, which is on no page.
    Unshipped(usize),
}
