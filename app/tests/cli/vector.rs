//! PostScript and SVG, and what Ghostscript and librsvg make of them.

use std::fs;

use image::{RgbImage, imageops};

use super::{Folder, export::LINKED};

/// A page of text, one of opaque art, and one of transparent art.
const ART: &str = include_str!("art.tex");
const GHOSTSCRIPT: [&str; 6] = ["-q", "-dSAFER", "-dBATCH", "-dNOPAUSE", "-sDEVICE=png16m", "-r576"];

impl Folder {
    fn export_text(&self, output: &str, more: &[&str]) -> String {
        String::from_utf8(self.export(output, more)).unwrap()
    }

    /// Averaged down to 36 dpi, so that anti-aliasing does not count.
    fn blurred(&self, name: &str) -> RgbImage {
        let image = image::load_from_memory(&self.bytes(name)).unwrap().into_rgb8();
        imageops::blur(&imageops::thumbnail(&image, 144, 108), 1.0)
    }

    fn assert_alike(&self, one: &str, other: &str) {
        let (first, second) = (self.blurred(one), self.blurred(other));
        assert!(first.iter().any(|&level| level < 200), "{one} is blank");
        let distance = first.iter().zip(&*second).map(|(first, second)| first.abs_diff(*second)).max().unwrap();
        assert!(distance < 36, "{one} and {other} differ by {distance} of 255");
    }
}

fn with_art() -> Folder {
    let folder = Folder::with(&[("a.tex", ART)]);
    let pixel = |x: u32, y: u32| image::Rgba([(x * 8) as u8, (y * 10) as u8, 90, (x * 8) as u8]);
    let picture = image::DynamicImage::from(image::RgbaImage::from_fn(32, 24, pixel));
    picture.save(folder.0.path().join("faded.png")).unwrap();
    picture.to_rgb8().save(folder.0.path().join("solid.png")).unwrap();
    picture.to_rgb8().save(folder.0.path().join("photo.jpg")).unwrap();
    folder
}

/// What comes before the first page, and each page.
fn sections(postscript: &str) -> Vec<&str> {
    postscript.strip_suffix("%%Trailer\n%%EOF\n").unwrap().split("%%Page: ").collect()
}

#[test]
fn postscript_follows_the_structuring_conventions() {
    let file = with_art().export_text("a.ps", &["--pages", "1,3"]);
    assert!(file.starts_with("%!PS-Adobe-3.0\n") && file.is_ascii() && file.lines().all(|line| line.len() <= 255));
    let [head, first, third] = sections(&file)[..] else { panic!("not two pages") };
    assert!(first.starts_with("1 1\n") && third.starts_with("3 2\n"));
    for comment in ["Pages: 2", "BoundingBox: 0 0 288 216", "DocumentMedia: w288h216 288 216 0 () ()", "EndSetup"] {
        assert!(head.contains(&format!("\n%%{comment}\n")), "{comment}");
    }
    let names = |start: &str| file.lines().filter_map(|line| line.strip_prefix(start)).collect::<Vec<_>>();
    assert_eq!(names("%%+ font "), names("%%BeginResource: font "));
    assert_eq!(names("%%+ font ").iter().filter(|name| name.ends_with("+CMR10")).count(), 1);
}

#[test]
fn postscript_has_pixels_only_for_images_meshes_and_transparency() {
    let file = with_art().export_text("a.ps", &[]);
    let [_, text, opaque, transparent] = sections(&file)[..] else { panic!("not three pages") };
    assert_eq!(text.matches("Decode Paint").count(), 0);
    assert!(text.contains("(Turned)") && text.contains("0 1 1 0 k"));
    assert_eq!(["/FlateDecode Paint", "/DCTDecode Paint"].map(|image| opaque.matches(image).count()), [2, 1]);
    assert!(opaque.contains("shfill") && opaque.contains("makepattern"));
    assert!(transparent.contains("/ImageType 3") && transparent.contains("(Above)"));
}

#[test]
fn text_from_the_document_stays_text() {
    let folder = Folder::with(&[("a.tex", LINKED)]);
    let postscript = folder.export_text("a.ps", &[]);
    assert!(postscript.contains(r"%%Title: (a\) \(b \\ <c>>>)"));
    assert!(postscript.contains(r"(https://example.org/a\) \(b \\ <c>>>)"));
    let svg = folder.export_text("a.svg", &["--pages", "3"]);
    assert!(svg.contains(r"<title>a) (b \ &lt;c&gt;&gt;&gt;</title>"));
    assert!(svg.contains(r#"href="https://example.org/a) (b \ &lt;c&gt;&gt;&gt;""#));
}

#[test]
fn svg_links_lead_to_the_other_pages_files_and_to_safe_addresses() {
    let source = LINKED.replace(r"\bye", r"\link{/A<</S/URI/URI(file:///notes)>>}{local}\bye");
    let folder = Folder::with(&[("a.tex", &source)]);
    let links = |svg: &str| -> Vec<String> {
        svg.lines()
            .filter_map(|line| Some(line.strip_prefix("<a xlink:href=\"")?.split(['"', ':']).next()?.into()))
            .collect()
    };
    assert_eq!(folder.run(&["build", "a.tex", "-o", "my page-%d.svg"]).status, 0);
    assert_eq!(links(&folder.text("my page-3.svg")), ["my%20page-1.svg#at-one", "#at-three", "https"]);
    assert!(folder.text("my page-1.svg").contains(r#"id="at-one""#));
    assert_eq!(links(&folder.export_text("alone.svg", &["--pages", "3"])), ["#at-three", "https"]);
}

#[test]
fn svg_has_the_words_of_the_page_and_needs_no_other_file() {
    let folder = with_art();
    let svg = folder.export_text("a.svg", &["--pages", "1"]);
    let lines = svg.lines().filter_map(|line| Some(line.strip_suffix("</text>")?.split_once('>')?.1));
    assert_eq!(lines.collect::<Vec<_>>(), ["The office of Gödel &amp; Co. (a &lt; b)", "Red", "Turned"]);
    let svg = folder.export_text("a.svg", &["--pages", "2"]);
    let addresses = svg.split("href=\"").skip(1).filter(|rest| !rest.starts_with('#'));
    assert_eq!(
        addresses.map(|rest| &rest[..14]).collect::<Vec<_>>(),
        ["data:image/png", "data:image/jpe", "data:image/png"]
    );
}

#[test]
fn a_font_too_small_to_see_is_left_out_of_postscript() {
    let folder = Folder::with(&[("a.tex", r"\font\speck=cmr10 at 1sp {\speck hid} seen\bye")]);
    let file = folder.export_text("a.ps", &[]);
    assert!(file.contains("(seen)") && !file.contains("(hid)"));
}

#[test]
fn a_page_that_asks_to_be_turned_is_turned() {
    let folder = Folder::with(&[("a.tex", r"\special{pdf:put @thispage <</Rotate 90>>}Wide\bye")]);
    let svg = folder.export_text("a.svg", &[]);
    assert!(svg.contains(r#"viewBox="0 0 792 612""#) && svg.contains("matrix(0 1 1 0 0 0)"));
    assert!(folder.export_text("a.ps", &[]).contains("%%PageOrientation: Landscape"));
}

#[test]
#[ignore = "needs Ghostscript"]
fn ghostscript_draws_each_page_as_we_do_in_any_order() {
    let folder = with_art();
    let file = folder.export_text("a.ps", &[]);
    let mut sections = sections(&file);
    sections[1..].reverse();
    fs::write(folder.0.path().join("reversed.ps"), sections.join("%%Page: ") + "count 0 ne { leftover } if\n").unwrap();
    assert_eq!(folder.tool("gs", &[&GHOSTSCRIPT[..], &["-sOutputFile=gs-%d.png", "reversed.ps"]].concat()), "");
    assert_eq!(folder.run(&["build", "a.tex", "--dpi", "288", "-o", "ours-%d.png"]).status, 0);
    (1..=3).for_each(|page| folder.assert_alike(&format!("ours-{page}.png"), &format!("gs-{}.png", 4 - page)));
}

#[test]
#[ignore = "needs Ghostscript and Poppler"]
fn postscript_keeps_its_text_and_links_when_it_is_made_into_pdf() {
    let folder = Folder::with(&[("a.tex", LINKED)]);
    folder.export("a.ps", &[]);
    folder.tool("ps2pdf", &["a.ps", "a.pdf"]);
    let words = folder.tool("pdftotext", &["a.pdf", "-"]);
    assert_eq!(words.split_whitespace().collect::<Vec<_>>().join(" "), "First 1 Second 2 Third here away 3");
    assert!(folder.tool("pdfinfo", &["a.pdf"]).contains(r"a) (b \ <c>>>"));
    assert!(folder.tool("pdfinfo", &["-url", "a.pdf"]).contains(r"https://example.org/a) (b \ <c>>>"));
}

#[test]
#[ignore = "needs rsvg-convert"]
fn librsvg_draws_each_page_as_we_do() {
    let folder = with_art();
    for output in ["page-%d.svg", "ours-%d.png"] {
        assert_eq!(folder.run(&["build", "a.tex", "--dpi", "288", "-o", output]).status, 0);
    }
    for page in 1..=3 {
        folder.tool("rsvg-convert", &["-w", "1152", "-o", &format!("svg-{page}.png"), &format!("page-{page}.svg")]);
        folder.assert_alike(&format!("ours-{page}.png"), &format!("svg-{page}.png"));
    }
}
