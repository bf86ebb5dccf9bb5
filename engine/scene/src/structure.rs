//! What a document that was typeset in PDF mode puts into its file beside its pages' ink.
//!
//! Only the PDF export reads it. A reference names one of [`PdfStructure::objects`], or a page as `page1` does. Unlike
//! those of a scene, these objects may refer to each other in circles, as the elements of a structure tree do.

use quoin_boxes::pdf::FileSettings;

use crate::{Dictionary, SceneObjects, Target};

/// The dictionaries of the file as a whole, each with only the entries that the document gave.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct PdfStructure {
    /// An object that a scene has too has the same fingerprint there.
    pub objects: SceneObjects,
    pub catalog: Dictionary,
    pub names: Dictionary,
    pub info: Dictionary,
    pub trailer: Dictionary,
    pub page_tree: Dictionary,
    /// One for each page.
    pub pages: Vec<PageStructure>,
    /// For each entry of the outline, in order: its title, its action and its style.
    pub bookmarks: Vec<Dictionary>,
    /// Those that links lead to and no page has. As in pdfTeX, they stand for the first page.
    pub missing_anchors: Vec<String>,
    pub omits_id: bool,
    pub settings: FileSettings,
}

/// What one page has beside its contents.
#[derive(Clone, Debug, Default)]
pub struct PageStructure {
    pub entries: Dictionary,
    pub annotations: Vec<Annotation>,
}

/// A link, a note, a form's field or the like.
#[derive(Clone, Debug)]
pub struct Annotation {
    /// That of its object.
    pub name: String,
    /// Where it leads, if it is a link of a kind that Quoin follows.
    pub target: Option<Target>,
}
