//! The targets, each file holding those of one field.

mod arguments;
mod caches;
mod document;
mod drawing;
mod editor_text;
mod engine;
mod figures;
mod fonts;
mod lsp;
mod native_fonts;
mod project;
mod tex77;
mod texmf;
mod tools;

pub use self::{
    arguments::ARGUMENTS,
    caches::CACHES,
    document::DOCUMENT,
    drawing::{DVI, SPECIALS},
    editor_text::EDITOR_TEXT,
    engine::{DUMPS, ENGINE, PDF_MODE, XETEX},
    figures::FIGURES,
    fonts::{MAPS, PK, TFM, TRUETYPE, TYPE1, VF},
    lsp::LSP,
    native_fonts::{FONT_CATALOG, FONT_REQUEST, NATIVE_FONT, TECKIT},
    project::{LATEXMKRC, SOURCES},
    tex77::TEX77,
    texmf::TEXMF,
    tools::TOOLS,
};
use crate::Target;

pub const ALL: [&Target; 27] = [
    &ENGINE,
    &PDF_MODE,
    &XETEX,
    &DUMPS,
    &TEX77,
    &DOCUMENT,
    &TFM,
    &VF,
    &PK,
    &TYPE1,
    &TRUETYPE,
    &MAPS,
    &NATIVE_FONT,
    &FONT_REQUEST,
    &TECKIT,
    &FONT_CATALOG,
    &DVI,
    &SPECIALS,
    &FIGURES,
    &LATEXMKRC,
    &SOURCES,
    &TOOLS,
    &TEXMF,
    &CACHES,
    &EDITOR_TEXT,
    &LSP,
    &ARGUMENTS,
];
