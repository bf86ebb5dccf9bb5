//! How a DVI file names a font.

use quoin_boxes::Font;
use quoin_shaping::Effects;

use crate::NativeStyle;

/// A font at one size, as a DVI file defines it.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct FontDef {
    /// The folder that the document named, usually empty.
    pub area: String,
    pub name: String,
    pub checksum: u32,
    /// In DVI units, like `design_size`.
    pub size: i32,
    pub design_size: i32,
    /// Only in XDV: the font has no TFM, and `name` is the path of an OpenType file.
    pub native: Option<NativeStyle>,
}

impl FontDef {
    /// A font of the installation whose checksum and design size are not known.
    pub fn named(name: &str, size: i32) -> FontDef {
        FontDef { area: String::new(), name: name.into(), checksum: 0, size, design_size: size, native: None }
    }

    /// An OpenType font of an XDV file.
    pub fn native(path: &str, size: i32, style: NativeStyle) -> FontDef {
        FontDef { native: Some(style), ..FontDef::named(path, size) }
    }

    /// The font whose glyphs an engine's font draws. For a copy, that is the original.
    pub fn of_glyphs(font: &Font) -> FontDef {
        let own: FontDef = FontDef::from_font(font);
        let area: String = if font.area() == Font::COPY_AREA { String::new() } else { own.area };
        FontDef { area, name: String::from_utf8_lossy(font.tfm_name()).into_owned(), ..own }
    }

    pub(crate) fn from_font(font: &Font) -> FontDef {
        if let Some(native) = font.native() {
            let &Effects { colour, is_vertical, extend, slant, embolden } = native.effects();
            let (index, rgba): (u32, Option<[u8; 4]>) = (native.face().index, colour.map(u32::to_be_bytes));
            let style: NativeStyle = NativeStyle { index, is_vertical, rgba, extend, slant, embolden };
            return FontDef::native(&native.face().path, native.xdv_size(), style);
        }
        let [area, name] = [font.area(), font.name()].map(|text| String::from_utf8_lossy(text).into_owned());
        FontDef {
            area,
            name,
            checksum: font.checksum(),
            size: font.size().0,
            design_size: font.design_size().0,
            native: None,
        }
    }
}
