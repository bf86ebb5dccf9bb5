//! The manual, which is part of the program, in a dialog.

use eframe::egui::{Button, Modifiers, Ui, containers::menu::SubMenuButton};

use super::markdown;
use crate::window::{
    shell::model::{Action, Dialog},
    url::ExternalUrl,
    widgets::{dialog, keys::scroll_by_keys, menu::drop_down},
};

const WIDTH: f32 = 760.0;
const CHOOSER_HEIGHT: f32 = 48.0;

macro_rules! chapters {
    ($($file:literal),*) => { &[$(($file, include_str!(concat!(env!("QUOIN_MANUAL"), "/", $file)))),*] };
}

/// Each file's name and text.
const CHAPTERS: &[(&str, &str)] = chapters![
    "window.md",
    "reading.md",
    "presenting.md",
    "measuring.md",
    "inspector.md",
    "remedies.md",
    "editors.md",
    "latex.md",
    "pdflatex.md",
    "xelatex.md",
    "plain.md",
    "files.md",
    "export.md",
    "command-line.md",
    "language-server.md",
    "formats.md",
    "specials.md",
    "rendering.md",
    "limits.md",
    "install.md",
    "performance.md",
    "tex77.md"
];

pub fn show(ui: &Ui, chapter: &'static str, heading: Option<&str>, actions: &mut Vec<Action>) {
    let mut next: Option<Action> = heading.map(|_| Action::Dialog(Some(Dialog::Manual(chapter, None))));
    let text: &str = CHAPTERS.iter().find(|(file, _)| *file == chapter).map_or("", |(_, text)| text);
    let body = |ui: &mut Ui| {
        drop_down(ui, Button::new(("All Chapters", SubMenuButton::arrow_atom(None))), |ui: &mut Ui| {
            for &(file, text) in CHAPTERS {
                let title: String = text.lines().next().unwrap_or_default().replace(['#', '`'], "");
                if ui.add(Button::selectable(file == chapter, title.trim())).clicked() {
                    next = target(chapter, file);
                }
            }
        });
        ui.separator();
        dialog::scroll_area(ui, CHOOSER_HEIGHT).auto_shrink(false).id_salt(chapter).show(ui, |ui: &mut Ui| {
            scroll_by_keys(ui, Modifiers::NONE);
            let clicked: Option<String> =
                markdown::show(ui, text, heading, &|link: &str| target(chapter, link).is_some());
            next = clicked.and_then(|link: String| target(chapter, &link)).or(next.take());
        });
    };
    let is_closed: bool = dialog::show(ui, concat!("Quoin ", env!("CARGO_PKG_VERSION"), " Manual"), WIDTH, body);
    actions.extend(next.into_iter().chain(is_closed.then_some(Action::Dialog(None))));
}

/// `None` for a link to a file that is not part of the manual.
fn target(from: &str, link: &str) -> Option<Action> {
    if let Some(url) = ExternalUrl::new(link) {
        return Some(Action::OpenUrl(url));
    }
    let (file, heading): (&str, &str) = link.split_once('#').unwrap_or((link, ""));
    let (file, _) = CHAPTERS.iter().find(|(known, _)| *known == if file.is_empty() { from } else { file })?;
    Some(Action::Dialog(Some(Dialog::Manual(file, Some(heading.into())))))
}
