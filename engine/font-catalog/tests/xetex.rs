//! Asks the installed `xetex` for each name that fontconfig lists.

use std::collections::BTreeSet;
use std::fs;
use std::process::Command;

use quoin_font_catalog::Catalog;
use quoin_shaping::{FontRequest, FontSize};

#[test]
#[ignore = "needs xetex and fc-list"]
fn every_installed_name_leads_to_xetexs_face() {
    let format = "%{fontformat}|%{family[0]}|%{fullname[0]}|%{postscriptname}|%{family[0]}-%{style[0]}\n";
    let listed = Command::new("fc-list").args([":outline=true", "-f", format]).output().unwrap().stdout;
    let faces: Vec<Vec<&str>> = str::from_utf8(&listed).unwrap().lines().map(|it| it.split('|').collect()).collect();
    // Of a family that is installed in two formats, XeTeX takes some faces from each, by chance.
    let has_one_format = |face: &&Vec<&str>| faces.iter().all(|other| other[1] != face[1] || other[0] == face[0]);
    let names: BTreeSet<&str> = faces.iter().filter(has_one_format).flat_map(|face| &face[1..]).copied().collect();
    assert!(names.len() > 100);
    let variants = [("", 0), ("/B", 7), ("/I/OT", 12), ("/BI", 25), ("/S=8", 10)];
    let requests: Vec<_> = names.iter().flat_map(|name| variants.map(|it| (format!("{name}{}", it.0), it.1))).collect();
    // A name that no font has makes XeTeX read the names of all.
    let mut source = String::from(r#"\catcode123=1 \catcode125=2 \suppressfontnotfounderror1 \font\f="?" "#);
    source += r"\immediate\openout1=names ";
    for (request, points) in &requests {
        let size = if *points == 0 { String::new() } else { format!("at{points}pt") };
        source += &format!("\\font\\f=\"{request}\" {size}\\relax\\immediate\\write1{{\\fontname\\f}}\n");
    }
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("a.tex"), source + r"\end").unwrap();
    let flags = ["-ini", "-etex", "-no-pdf", "-interaction=nonstopmode", "a"];
    assert!(Command::new("xetex").args(flags).current_dir(&folder).output().unwrap().status.success());
    let answers = fs::read_to_string(folder.path().join("names.tex")).unwrap();
    assert_eq!(answers.lines().count(), requests.len());

    let catalog = Catalog::open(&[], None);
    let mut differences = Vec::new();
    for ((request, points), answer) in requests.iter().zip(answers.lines()) {
        let size = if *points == 0 { FontSize::Scaled(1000) } else { FontSize::At(points << 16) };
        let ours = catalog.find(&FontRequest::parse(request), size).map(|found| found.name);
        if ours.as_deref() != answer.split('"').nth(1) {
            differences.push(format!("{request}: {ours:?}, not {answer}"));
        }
    }
    assert!(differences.is_empty(), "{}\n{} of {} differ", differences.join("\n"), differences.len(), requests.len());
}
