//! DVI's opcodes (TeX §586). A name ending in 1 starts a family whose first operand takes one to four bytes.

pub const SET1: u8 = 128;
pub const SET_RULE: u8 = 132;
pub const PUT1: u8 = 133;
pub const PUT_RULE: u8 = 137;
pub const NOP: u8 = 138;
pub const BEGIN_PAGE: u8 = 139;
pub const END_PAGE: u8 = 140;
pub const PUSH: u8 = 141;
pub const POP: u8 = 142;
pub const RIGHT1: u8 = 143;
pub const W0: u8 = 147;
pub const X0: u8 = 152;
pub const DOWN1: u8 = 157;
pub const Y0: u8 = 161;
pub const Z0: u8 = 166;
pub const FONT_NUMBER_0: u8 = 171;
pub const FONT1: u8 = 235;
pub const SPECIAL1: u8 = 239;
pub const DEFINE_FONT1: u8 = 243;
pub const PREAMBLE: u8 = 247;
pub const POSTAMBLE: u8 = 248;
pub const POST_POSTAMBLE: u8 = 249;

// Only XDV has these.
pub const DEFINE_NATIVE_FONT: u8 = 252;
pub const SET_GLYPHS: u8 = 253;
pub const SET_TEXT_AND_GLYPHS: u8 = 254;

/// The flags of `define_native_font`. Each but the first adds four bytes to the definition, in this order.
pub mod native_flag {
    pub const VERTICAL: u16 = 0x0100;
    pub const COLOURED: u16 = 0x0200;
    pub const EXTEND: u16 = 0x1000;
    pub const SLANT: u16 = 0x2000;
    pub const EMBOLDEN: u16 = 0x4000;
}

/// The format's version, in the preamble and the trailer.
pub const VERSION: u8 = 2;
pub const XDV_VERSION: u8 = 7;
/// The byte that ends a file, at least four times.
pub const PADDING: u8 = 223;
/// `bop`, ten counters and a pointer.
pub const BEGIN_PAGE_LENGTH: usize = 45;
