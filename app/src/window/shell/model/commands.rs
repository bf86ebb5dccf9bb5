//! What each command does, and when it can be given.

use std::path::PathBuf;

use quoin_live::{Program, Reason};

use super::{Action, Effect, Model};
use crate::window::{
    document::{DocumentView, MAX_SCALE, MIN_SCALE, OpenDocument, PageGrid, SCROLL_STEP, ViewState, Zoom, xy},
    features::{exporting, inspector, navigation, problems, reading, sync},
    shell::{
        command::Command,
        examples::Example,
        settings::{Change, Preferences},
    },
};

impl Model {
    pub fn allows(&self, command: Command) -> bool {
        match command {
            Command::Open | Command::OpenTour | Command::Quit | Command::Theme(_) | Command::ToggleDarkPages => true,
            Command::Sync(_) => true,
            Command::OpenLatexExample => self.has_latex == Some(true),
            Command::ChooseRoot => self.root_choice.is_some(),
            Command::ClearRecent => !self.settings.recent.is_empty(),
            _ => !self.is_key_taken(command) && self.view().is_some_and(|view| self.allows_in(view, command)),
        }
    }

    /// Whether a text field or a card has the first claim to the command's key.
    fn is_key_taken(&self, command: Command) -> bool {
        match command {
            Command::Reading(reading::Command::Copy | reading::Command::SelectAll) => self.is_typing,
            Command::Reading(reading::Command::Dismiss) => self.page_entry.is_some(),
            Command::Problems(problems::Command::Deselect) => !self.notices().is_empty(),
            _ => false,
        }
    }

    fn allows_in(&self, view: DocumentView, command: Command) -> bool {
        let (grid, has_pages): (PageGrid, bool) = (view.grid(), !view.pages().is_empty());
        match command {
            Command::CopyPath | Command::Reload | Command::Close => true,
            Command::Program(_) => !view.document.path.extension().is_some_and(|it| it.eq_ignore_ascii_case("dvi")),
            Command::ToggleCommands => !self.has_leave_by_flag,
            Command::Stop => view.document.progress.is_some(),
            Command::ZoomIn => has_pages && view.layout().scale < MAX_SCALE,
            Command::ZoomOut => has_pages && view.layout().scale > MIN_SCALE,
            Command::PreviousPage => grid.row_of(view.current_page()) > 0,
            Command::NextPage => grid.row_of(view.current_page()) + 1 < grid.rows(),
            Command::Export => self.export.can_begin(view),
            Command::Problems(command) => self.problems.allows(command),
            Command::Inspector(command) => self.inspector.allows(command),
            Command::Reading(command) => has_pages && self.reading.allows(command),
            Command::Navigation(command) => self.navigation.allows(command),
            _ => has_pages,
        }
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
            Command::Problems(command) => self.problems.is_on(command),
            Command::Inspector(command) => self.inspector.is_on(command),
            Command::Reading(command) => self.reading.is_on(command),
            Command::Sync(command) => self.sync.is_on(command),
            Command::Navigation(command) => self.navigation.is_on(command),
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
                self.effects.push(Effect::Rebuild);
            }
            Command::Program(program) => self.choose_program(program),
            Command::ToggleCommands => self.give_leave(!self.allows_commands()),
            Command::Stop => {
                self.change_document(OpenDocument::stop);
                self.effects.push(Effect::Stop);
            }
            Command::Close => {
                self.effects.push(Effect::Unwatch);
                self.replace_document(None);
            }
            Command::Theme(theme) => self.settings.preferences.theme = theme,
            Command::ToggleSpread => self.settings.preferences.spread ^= true,
            Command::ToggleDarkPages => self.settings.preferences.dark_pages ^= true,
            Command::AskForPage => self.page_entry = self.view().map(|view| (view.current_page() + 1).to_string()),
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
    if view.document.view.zoom == Zoom::FitPage {
        return step_rows(view, screens);
    }
    view.scrolled(xy(0.0, screens as f64 * (view.viewport.size.y - SCROLL_STEP).max(SCROLL_STEP)))
}
