//! The question whether a document may run commands.

use super::harness::Window;
use crate::window::shell::command::Command;

const ASKING: &str =
    r"\immediate\write18{echo Two >more.tex}One\vfill\eject \openin1=more \ifeof1 \else\input more \fi\bye";

fn wait_for_pages(window: &mut Window, count: usize) {
    window.wait_until(|window| window.document().progress.is_none() && window.document().pages().len() == count);
}

#[test]
fn leave_is_asked_once_for_a_folder_and_can_be_taken_back() {
    let mut window = Window::new();
    window.open("paper.tex", ASKING);
    assert!(window.shows("echo Two >more.tex") && window.document().pages().len() == 1);
    window.click("Allow in This Folder");
    wait_for_pages(&mut window, 2);

    let mut window = window.restart();
    window.open("other.tex", ASKING);
    assert!(window.model().is_on(Command::ToggleCommands) && window.document().pages().len() == 2);
    window.act(Command::ToggleCommands);
    wait_for_pages(&mut window, 1);
    assert_eq!(window.model().leave_question(), None);
}

#[test]
fn the_answer_holds_for_each_tab_of_the_folder() {
    let mut window = Window::new();
    window.open("one.tex", ASKING);
    window.open("two.tex", ASKING);
    for pages in [2, 1] {
        window.act(Command::ToggleCommands);
        window.act(Command::NextTab);
        wait_for_pages(&mut window, pages);
    }
}
