//! A cure changes nothing in a file but its own text.

use quoin_live::ApplyError;

use super::*;

const FAULTY: &str = "% é\r\n\\centreline{b}\r\n\\bye\r\n";

fn utf16(text: &str, to_bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(to_bytes).collect()
}

#[test]
fn a_file_keeps_its_encoding_its_mark_and_its_line_ends() {
    let forms: [fn(&str) -> Vec<u8>; 6] = [
        |text| text.into(),
        |text| format!("\u{feff}{text}\x1a").into(),
        |text| text.chars().map(|it| it as u8).collect(),
        |text| utf16(&format!("\u{feff}{text}"), u16::to_le_bytes),
        |text| utf16(text, u16::to_be_bytes),
        |text| format!("\u{feff}{text}").chars().flat_map(|it| u32::from(it).to_le_bytes()).collect(),
    ];
    for form in forms {
        let project = Project::new(form(FAULTY));
        let snapshot = project.build();
        let applied = AppliedCure::apply(&snapshot.diagnostics[0].cures[0], &snapshot.sources).unwrap();
        assert_eq!(fs::read(&project.root).unwrap(), form(&FAULTY.replace("centreline", "centerline")));
        applied.undo().unwrap();
        assert_eq!(fs::read(&project.root).unwrap(), form(FAULTY));
    }
}

#[test]
fn a_file_that_has_changed_is_left_alone() {
    let project = Project::new(FAULTY);
    let snapshot = project.build();
    let cure = &snapshot.diagnostics[0].cures[0];
    let applied = AppliedCure::apply(cure, &snapshot.sources).unwrap();
    fs::write(&project.root, "newer").unwrap();
    assert!(
        matches!(AppliedCure::apply(cure, &snapshot.sources), Err(ApplyError::Changed(name)) if name == "main.tex")
    );
    assert!(matches!(applied.undo(), Err(ApplyError::Changed(_))));
    assert_eq!(project.text(), "newer");
}

#[test]
fn a_read_only_file_is_left_alone() {
    let project = Project::new(FAULTY);
    let snapshot = project.build();
    let mut permissions = fs::metadata(&project.root).unwrap().permissions();
    permissions.set_readonly(true);
    fs::set_permissions(&project.root, permissions).unwrap();
    let outcome = AppliedCure::apply(&snapshot.diagnostics[0].cures[0], &snapshot.sources);
    assert!(matches!(outcome, Err(ApplyError::ReadOnly(_))) && project.text() == FAULTY);
}
