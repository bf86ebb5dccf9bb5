//! What each command does, and whether it is on.

use std::path::PathBuf;

use eframe::egui::KeyboardShortcut;
use quoin_live::{Program, Reason};

use super::{Action, Dialog, Effect, Model, Sidebar, TabEffect};
use crate::window::{
    document::{DocumentView, OpenDocument, PageGrid, SCROLL_STEP, Spot, ViewState, Zoom, xy},
    features::{changes, exporting, inspector, measuring, navigation, presenting, printing, problems, reading, sync},
    shell::{
        command::{Command, KEYS, VIM_KEYS},
        examples::Example,
        settings::{Change, Preferences},
    },
};

impl Model {
    /// The table of keys that the user has chosen.
    pub fn keys(&self) -> &'static [(KeyboardShortcut, Command)] {
        if self.settings.preferences.vim_keys { &VIM_KEYS } else { &KEYS }
    }

    /// Whether its menu entry is ticked.
    pub fn is_on(&self, command: Command) -> bool {
        let preferences: &Preferences = &self.settings.preferences;
        match command {
            Command::Zoom(zoom) => self.document.as_ref().is_some_and(|document| document.view.zoom == zoom),
            Command::Program(program) => self.document.as_ref().is_some_and(|it| self.is_chosen(program, it)),
            Command::Theme(theme) => preferences.theme == theme,
            Command::ToggleCommands => self.allows_commands(),
            Command::ToggleSpread => preferences.spread,
            Command::ToggleDarkPages => preferences.dark_pages,
            Command::ToggleBare => preferences.bare,
            Command::ToggleVimKeys => preferences.vim_keys,
            Command::ToggleFullScreen => self.is_full_screen,
            Command::ToggleCrop => self.cropping.settings.on,
            Command::TogglePopups => self.popups.settings.on,
            Command::ToggleSplit => self.split.is_some(),
            Command::Navigation(navigation::Command::ToggleContents) => self.shows(Sidebar::Contents),
            Command::Reading(reading::Command::ToggleThumbnails) => self.shows(Sidebar::Thumbnails),
            Command::Changes(command) => self.changes.is_on(command),
            Command::Measuring(command) => self.measuring.is_on(command),
            Command::Problems(command) => self.problems.is_on(command),
            Command::Inspector(command) => self.inspector.is_on(command),
            Command::Reading(command) => self.reading.is_on(command),
            Command::Sync(command) => self.sync.is_on(command),
            _ => false,
        }
    }

    /// The last run knows best, since `--program` and `--format` come before the remembered choice.
    fn is_chosen(&self, program: Option<Program>, document: &OpenDocument) -> bool {
        match (document.choice().filter(|_| document.progress.is_none()), program) {
            (None, _) => self.settings.program_of(&document.path) == program,
            (Some(choice), None) => choice.reason != Reason::Asked,
            (Some(choice), Some(program)) => choice.reason == Reason::Asked && choice.command() == program.name(),
        }
    }

    fn choose_program(&mut self, program: Option<Program>) {
        let Some(document) = &mut self.document else { return };
        // The threads that read the pages are replaced too, and what was asked of them must be asked again.
        document.font_generation += 1;
        let path: PathBuf = document.path.clone();
        self.remember(Change::Program(path.clone(), program));
        self.effects.push(Effect::WatchAs(path, program));
    }

    /// The outermost headings.
    fn chapters(&self) -> Vec<(String, Spot)> {
        let outermost = self.navigation.headings().filter(|(_, depth, _)| *depth == 0);
        outermost.filter_map(|(title, _, spot)| Some((title.to_owned(), spot?))).collect()
    }

    pub(super) fn obey(&mut self, command: Command) {
        if !self.allows(command) {
            return;
        }
        match command {
            Command::Open => self.effects.push(Effect::AskForFile),
            Command::OpenTour => self.effects.push(Effect::OpenExample(Example::Tour)),
            Command::OpenLatexExample => self.effects.push(Effect::OpenExample(Example::Latex)),
            Command::Quit => self.effects.push(Effect::Quit),
            Command::CopyPath => {
                self.effects.extend(self.document.as_ref().map(|it| Effect::Copy(it.path.display().to_string())));
            }
            Command::ClearRecent => self.remember(Change::ClearRecent),
            Command::ChooseRoot => self.root_choice.iter_mut().for_each(|choice| choice.is_asked = true),
            Command::Reload => {
                self.change_document(|document| document.font_generation += 1);
                self.effects.push(Effect::InTab(TabEffect::Rebuild));
            }
            Command::Program(program) => self.choose_program(program),
            Command::ToggleCommands => self.give_leave(!self.allows_commands()),
            Command::Stop => {
                self.change_document(OpenDocument::stop);
                self.effects.push(Effect::InTab(TabEffect::Stop));
            }
            Command::Close => {
                self.effects.push(Effect::Unwatch);
                self.replace_document(None);
            }
            Command::Theme(theme) => self.settings.preferences.theme = theme,
            Command::ToggleSpread => self.settings.preferences.spread ^= true,
            Command::ToggleDarkPages => self.settings.preferences.dark_pages ^= true,
            Command::AskForPage => self.page_entry = self.view().map(|view| view.names().of(view.current_page())),
            Command::FirstPage => self.jump_to(0),
            Command::LastPage => self.jump_to(usize::MAX),
            Command::ZoomIn => self.move_view(|view| view.zoomed(Zoom::step_above(view.layout().scale))),
            Command::ZoomOut => self.move_view(|view| view.zoomed(Zoom::step_below(view.layout().scale))),
            Command::Zoom(zoom) => self.move_view(|view| view.zoomed(zoom)),
            Command::PreviousPage => self.move_view(|view| step_rows(view, -1)),
            Command::NextPage => self.move_view(|view| step_rows(view, 1)),
            Command::ScreenUp => self.move_view(|view| step_screens(view, -1)),
            Command::ScreenDown => self.move_view(|view| step_screens(view, 1)),
            Command::LineUp => self.move_view(|view| view.scrolled(xy(0.0, -SCROLL_STEP))),
            Command::LineDown => self.move_view(|view| view.scrolled(xy(0.0, SCROLL_STEP))),
            Command::Left => self.move_view(|view| view.scrolled(xy(-SCROLL_STEP, 0.0))),
            Command::Right => self.move_view(|view| view.scrolled(xy(SCROLL_STEP, 0.0))),
            Command::HalfScreenUp => self.move_view(|view| view.scrolled(xy(0.0, -view.viewport.size.y / 2.0))),
            Command::HalfScreenDown => self.move_view(|view| view.scrolled(xy(0.0, view.viewport.size.y / 2.0))),
            Command::Settings => self.dialog = Some(Dialog::Settings),
            Command::Palette => self.dialog = Some(Dialog::Palette(String::new(), 0)),
            Command::ShowKeys => self.dialog = Some(Dialog::Keys),
            Command::ShowManual => self.dialog = Some(Dialog::Manual("window.md", None)),
            Command::ToggleBare => self.toggle_bare(),
            Command::ToggleFullScreen => self.is_full_screen ^= true,
            Command::ToggleCrop => self.cropping.settings.on ^= true,
            Command::TogglePopups => self.popups.settings.on ^= true,
            Command::ToggleVimKeys => self.settings.preferences.vim_keys ^= true,
            Command::ToggleSplit => self.toggle_split(),
            Command::SwitchHalf => self.switch_halves(),
            Command::NextTab => self.effects.push(Effect::StepTab(1)),
            Command::PreviousTab => self.effects.push(Effect::StepTab(-1)),
            Command::CountWords => self.change(Action::Reading(reading::Action::CountWords(self.chapters()))),
            Command::Navigation(navigation::Command::ToggleContents) => self.toggle(Sidebar::Contents),
            Command::Reading(reading::Command::ToggleThumbnails) => self.toggle(Sidebar::Thumbnails),
            Command::Print => self.change(Action::Printing(printing::Action::Begin)),
            Command::Changes(command) => self.change(Action::Changes(changes::Action::Command(command))),
            Command::Measuring(command) => self.change(Action::Measuring(measuring::Action::Command(command))),
            Command::Presenting(command) => self.change(Action::Presenting(presenting::Action::Command(command))),
            Command::Export => self.change(Action::Export(exporting::Action::Begin)),
            Command::Problems(command) => self.change(Action::Problems(problems::Action::Command(command))),
            Command::Inspector(command) => self.change(Action::Inspector(inspector::Action::Command(command))),
            Command::Reading(command) => self.change(Action::Reading(reading::Action::Command(command))),
            Command::Sync(command) => self.change(Action::Sync(sync::Action::Command(command))),
            Command::Navigation(command) => self.change(Action::Navigation(navigation::Action::Command(command))),
        }
    }
}

fn step_rows(view: DocumentView, rows: isize) -> ViewState {
    let grid: PageGrid = view.grid();
    view.at_page(grid.first_of_row(grid.row_of(view.current_page()).saturating_add_signed(rows)))
}

fn step_screens(view: DocumentView, screens: isize) -> ViewState {
    if view.state.zoom == Zoom::FitPage {
        return step_rows(view, screens);
    }
    view.scrolled(xy(0.0, screens as f64 * (view.viewport.size.y - SCROLL_STEP).max(SCROLL_STEP)))
}
