//! What one run yields.
#![allow(clippy::unwrap_used)]

mod saved;
mod support;

use std::fs;

use quoin_boxes::units::ORIGIN_PT;
use quoin_live::{Error, Kind, Paper, Settings, Snapshot, Verdict};
use support::{Folder, dvi, numbers};

fn build(folder: &Folder, name: &str, content: impl AsRef<[u8]>) -> Snapshot {
    quoin_live::build(&folder.write(name, content), &Settings::default()).unwrap()
}

/// Reads `\n` from a file, if there is one, and writes `next` there.
fn feedback(next: &str) -> String {
    format!(
        r"\newcount\n \openin1=state \ifeof1 \else\input state \fi \pageno=\n {next}
          \immediate\openout1=state \immediate\write1{{\n=\the\n}}x\bye"
    )
}

#[test]
fn references_settle_and_nothing_is_written() {
    let folder = Folder::new();
    let snapshot = build(&folder, "a.tex", feedback(r"\ifnum\n<2 \advance\n 1 \fi"));
    assert_eq!((numbers(&snapshot), snapshot.timings.passes, snapshot.verdict), (vec![2], 3, Verdict::Spotless));
    assert_eq!(fs::read_dir(folder.path("")).unwrap().count(), 1);
}

#[test]
fn a_document_that_never_settles_gets_five_passes_and_a_warning() {
    let snapshot = build(&Folder::new(), "a.tex", feedback(r"\advance\n 1"));
    assert_eq!((numbers(&snapshot), snapshot.verdict), (vec![4], Verdict::Warnings));
    assert_eq!(snapshot.diagnostics[0].kind, Kind::Unsettled);
}

#[test]
fn a_diagnostic_has_its_file_line_column_page_and_rectangle() {
    let folder = Folder::new();
    folder.write("parts/one.tex", "%\n\\setbox0\\hbox to 44pt{\\vrule width 50pt height 7pt depth 2pt}\n  \\oops\n");
    let text = r"\input parts/one \shipout\hbox{}\shipout\vbox{\kern15pt\hbox{\kern3pt\box0}}\end";
    let snapshot = build(&folder, "a.tex", text);
    let [overfull, error] = &snapshot.diagnostics[..] else { panic!("{snapshot:?}") };
    assert_eq!((overfull.kind.name(), overfull.place.unwrap().line, overfull.page), ("overfull-hbox", 2, Some(2)));
    assert_eq!(overfull.rect_pt, Some([ORIGIN_PT + 3.0, ORIGIN_PT + 15.0, 44.0, 9.0]));
    let place = error.place.unwrap();
    let name = &snapshot.sources.get(place.file).unwrap().name;
    assert_eq!((name.replace('\\', "/").as_str(), place.line, place.column), ("parts/one.tex", 3, 3));
    assert_eq!(snapshot.verdict, Verdict::Errors);
    assert!(String::from_utf8_lossy(&snapshot.log).contains("! Undefined control sequence."));
}

#[test]
fn the_root_file_may_have_any_name() {
    for name in ["my paper.tex", "50% ~#{é}.tex", "notes", "-a.TEX"] {
        let snapshot = build(&Folder::new(), name, r"x\bye");
        assert_eq!((numbers(&snapshot), snapshot.verdict), (vec![1], Verdict::Spotless), "{name}");
    }
}

#[test]
fn the_papersize_special_beats_the_settings() {
    let folder = Folder::new();
    let mut settings = Settings::default();
    settings.paper = Some(Paper::A4);
    let paper = |text| quoin_live::build(&folder.write("a.tex", text), &settings).unwrap().paper;
    assert_eq!(paper(r"x\bye"), Paper::A4);
    assert_eq!(paper(r"\special{papersize=100pt,200pt}x\bye"), Paper { width_pt: 100.0, height_pt: 200.0 });
}

#[test]
fn a_missing_or_damaged_format_cannot_run() {
    let folder = Folder::new();
    let file = folder.write("a.tex", "%&mine\nx\\bye");
    let error = || quoin_live::build(&file, &Settings::default()).unwrap_err();
    assert!(matches!(error(), Error::Format(message) if message.contains("cannot find mine.fmt")));
    folder.write("mine.fmt", "not a format");
    assert!(matches!(error(), Error::Format(message) if message.contains("cannot load the format mine")));
}

#[test]
fn a_cut_dvi_file_gives_its_pages_and_the_offset() {
    let whole = dvi(3);
    let snapshot = build(&Folder::new(), "a.dvi", &whole[..whole.len() - 20]);
    assert_eq!((numbers(&snapshot), snapshot.diagnostics[0].kind), (vec![3], Kind::DamagedDvi));
    assert!(snapshot.diagnostics[0].message.contains("at byte"));
}

#[test]
#[ignore = "needs TeX Live"]
fn a_font_with_only_metafont_source_is_set_and_drawn() {
    let folder = Folder::new();
    let square = "mode_setup; font_size 10pt#; beginchar(65,5pt#,5pt#,0); fill unitsquare scaled w; endchar; end";
    folder.write("own.mf", square);
    let snapshot = build(&folder, "a.tex", r"\font\own=own \nopagenumbers\own AA\bye");
    assert_eq!(snapshot.verdict, Verdict::Spotless);
    let mut renderer = quoin_render::Renderer::new(quoin_live::Fonts::new(&folder.path("a.tex")));
    let mut places = Vec::new();
    let problems = renderer.marks(&snapshot.pages[0].dvi, |mark| {
        if let quoin_render::RealMark::Glyph(glyph) = mark {
            places.push(glyph.h >> 16);
        }
    });
    assert_eq!((places, problems), (vec![20, 25], vec![]));
    assert_eq!(fs::read_dir(folder.path("")).unwrap().count(), 2);
}

#[test]
#[ignore = "needs TeX Live"]
fn a_size_of_an_installed_family_is_made_on_demand() {
    let snapshot = build(&Folder::new(), "a.tex", r"\font\x=ecrm1300 \pageno=\fontdimen6\x \x a\bye");
    assert_eq!((snapshot.verdict, numbers(&snapshot)), (Verdict::Spotless, vec![824_565]));
}

#[test]
#[ignore = "needs TeX Live"]
fn installed_fonts_of_every_kind_are_drawn_and_read() {
    let (seven_bit, cork) = (r"office caf\accent19 e", "office caf^^e9");
    let fonts = ["ptmr7t", "ptmrc7t", "cmssbxo10"].map(|font| (font, seven_bit));
    let cork_fonts =
        ["ptmr8t", "pplrc8t", "phvro8t", "phvr8tn", "ecrm1300", "ecrm1000", "eccc1000", "ec-lmr10", "ec-lmcsc10"];
    let folder = Folder::new();
    let mut renderer = quoin_render::Renderer::new(quoin_live::Fonts::new(&folder.path("a.tex")));
    for (font, words) in fonts.into_iter().chain(cork_fonts.map(|font| (font, cork))) {
        let snapshot = build(&folder, "a.tex", format!(r"\nopagenumbers\font\x={font} \x {words}\bye"));
        let page = &snapshot.pages[0].dvi;
        assert_eq!(renderer.marks(page, |_| {}), [], "{font}");
        assert_eq!(renderer.text(page).copy(0..usize::MAX).trim_end(), "office café", "{font}");
    }
}

#[test]
fn a_build_that_sheds_box_trees_keeps_those_of_its_problems_and_gives_the_same() {
    let pages = r"\loop Some words that fill a line or two of the page. \vfill\eject\advance\count9 1 \ifnum\count9<200 \repeat";
    let text = format!(r"{pages}\hbox to 1pt{{wide}}\vfill\eject Clean.\vfill\eject Lost \char200\ here.\bye");
    let (folder, mut settings) = (Folder::new(), Settings::default());
    let whole = build(&folder, "a.tex", text);
    settings.sheds_box_trees = true;
    let lean = quoin_live::build(&folder.path("a.tex"), &settings).unwrap();
    let kept = Vec::from_iter((1..).zip(&lean.pages).filter(|(_, page)| page.boxes.is_some()).map(|it| it.0));
    let places = |it: &Snapshot| Vec::from_iter(it.diagnostics.iter().map(|found| (found.page, found.rect_pt)));
    assert_eq!((kept, places(&lean).len()), (vec![201, 203], 2));
    assert_eq!((places(&lean), &lean.dvi[50..]), (places(&whole), &whole.dvi[50..]));
}
