//! Hands the features their actions and the document's news, and grants what they ask for.

use std::sync::Arc;

use quoin_boxes::Severity;
use quoin_live::{Answer, Snapshot};

use super::{Action, Effect, Model, TabEffect};
use crate::window::{
    document::{DocumentView, Notice, OpenDocument, RunEvent, ViewState},
    features::{inspector, problems, reading, sync},
    request::ShellRequest,
    shell::command::Command,
};

impl Model {
    /// A worker's answer may come after its document was closed, and is then dropped.
    pub(super) fn pass_on(&mut self, action: Action) {
        match (action, self.display().of(&self.document)) {
            (Action::Sync(action), view) => {
                let requests = self.sync.apply(action, view);
                self.grant(requests, TabEffect::Sync);
            }
            (Action::Export(action), view) => {
                let requests = self.export.apply(action, view);
                self.grant(requests, TabEffect::Export);
            }
            (Action::Printing(action), view) => {
                let requests = self.printing.apply(action, view);
                self.grant(requests, TabEffect::Printing);
            }
            (Action::Changes(action), _) => {
                let requests = self.changes.apply(action, !self.sync.is_beside_editor);
                self.grant(requests, TabEffect::Changes);
            }
            (Action::Problems(action), Some(view)) => {
                let requests = self.problems.apply(action, view);
                self.grant(requests, TabEffect::Problems);
            }
            (Action::Inspector(action), Some(view)) => {
                let requests = self.inspector.apply(action, view);
                self.grant(requests, |never| match never {});
            }
            (Action::Reading(action), Some(view)) => {
                let requests = self.reading.apply(action, view);
                self.grant(requests, TabEffect::Reading);
            }
            (Action::Navigation(action), Some(view)) => {
                let requests = self.navigation.apply(action, view);
                self.grant(requests, TabEffect::Navigation);
            }
            (Action::Measuring(action), Some(view)) => {
                let requests = self.measuring.apply(action, view);
                self.grant(requests, TabEffect::Measuring);
            }
            (Action::Popups(action), Some(view)) => {
                let requests = self.popups.apply(action, view);
                self.grant(requests, TabEffect::Popups);
            }
            (Action::Presenting(action), Some(view)) => {
                let requests = self.presenting.apply(action, view);
                self.grant(requests, |never| match never {});
            }
            _ => {}
        }
    }

    /// For the features that follow from the state of things, whatever has changed it.
    pub(super) fn keep_up(&mut self) {
        let Some(view) = self.display().of(&self.document) else { return };
        self.presenting.keep_up(view);
        let requests = self.cropping.keep_up(view);
        self.grant(requests, TabEffect::Cropping);
    }

    pub(super) fn on_answer(&mut self, answer: Answer) {
        match answer {
            Answer::Cures { problem, cures, is_final, .. } => {
                let requests = self.problems.on_cures(problem, cures, is_final);
                self.grant(requests, TabEffect::Problems);
            }
            Answer::Why { page, path, reasons, .. } => self.inspector.on_reasons(page, path, reasons),
            Answer::Index(Some(index)) => {
                let Some(view) = self.display().of(&self.document) else { return };
                let (popups, sync) = (self.popups.on_index(index.clone(), view), self.sync.on_index(index, view));
                self.grant(popups, TabEffect::Popups);
                self.grant(sync, TabEffect::Sync);
            }
            _ => {}
        }
    }

    /// Does what a feature has asked for.
    fn grant<E>(&mut self, requests: impl IntoIterator<Item = ShellRequest<E>>, wrap: fn(E) -> TabEffect) {
        for request in requests {
            match request {
                ShellRequest::Run(effect) => self.effects.push(Effect::InTab(wrap(effect))),
                ShellRequest::ScrollBy(distance) => self.change(Action::Scroll(distance)),
                ShellRequest::ScrollTo(place) => self.move_view(|view| ViewState { place, ..view.state }),
                ShellRequest::Reveal { page, .. } if self.presenting.is_on() => {
                    self.move_view(|view| view.at_page(page))
                }
                // A talk has no fields to type in.
                ShellRequest::AskForPage | ShellRequest::OpenSearch if self.presenting.is_on() => {}
                ShellRequest::Reveal { page, rect_pt } => self.move_view(|view| view.revealing(page, rect_pt)),
                ShellRequest::TurnPages(degrees) => self.change_document(|document| document.turn_pages(degrees)),
                ShellRequest::NumberPages(printed) => self.change_document(|document| document.number_pages(printed)),
                ShellRequest::FollowText(moves) => self.follow_text(&moves),
                ShellRequest::OpenInspector => self.inspector.settings.open = true,
                // In a compact window the inspector opens only when it is asked to.
                ShellRequest::Inspect(_) if self.is_compact() && !self.inspector.settings.open => {}
                ShellRequest::CopyImage(image) => self.effects.push(Effect::CopyImage(image)),
                ShellRequest::ComeForward(raises) => self.effects.push(Effect::ComeForward(raises)),
                ShellRequest::AskForPage => self.obey(Command::AskForPage),
                ShellRequest::OpenSearch => self.obey(Command::Reading(reading::Command::Find)),
                ShellRequest::Inspect(address) => self.change(Action::Inspector(inspector::Action::Inspect(address))),
                ShellRequest::OpenEditor(place) => self.change(Action::Sync(sync::Action::Edit(place))),
                ShellRequest::Ask(question) => {
                    let snapshot: Option<Arc<Snapshot>> = self.view().and_then(DocumentView::snapshot).cloned();
                    self.effects.extend(
                        snapshot.map(|snapshot: Arc<Snapshot>| Effect::InTab(TabEffect::Ask(snapshot, question))),
                    );
                }
                ShellRequest::OpenUrl(url) => self.effects.push(Effect::OpenUrl(url)),
                ShellRequest::Copy(text) => self.effects.push(Effect::Copy(text)),
                ShellRequest::Notify(notice) => self.change(Action::Notify(notice)),
                ShellRequest::Withdraw(text) => self.notices.retain(|notice| notice.text != text),
            }
        }
    }

    pub(super) fn replace_document(&mut self, document: Option<OpenDocument>) {
        self.document = document;
        (self.page_entry, self.root_choice, self.split) = (None, None, None);
        self.dismissed.clear();
        self.notices.retain(|notice| notice.severity == Some(Severity::Warning));
        let view: Option<DocumentView> = self.display().of(&self.document);
        self.problems.on_new_document(view);
        self.inspector.on_new_document(view);
        self.reading.on_new_document();
        self.navigation.on_new_document();
        self.export.on_new_document();
        self.changes.on_new_document();
        self.cropping.on_new_document();
        self.measuring.on_new_document();
        self.presenting.on_new_document();
        self.printing.on_new_document();
        self.popups.on_run_end();
        let requests = self.sync.on_new_document(view);
        self.grant(requests, TabEffect::Sync);
    }

    pub(super) fn record(&mut self, event: RunEvent, index: problems::ProblemIndex) {
        let Some(document) = &mut self.document else { return };
        let is_repeat: bool = document.outcome.is_some() && matches!(event, RunEvent::Done { .. });
        let is_end: bool = matches!(event, RunEvent::Done { .. } | RunEvent::Failed(_));
        if matches!(event, RunEvent::Started | RunEvent::Cancelled) {
            self.problems.on_run_start();
        }
        document.record(event);
        // An error that was dismissed, mended and made again is shown again.
        let is_mended = |notice: &Notice| !document.report.notices.contains(notice);
        self.dismissed.retain(|notice| notice.severity != Some(Severity::Error) || !is_mended(notice));
        if is_repeat {
            // Whoever has saved needs no more hints.
            self.notices.retain(|notice| notice.severity.is_some());
        }
        if is_end {
            self.on_run_end(index);
        }
    }

    /// Every feature learns of the new snapshot before any request is granted, since one may be for another feature.
    fn on_run_end(&mut self, index: problems::ProblemIndex) {
        let Some(view) = self.display().of(&self.document) else {
            return;
        };
        self.inspector.on_run_end(view);
        self.measuring.on_run_end(view);
        self.popups.on_run_end();
        let changes = self.changes.on_run_end(view);
        let problems = self.problems.on_run_end(index, view);
        let reading = self.reading.on_run_end(view);
        let sync = self.sync.on_run_end(view);
        let navigation = self.navigation.on_run_end(view);
        self.grant(problems, TabEffect::Problems);
        self.grant(reading, TabEffect::Reading);
        self.grant(sync, TabEffect::Sync);
        self.grant(navigation, TabEffect::Navigation);
        self.grant(changes, TabEffect::Changes);
    }
}
