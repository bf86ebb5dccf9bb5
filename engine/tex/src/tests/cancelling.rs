//! A run is cancelled also where it obeys no command.

use super::Memory;
use crate::{Engine, Options, Progress};

#[test]
fn skipping_a_long_text_can_be_cancelled() {
    let source = format!("\\iffalse\n{}\\fi\\end", "x\n".repeat(10_000));
    let mut host = Memory { source, is_cancelled: true, ..Memory::default() };
    let options = Options { initial: true, first_line: "source".into(), ..Options::default() };
    let Progress::Paused(engine) = Engine::start(options, &mut host) else { panic!("it did not start") };
    assert!(matches!(engine.run(&mut host), Progress::Cancelled));
}
