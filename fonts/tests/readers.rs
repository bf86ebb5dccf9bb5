use quoin_fonts::{CharTag, Recipe, Tfm, TfmError, bundled};

fn file(name: &str) -> &'static [u8] {
    bundled(name).expect(name)
}

/// The values are what `tex` shows for `cmr10`.
#[test]
fn metrics_scale_as_in_tex() {
    let tfm = Tfm::parse(file("cmr10.tfm")).unwrap();
    assert_eq!((tfm.design_size(), tfm.checksum(), tfm.char_range()), (655_360, 1_274_110_073, (0, 127)));
    let width = tfm.char(b'A').unwrap().width;
    assert_eq!([655_360, 777_777, 100_000_001].map(|size| width.scale(size)), [491521, 583334, 75000190]);
}

#[test]
fn a_bracket_grows_and_is_then_built_of_pieces() {
    let tfm = Tfm::parse(file("cmex10.tfm")).unwrap();
    assert_eq!(tfm.char(0o42).unwrap().tag, CharTag::Larger(0o62));
    let CharTag::Extensible(index) = tfm.char(0o62).unwrap().tag else { panic!("not extensible") };
    assert_eq!(tfm.recipes()[usize::from(index)], Recipe { top: 0o62, middle: 0, bottom: 0o64, repeat: 0o66 });
}

#[test]
fn damaged_metrics_are_refused_or_whole() {
    let good = file("cmex10.tfm");
    assert!((0..good.len()).all(|length| Tfm::parse(&good[..length]) == Err(TfmError::Truncated)));
    for (offset, byte) in (0..good.len()).flat_map(|offset| [0, 130, 255].map(|byte| (offset, byte))) {
        let mut damaged = good.to_vec();
        damaged[offset] = byte;
        let Ok(tfm) = Tfm::parse(&damaged) else { continue };
        for tag in (0..=255).filter_map(|code| Some(tfm.char(code)?.tag)) {
            assert!(!matches!(tag, CharTag::Extensible(index) if usize::from(index) >= tfm.recipes().len()));
        }
    }
}

#[cfg(feature = "outlines")]
#[test]
fn damaged_outlines_are_refused_or_finite() {
    let good = file("logo10.pfb");
    assert!(quoin_fonts::Type1::parse(&good[..100]).is_err());
    for offset in (0..good.len()).step_by(13) {
        let mut damaged = good.to_vec();
        damaged[offset] ^= 0x55;
        let Ok(font) = quoin_fonts::Type1::parse(&damaged) else { continue };
        assert!(b"METAFONT".iter().filter_map(|&code| font.outline(code)).all(|path| path.is_finite()));
    }
}
