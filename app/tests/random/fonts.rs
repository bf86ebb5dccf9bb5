//! Fuzzes each kind of font file, by drawing and exporting a page that is set in it.

#[path = "../../../engine/render/tests/fonts/make.rs"]
mod make;

use std::borrow::Cow;

use quoin_render::{BundledFonts, FontFiles, Problem};

use crate::{
    compare::ODD_FONT,
    drawing::{pages_in, use_pages},
    engine::{self, Files},
    fuzz::Target,
    mutate::mutant,
    random::Random,
};

const MAP: &[u8] = b"% A comment\nother Other <other.pfb\n\
    test Blocks 4 \" .167 SlantFont 1.2 ExtendFont Test ReEncodeFont \" <[test.enc <<blocks.pfb\n";
const EEXEC_KEY: u16 = 55665;
const CHARSTRING_KEY: u16 = 4330;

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

fn fuzz_file(target: Target, seeds: &[Vec<u8>], read: fn(&[u8]) -> bool) {
    target.fuzz(|random| mutant(seeds, random), read);
}

#[test]
fn fuzz_tfm() {
    const USE: &[u8] = br#"\font\f=test \f \hyphenchar\f=`- \hsize=30pt \lccode`-=`- \hyphenation{of-f-ice a-b-c-d-e}
        \textfont1=\f \textfont3=\f \scriptfont3=\f office abcde dz ea.b- AVA ``fl''---\accent18 e\/ \font\g=test at 2000pt {\g ffi}
        $\left(\vbox to40pt{}\right\}\sqrt{ab\over f}\widehat{xyz}\sum_a^b\int f^a_b$ $$\sum\Biggl[$$\bye"#;
    let seeds = [bundled("cmr10.tfm"), bundled("cmex10.tfm"), bundled("cmmi10.tfm"), ODD_FONT.into()];
    fuzz_file(engine::target("tfm", 40), &seeds, |file| {
        engine::run(Files { source: USE, metrics: file, format: quoin_assets::plain_format() });
        use_font(&[("test.tfm", file), ("test.pfb", &make::pfb())])
    });
}

#[test]
fn fuzz_vf() {
    let moves = b"\x8d\x92\0\x08\0\0M\x8e\x96\x01\0\0\x93\x9f\xff\0\0\x84\0\x01\0\0\0\x02\0\0\xb3E\x85F";
    let packets: [(u8, &[u8]); 4] =
        [(b'A', moves), (b'E', b"\xb2A\xb2M"), (b'M', b"\xef\x11color push gray 1A\xef\x09color pop"), (0, b"\x80T")];
    let seeds = [make::vf(&[("logo10", 1000), ("logo8", 500), ("test", 900)], &packets)];
    fuzz_file(Target::new("vf", 40), &seeds, |file| use_font(&[("test.vf", file)]));
}

#[test]
fn fuzz_pk() {
    let seeds = [make::pk(), include_bytes!("seeds/logo10.300pk").into()];
    fuzz_file(Target::new("pk", 40), &seeds, |file| use_font(&[("test.600pk", file)]));
}

#[test]
fn fuzz_truetype() {
    fuzz_file(Target::new("truetype", 40), &[make::ttf()], |file| {
        use_font(&[("pdftex.map", b"test <test.ttf"), ("test.ttf", file)])
    });
}

#[test]
fn fuzz_maps() {
    let seeds = [MAP.into(), b"test Logo \"-.2 SlantFont\" <logo10.pfb\n".into()];
    fuzz_file(Target::new("maps", 30), &seeds, |file| use_font(&[("pdftex.map", file), ("test.enc", &encoding())]));
}

#[test]
fn fuzz_encodings() {
    // Only the first few names are drawn.
    let whole = encoding();
    let (start, rest) = whole.split_at(130);
    Target::new("encodings", 30).fuzz(
        |random| [&mutant(&[start.into()], random), rest].concat(),
        |file| use_font(&[("pdftex.map", MAP), ("test.enc", file)]),
    );
}

#[test]
fn fuzz_type1() {
    let seeds = [bundled("logo10.pfb"), make::pfb(), make::pfa()];
    let make = |random: &mut Random| match random.below(4) {
        0 => mutant(&seeds, random),
        choice => mutant_under_cipher(&seeds[choice % 2], random),
    };
    Target::new("type1", 40).fuzz(make, |file| use_font(&[("test.pfb", file)]));
}

/// Damage to the encrypted bytes would only turn all that follows into noise.
fn mutant_under_cipher(pfb: &[u8], random: &mut Random) -> Vec<u8> {
    let length_at = |at: usize| u32::from_le_bytes(*pfb[at + 2..].first_chunk().unwrap()) as usize;
    let start = 6 + length_at(0);
    let (private, trailer) = pfb[start + 6..].split_at(length_at(start));
    let mut private = private.to_vec();
    cipher(&mut private, EEXEC_KEY, false);
    cipher_charstrings(&mut private, false);
    private = mutant(&[private], random);
    cipher_charstrings(&mut private, true);
    cipher(&mut private, EEXEC_KEY, true);
    [&pfb[..start + 2], &(private.len() as u32).to_le_bytes(), &private, trailer].concat()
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
