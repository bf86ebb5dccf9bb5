//! What a target consists of.

use std::{panic, thread};

use crate::samples;

/// What a main thread has on Linux and macOS.
pub(crate) const USUAL_STACK_BYTES: usize = 8 << 20;
const LONGEST_KEYWORD: usize = 40;

/// One parser, with the code that uses what it has read.
pub struct Target {
    pub name: &'static str,
    /// The parser's source files and folders, from the top of the workspace. Its coverage is measured on them.
    pub code: &'static [&'static str],
    /// Good inputs, from which the fuzzer starts.
    pub seeds: fn() -> Vec<Vec<u8>>,
    /// Tells whether the input got past the first checks. Some seed must, or the target would prove nothing.
    pub(crate) read: fn(&[u8]) -> bool,
    pub(crate) stack_bytes: usize,
}

impl Target {
    /// Reads an input on a stack of the size that the product has for it.
    pub fn run(&self, input: &[u8]) -> bool {
        let outcome: thread::Result<bool> = thread::scope(|scope| {
            let reader: thread::Builder = thread::Builder::new().stack_size(self.stack_bytes);
            reader.spawn_scoped(scope, || (self.read)(input)).unwrap().join()
        });
        outcome.unwrap_or_else(|payload| panic::resume_unwind(payload))
    }

    /// The short strings in the parser's source. Most words that it knows are among them.
    pub fn keywords(&self) -> Vec<Vec<u8>> {
        let mut words: Vec<Vec<u8>> = samples::strings_in(self.code);
        words.retain(|word: &Vec<u8>| (2..=LONGEST_KEYWORD).contains(&word.len()));
        words
    }
}
