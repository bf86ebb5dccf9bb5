//! The nodes that pdfTeX's commands add to lists.

use std::fmt;
use std::sync::Arc;

use quoin_persist::Persist;

use crate::{GlueSpec, Node, Rule, Scaled, TokenText, WhatsitKind};

/// The rectangle of a PDF page that counts as its extent.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Persist)]
pub enum ImageBox {
    Media,
    Crop,
    Bleed,
    Trim,
    Art,
}

/// What a document calls an object by, as in `12 0 R`. An export gives each a new number.
pub type ObjectNumber = i32;

/// A node that only PDF mode has. Each is named after its primitive.
#[derive(Clone, Debug, PartialEq, Persist)]
#[non_exhaustive]
pub enum PdfWhatsit {
    /// A late one is expanded as its page is shipped.
    Literal {
        mode: LiteralMode,
        is_late: bool,
        text: TokenText,
    },
    ColourStack {
        stack: u16,
        command: ColourCommand,
    },
    SetMatrix(TokenText),
    Save,
    Restore,
    /// `\pdfrefobj`, with the operands of its `\pdfobj`.
    Object {
        attributes: Option<TokenText>,
        is_stream: bool,
        is_file: bool,
        text: TokenText,
    },
    Form(ObjectNumber, Extent),
    Image(ObjectNumber, Extent),
    Annotation {
        number: ObjectNumber,
        extent: Extent,
        text: TokenText,
    },
    StartLink {
        number: ObjectNumber,
        extent: Extent,
        attributes: Option<TokenText>,
        action: Arc<PdfAction>,
    },
    EndLink,
    /// With `structure`, it leads to that element of the structure tree.
    Destination {
        name: Identifier,
        structure: Option<ObjectNumber>,
        fit: Fit,
        extent: Extent,
    },
    /// A running one goes on to the next [`PdfWhatsit::EndThread`].
    Thread {
        is_running: bool,
        extent: Extent,
        attributes: Option<TokenText>,
        name: Identifier,
    },
    EndThread,
    SnapOrigin,
    /// `\pdfsnapy`.
    Snap(GlueSpec),
    /// `\pdfsnapycomp`, in thousandths.
    SnapCompensation(i32),
    /// `\pdfinterwordspaceon` or `\pdfinterwordspaceoff`.
    InterwordSpaces(bool),
    FakeSpace,
    /// `\pdfrunninglinkon` or `\pdfrunninglinkoff`.
    RunningLinks(bool),
}

/// Where the origin is while a literal's operators run.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Persist)]
pub enum LiteralMode {
    /// At the literal.
    Origin,
    /// At the paper's bottom left corner.
    Page,
    /// Wherever it was.
    Direct,
}

impl LiteralMode {
    /// A special that begins with `pdf:` is a literal. Gives its mode and its operators.
    pub fn of_special(text: &[u8]) -> Option<(LiteralMode, &[u8])> {
        let rest: &[u8] = text.strip_prefix(b"pdf:").or(text.strip_prefix(b"PDF:"))?;
        let modes: [(&[u8], LiteralMode); 2] = [(b"direct:", LiteralMode::Direct), (b"page:", LiteralMode::Page)];
        let named = modes.into_iter().find_map(|(prefix, mode)| Some((mode, rest.strip_prefix(prefix)?)));
        named.or(Some((LiteralMode::Origin, rest)))
    }
}

/// What `\pdfcolorstack` does.
#[derive(Clone, Debug, PartialEq, Persist)]
pub enum ColourCommand {
    Set(TokenText),
    Push(TokenText),
    Pop,
    Current,
}

/// A size given as a rule's is. Except for a form or an image, each part may be [`Rule::RUNNING`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Persist)]
pub struct Extent {
    pub width: Scaled,
    pub height: Scaled,
    pub depth: Scaled,
}

impl Extent {
    /// That of a command which gives no size.
    pub const RUNNING: Extent = Extent { width: Rule::RUNNING, height: Rule::RUNNING, depth: Rule::RUNNING };
}

/// As `\showbox` gives it.
impl fmt::Display for Extent {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let [height, depth, width]: [String; 3] = [self.height, self.depth, self.width]
            .map(|size: Scaled| if size == Rule::RUNNING { "*".to_owned() } else { size.to_string() });
        write!(formatter, "({height}+{depth})x{width}")
    }
}

/// How a command names a destination or a thread.
#[derive(Clone, Debug, PartialEq, Persist)]
pub enum Identifier {
    Name(TokenText),
    Number(i32),
}

/// An [`Identifier`] without its tokens, to be compared and looked up.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Persist)]
pub enum PlaceName {
    /// The inside of a PDF string, with its escapes.
    Name(Arc<[u8]>),
    Number(i32),
}

impl Identifier {
    /// What it stands for.
    pub fn place(&self) -> PlaceName {
        match self {
            Identifier::Name(name) => PlaceName::Name(name.text.as_ref().into()),
            Identifier::Number(number) => PlaceName::Number(*number),
        }
    }
}

/// How a destination asks for its page to be shown.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Persist)]
pub enum Fit {
    /// At a point, with a zoom in thousandths or else the present one.
    Point(Option<i32>),
    Page,
    Width,
    Height,
    Ink,
    InkWidth,
    InkHeight,
    Rectangle,
}

impl Fit {
    /// PDF's name for it. In small letters, that is also its keyword.
    pub fn name(self) -> &'static str {
        match self {
            Fit::Point(_) => "XYZ",
            Fit::Page => "Fit",
            Fit::Width => "FitH",
            Fit::Height => "FitV",
            Fit::Ink => "FitB",
            Fit::InkWidth => "FitBH",
            Fit::InkHeight => "FitBV",
            Fit::Rectangle => "FitR",
        }
    }
}

/// What a link or a bookmark does.
#[derive(Clone, Debug, PartialEq, Persist)]
pub struct PdfAction {
    pub target: ActionTarget,
    /// Another document, in which the target lies.
    pub file: Option<TokenText>,
    /// A destination in the structure tree, beside the target.
    pub structure: Option<Identifier>,
    pub opens_new_window: Option<bool>,
}

/// Where an action leads.
#[derive(Clone, Debug, PartialEq, Persist)]
pub enum ActionTarget {
    /// The document spells it out.
    User(TokenText),
    Destination(Identifier),
    /// Its number from 1, and how to show it.
    Page(i32, TokenText),
    Thread(Identifier),
}

impl PdfWhatsit {
    /// Whether a [`PdfPage`](crate::pdf::PdfPage) has a [`PageMark`](crate::pdf::PageMark) for it.
    pub fn makes_mark(&self) -> bool {
        use PdfWhatsit::*;
        matches!(self, Literal { .. } | ColourStack { .. } | SetMatrix(_) | Save | Restore)
            || matches!(self, Form(..) | Image(..) | InterwordSpaces(_) | FakeSpace)
    }
}

impl Node {
    /// `None` for any other kind of node.
    #[inline]
    pub fn as_pdf(&self) -> Option<&PdfWhatsit> {
        let Node::Whatsit(whatsit) = self else { return None };
        if let WhatsitKind::Pdf(found) = &whatsit.kind { Some(found) } else { None }
    }

    /// The size of a form or an image. No other whatsit takes room.
    #[inline]
    pub fn figure_extent(&self) -> Option<Extent> {
        let Node::Whatsit(whatsit) = self else { return None };
        match &whatsit.kind {
            WhatsitKind::Pdf(PdfWhatsit::Form(_, extent) | PdfWhatsit::Image(_, extent)) => Some(*extent),
            WhatsitKind::Picture(picture) => {
                Some(Extent { width: picture.width, height: picture.height, depth: Scaled::ZERO })
            }
            _ => None,
        }
    }
}
