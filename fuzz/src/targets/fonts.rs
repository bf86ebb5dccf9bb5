//! Each kind of font file, by drawing and exporting a page that is set in it.

#[path = "../../../engine/render/tests/fonts/make.rs"]
mod make;
#[allow(dead_code)]
#[path = "../../../engine/render/tests/fonts/make_xdv.rs"]
pub(super) mod make_xdv;

use std::{borrow::Cow, collections::BTreeSet, sync::LazyLock};

use quoin_dvi::Document;
use quoin_fonts::{CompactSubset, Subset, Type1, subfont_characters};
use quoin_render::{BundledFonts, FontFiles, Problem};

use super::{
    drawing::{pages_in, use_pages},
    engine::{self, Files, ODD_FONT},
};
use crate::{Target, samples, target::USUAL_STACK_BYTES};

const MAP: &[u8] = b"% A comment\nother Other <other.pfb\n\
    test Blocks 4 \" .167 SlantFont 1.2 ExtendFont Test ReEncodeFont \" <[test.enc <<blocks.pfb\n";
const EEXEC_KEY: u16 = 55665;
const CHARSTRING_KEY: u16 = 4330;

const SUBFONTS: &[u8] = b"# A comment\nst 0x41_0x5a \\\n 010: 9\n";
/// Where a Type 1 font's encrypted part starts and ends.
const EEXEC: &[u8] = b"currentfile eexec\n";
const CLOSEFILE: &[u8] = b"closefile\n";
const USE_OF_METRICS: &[u8] = br#"\font\f=test \f \hyphenchar\f=`- \hsize=30pt \lccode`-=`- \hyphenation{of-f-ice a-b-c-d-e}
    \textfont1=\f \textfont3=\f \scriptfont3=\f office abcde dz ea.b- AVA ``fl''---\accent18 e\/ \font\g=test at 2000pt {\g ffi}
    $\left(\vbox to40pt{}\right\}\sqrt{ab\over f}\widehat{xyz}\sum_a^b\int f^a_b$ $$\sum\Biggl[$$\bye"#;

pub const TFM: Target = Target {
    name: "tfm",
    code: &["fonts/src/tfm.rs"],
    seeds: || vec![bundled("cmr10.tfm"), bundled("cmex10.tfm"), bundled("cmmi10.tfm"), ODD_FONT.into()],
    read: |file: &[u8]| {
        engine::run(Files { source: USE_OF_METRICS, metrics: file, format: quoin_assets::plain_format() });
        use_font(&[("test.tfm", file), ("test.pfb", &make::pfb())])
    },
    stack_bytes: quoin_tex::STACK_BYTES,
};

pub const VF: Target = Target {
    name: "vf",
    code: &["engine/dvi/src/virtual_font.rs", "engine/compose/src/fonts/packet.rs"],
    seeds: || vec![virtual_font()],
    read: |file: &[u8]| use_font(&[("test.vf", file)]),
    stack_bytes: USUAL_STACK_BYTES,
};

pub const PK: Target = Target {
    name: "pk",
    code: &["fonts/src/pk"],
    seeds: || vec![make::pk(), include_bytes!("../../samples/logo10.300pk").into()],
    read: |file: &[u8]| use_font(&[("test.600pk", file)]),
    stack_bytes: USUAL_STACK_BYTES,
};

pub const TRUETYPE: Target = Target {
    name: "truetype",
    code: &["fonts/src/opentype"],
    seeds: || vec![make::ttf(), make_xdv::font(0)],
    read: |file: &[u8]| {
        static ENCODING: LazyLock<Vec<u8>> = LazyLock::new(encoding);
        let map: &[u8] = if file.len().is_multiple_of(2) { b"test <test.ttf" } else { b"test <test.enc <test.ttf" };
        let bytes: Vec<u8> = file.into();
        use_pages(move |_: &str| Ok(bytes.clone()), &Document::read(&make_xdv::sampler("test.ttf")).pages);
        use_font(&[("pdftex.map", map), ("test.enc", &ENCODING), ("test.ttf", file)])
    },
    stack_bytes: USUAL_STACK_BYTES,
};

/// An input is a font map, a subfont definition and the start of an encoding. Only the first few names are drawn.
pub const MAPS: Target = Target {
    name: "maps",
    code: &["fonts/src/map.rs", "fonts/src/encoding.rs", "fonts/src/subfonts.rs"],
    seeds: || {
        let maps: [&[u8]; 3] = [MAP, b"test Logo \"-.2 SlantFont\" <logo10.pfb\n", b"te@test@ <test.ttf\n"];
        maps.map(|map: &[u8]| samples::joined(&[map, SUBFONTS, &encoding()[..ENCODING_START_BYTES]])).into()
    },
    read: |input: &[u8]| {
        let [map, subfonts, start]: [&[u8]; 3] = samples::parts(input);
        subfont_characters(subfonts, "01");
        let encoding: Vec<u8> = [start, &encoding()[ENCODING_START_BYTES..]].concat();
        use_font(&[("pdftex.map", map), ("test.enc", &encoding), ("test.sfd", subfonts), ("test.ttf", &make::ttf())])
    },
    stack_bytes: USUAL_STACK_BYTES,
};
const ENCODING_START_BYTES: usize = 130;

/// An input is a font file, or the text of one with nothing encrypted. Damage to the encrypted bytes would only turn all
/// that follows into noise.
pub const TYPE1: Target = Target {
    name: "type1",
    code: &["fonts/src/type1.rs", "fonts/src/subset"],
    seeds: || {
        let files: Vec<Vec<u8>> = vec![bundled("logo10.pfb"), make::pfb(), make::pfa()];
        [vec![decrypted(&files[0]), decrypted(&files[1])], files].concat()
    },
    read: |input: &[u8]| {
        let file: Vec<u8> = encrypted(input).unwrap_or_else(|| input.into());
        let names: BTreeSet<&str> = BTreeSet::from(["A", "Aacute", "M", "S", "f_i"]);
        _ = (Subset::new(&file, &names), CompactSubset::new(&file, &names), Type1::compacted(&file));
        use_font(&[("test.pfb", &file)])
    },
    stack_bytes: USUAL_STACK_BYTES,
};

fn bundled(name: &str) -> Vec<u8> {
    BundledFonts.read(name).unwrap().into()
}

fn encoding() -> Vec<u8> {
    make::encoding(&["Aacute", "A", "uni0041", "f_i", "u1D400", "a.sc"])
}

/// Tells whether the font `test` was usable. It has metrics even if `files` has none.
fn use_font(files: &[(&'static str, &[u8])]) -> bool {
    let mut files: Vec<_> = files.iter().map(|&(name, bytes)| (name, bytes.to_vec())).collect();
    files.extend([("test.tfm", make::tfm("TeX text")), ("blocks.pfb", make::pfb())]);
    let read = move |name: &str| match files.iter().find(|file| file.0 == name) {
        Some((_, bytes)) => Ok(Cow::Owned(bytes.clone())),
        None => BundledFonts.read(name),
    };
    let problems = use_pages(read, &pages_in("test", [b"AEFMNOPST\0\x01\x02\x03\x04\x05\x1c".to_vec()]));
    !problems.iter().any(|problem| matches!(problem, Problem::NoMetrics { .. } | Problem::NoOutlines { .. }))
}

fn virtual_font() -> Vec<u8> {
    let moves = b"\x8d\x92\0\x08\0\0M\x8e\x96\x01\0\0\x93\x9f\xff\0\0\x84\0\x01\0\0\0\x02\0\0\xb3E\x85F";
    let packets: [(u8, &[u8]); 4] =
        [(b'A', moves), (b'E', b"\xb2A\xb2M"), (b'M', b"\xef\x11color push gray 1A\xef\x09color pop"), (0, b"\x80T")];
    make::vf(&[("logo10", 1000), ("logo8", 500), ("test", 900)], &packets)
}

fn decrypted(pfb: &[u8]) -> Vec<u8> {
    let length_at = |at: usize| u32::from_le_bytes(*pfb[at + 2..].first_chunk().unwrap()) as usize;
    let start: usize = 6 + length_at(0);
    let mut private: Vec<u8> = pfb[start + 6..][..length_at(start)].to_vec();
    cipher(&mut private, EEXEC_KEY, false);
    cipher_charstrings(&mut private, false);
    [pfb[6..start].trim_ascii_end(), b"\n", private.trim_ascii_end(), b"\n"].concat()
}

/// `None` if it is no text that [`decrypted`] gives.
fn encrypted(text: &[u8]) -> Option<Vec<u8>> {
    let start: usize = text.windows(EEXEC.len()).position(|words: &[u8]| words == EEXEC)? + EEXEC.len();
    let mut private: Vec<u8> = text.ends_with(CLOSEFILE).then(|| text[start..].to_vec())?;
    cipher_charstrings(&mut private, true);
    cipher(&mut private, EEXEC_KEY, true);
    let segment = |kind: u8, bytes: &[u8]| [&[0x80, kind][..], &(bytes.len() as u32).to_le_bytes(), bytes].concat();
    Some([segment(1, &text[..start]), segment(2, &private), segment(1, b"cleartomark\n"), vec![0x80, 3]].concat())
}

fn cipher(bytes: &mut [u8], mut key: u16, encrypts: bool) {
    for byte in bytes {
        let before = *byte;
        *byte ^= (key >> 8) as u8;
        key = key.wrapping_add(if encrypts { *byte } else { before }.into()).wrapping_mul(52845).wrapping_add(22719);
    }
}

/// Each follows its length and `RD` or `-|`.
fn cipher_charstrings(mut rest: &mut [u8], encrypts: bool) {
    while let Some(at) = rest.windows(4).position(|word| word == b" RD " || word == b" -| ") {
        let digits = rest[..at].rsplit(|byte| !byte.is_ascii_digit()).next().unwrap();
        let length = str::from_utf8(digits).unwrap().parse().unwrap_or(0).min(rest.len() - at - 4);
        let (charstring, after) = rest[at + 4..].split_at_mut(length);
        cipher(charstring, CHARSTRING_KEY, encrypts);
        rest = after;
    }
}
