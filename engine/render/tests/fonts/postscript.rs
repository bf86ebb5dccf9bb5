//! Each kind of font, embedded in PostScript.

use std::{
    io::Write,
    ops::ControlFlow,
    process::{Command, Stdio},
};

use quoin_render::{ExportFormat, ExportOptions};

use super::{make::encoding, marks, page, renderer};

/// Slanted and extended, traced from a bitmap, and missing, with the type that each is embedded as.
const FONTS: [(&str, u8); 3] = [("leaning", 1), ("bitmap", 3), ("lost", 3)];

/// The file, and its glyph's ink as the renderer has it.
fn export(font: &str) -> (String, String) {
    let roman = quoin_fonts::bundled("cmr10.pfb").expect("a bundled font").to_vec();
    let mut renderer = renderer(&[("blocks.pfb", roman), ("test.enc", encoding(&["g"; 66]))]);
    let pages = [page(font, b"A")];
    let exported = renderer
        .export(ExportFormat::PostScript, &pages, &ExportOptions::default(), &mut |_| ControlFlow::Continue(()));
    (String::from_utf8(exported.expect("a file").bytes).expect("text"), marks(&mut renderer, &pages[0]).0.remove(0))
}

fn numbers(text: &str) -> Vec<f64> {
    text.split([' ', ',', '[', ']']).filter_map(|word| word.parse().ok()).collect()
}

#[test]
fn a_font_without_a_program_is_type_3() {
    for (font, font_type) in FONTS {
        let (file, _) = export(font);
        assert_eq!(file.matches("%%BeginResource: font").count(), 1, "{font}");
        assert!(file.contains(&format!("/FontType {font_type}")) && file.contains("(A)"), "{font}");
    }
}

#[test]
#[ignore = "needs Ghostscript"]
fn ghostscript_puts_the_ink_where_we_do() {
    for (font, _) in FONTS {
        let (file, ours) = export(font);
        let mut command = Command::new("gs");
        command.args(["-q", "-dSAFER", "-dBATCH", "-dNOPAUSE", "-sDEVICE=bbox", "-"]);
        let mut child = command.stdin(Stdio::piped()).stderr(Stdio::piped()).spawn().expect("Ghostscript");
        child.stdin.take().expect("a pipe").write_all(file.as_bytes()).expect("a reader");
        let report = String::from_utf8(child.wait_with_output().expect("an end").stderr).expect("text");
        let [left, bottom, right, top] = numbers(report.lines().last().expect("a box"))[..] else { panic!("{report}") };
        let theirs = [left - 72.0, 720.0 - top, right - 72.0, 720.0 - bottom].map(|edge| edge * 7227.0 / 72.0);
        let is_close = numbers(&ours).into_iter().zip(theirs).filter(|(ours, theirs)| (ours - theirs).abs() < 15.0);
        assert_eq!(is_close.count(), 4, "{ours} and {theirs:?}");
    }
}
