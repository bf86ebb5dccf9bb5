//! Damage is found, and mere sloppiness is let through.

use std::{fs, process::Command};

use quoin_figures::{FigureFile, check_figure};

use crate::samples::*;

const OPERATORS: &[u8] = b"1 0 0 rg 0 0 50 50 re f /Inner Do";

fn with_streams(contents: &[u8], form: &[u8]) -> Vec<u8> {
    let streams = [stream("/Filter/FlateDecode", contents), stream("/Subtype/Form/Filter/FlateDecode", form)];
    pdf(
        "",
        "/Resources<</XObject<</Inner 6 0 R/Gone 9 0 R>>>>",
        ["/Contents 5 0 R", "/Contents[5 0 R 8 0 R]"],
        &streams,
    )
}

fn message(file: &[u8], page: u32) -> String {
    check_figure(file, page).unwrap_err().to_string()
}

#[test]
fn a_file_that_is_cut_short_is_refused() {
    let file = with_streams(&deflate(OPERATORS), &deflate(b""));
    assert_eq!(check_figure(&[&file[..], &[0; 5000]].concat(), 1), Ok(()));
    assert!((5..file.len() - 25).all(|length| message(&file[..length], 1).ends_with("it ends too soon")));
    let file = jbig2(false);
    assert_eq!(check_figure(&file, 2), Ok(()));
    assert!((0..file.len()).all(|length| check_figure(&file[..length], 2).is_err()));
}

#[test]
fn a_bad_or_missing_stream_is_refused() {
    let good = deflate(OPERATORS);
    let wrong_checksum = |data: &[u8]| [&data[..data.len() - 4], b"oops"].concat();
    for bad in [&b"not deflated at all"[..], &good[..good.len() / 2], &wrong_checksum(&deflate(b"1 0 0 rg0 0 5r f"))] {
        assert!(message(&with_streams(bad, &good), 1).ends_with("its object 5 cannot be decompressed"));
        assert!(message(&with_streams(&good, bad), 1).ends_with("its object 6 cannot be decompressed"));
    }
    assert!(message(&with_streams(&good, &good), 2).ends_with("the contents of its page are missing"));
    for sloppy in [&good[..good.len() - 4], &wrong_checksum(&good), b""] {
        assert_eq!(check_figure(&with_streams(sloppy, sloppy), 1), Ok(()));
    }
}

#[test]
fn a_bad_stream_spoils_each_page_that_shares_it() {
    let form = [stream("/Filter/FlateDecode", b"not deflated at all")];
    let file = FigureFile::new(pdf("", "/Resources<</XObject<</Inner 5 0 R>>>>", ["", ""], &form).into());
    assert!(file.check(1).is_err() && file.check(2).is_err());
}

#[test]
fn a_png_file_must_have_all_its_rows() {
    let grey = |interlacing, rows: &[u8]| png([3, 3], [8, 0, interlacing], &[], &deflate(rows));
    assert_eq!([check_figure(&grey(0, &[0; 12]), 1), check_figure(&grey(1, &[0; 15]), 1)], [Ok(()), Ok(())]);
    assert!(
        message(&grey(0, &[0; 11]), 1).ends_with("too soon") && message(&grey(1, &[0; 14]), 1).ends_with("too soon")
    );
    assert!(message(&grey(0, &[9; 12]), 1).ends_with("unknown filter"));
    assert!(message(&png([3, 3], [8, 0, 0], &[], b"not deflated"), 1).ends_with("cannot be decompressed"));
    let mut flipped = grey(0, &[0; 12]);
    flipped[44] ^= 1;
    assert!(message(&flipped, 1).ends_with("its IDAT chunk has the wrong checksum"));
}

#[test]
#[ignore = "needs TeX Live"]
fn the_figures_of_tex_live_pass() {
    let root = Command::new("kpsewhich").arg("-var-value=TEXMFDIST").output().unwrap().stdout;
    let patterns = ["(", "-name", "*.pdf", "-o", "-name", "*.png", "-o", "-name", "*.jpg", ")", "-type", "f"];
    let found =
        Command::new("find").args(["-L", str::from_utf8(&root).unwrap().trim()]).args(patterns).output().unwrap();
    // Beamer's pictures are cut short, the logo's stream is corrupt, and the last is no figure.
    let is_bad = |path: &str| ["lecture-pic", "europasslogo-eps", "/config.pdf"].iter().any(|part| path.contains(part));
    let paths: Vec<_> = str::from_utf8(&found.stdout).unwrap().lines().filter(|path| !is_bad(path)).collect();
    let refusal = |path: &&str| Some(format!("{path}: {}", check_figure(&fs::read(path).unwrap(), 1).err()?));
    assert!(!paths.is_empty());
    assert_eq!(paths.iter().filter_map(refusal).collect::<Vec<_>>(), [""; 0]);
}
