//! Random typing through the server gives the output of a cold build, also after reopening from a good or a damaged
//! cache. `QUOIN_SEEDS=0..500` tries more.

use std::fs;

use serde_json::json;

use crate::{
    editor::{Editor, Project},
    random::{Random, seeds},
};

const FILES: [&str; 3] = ["main.tex", "one.tex", "new.tex"];
const WORDS: &str = "ink |paper |typesetting |a |é|\n|\r\n|\n\n|{\\bf bold} |$x^2$ |\\vfill\\eject |\\count1=7 |% 😀\n";

fn prose(random: &mut Random, words: usize) -> String {
    (0..words).map(|_| random.pick(WORDS)).collect()
}

/// Line and column, in UTF-16.
fn position(text: &str, offset: usize) -> [usize; 2] {
    let before = &text[..offset];
    [before.matches('\n').count(), before.rsplit('\n').next().unwrap().encode_utf16().count()]
}

struct Typist {
    editor: Editor,
    texts: [String; 3],
    /// Where each text may be changed from, so that the document keeps its frame.
    starts: [usize; 3],
}

impl Typist {
    fn replace(&mut self, file: usize, start: usize, end: usize, text: &str) {
        let ([line, column], [end_line, end_column]) =
            (position(&self.texts[file], start), position(&self.texts[file], end));
        self.editor.replace(FILES[file], [line, column, end_line, end_column], text);
        self.texts[file].replace_range(start..end, text);
    }

    /// Types key by key, pastes or deletes, and does not wait.
    fn edit(&mut self, random: &mut Random) {
        let file = *random.one_of(&[0, 1, 2]);
        let text = &self.texts[file];
        let breaks = text.match_indices([' ', '\n']).map(|(at, _)| at + 1).filter(|&at| at > self.starts[file]);
        let breaks: Vec<usize> = [self.starts[file]].into_iter().chain(breaks).collect();
        let first = random.below(breaks.len());
        let mut at = breaks[first];
        match random.below(4) {
            0 => self.replace(file, at, breaks[(first + random.below(9)).min(breaks.len() - 1)], ""),
            1 => self.replace(file, at, at, &prose(random, 40)),
            _ => {
                for key in random.pick(WORDS).replace('\r', "").chars() {
                    self.replace(file, at, at, &key.to_string());
                    at += key.len_utf8();
                }
            }
        }
    }

    /// Says how many pages the last run has typeset.
    fn check(&mut self, context: &str) -> u64 {
        // A deletion may have left something open.
        self.editor.notify("textDocument/didSave", self.editor.about(FILES[0]));
        let done = self.editor.done();
        let files: Vec<(&str, &str)> = FILES.into_iter().zip(self.texts.iter().map(String::as_str)).collect();
        assert!(self.editor.output() == Project::with(&files).cold_build("cold.pdf"), "{context}");
        done["pages_typeset"].as_u64().unwrap()
    }

    /// Saves, quits, lets `meddle` at the cache's entry, and opens the root file again.
    fn reopened(self, meddle: impl FnOnce(&mut Vec<u8>)) -> Typist {
        let project = self.editor.quit();
        FILES.iter().zip(&self.texts).for_each(|(name, text)| project.save(name, text));
        let entry = fs::read_dir(project.outside("quoin/documents")).unwrap().next().unwrap().unwrap().path();
        let mut bytes = fs::read(&entry).unwrap();
        meddle(&mut bytes);
        fs::write(entry, bytes).unwrap();
        fs::remove_file(project.outside("live.pdf")).unwrap();
        let mut editor = Editor::start_in(project, json!({}));
        editor.open(FILES[0]);
        Typist { editor, ..self }
    }
}

#[test]
fn random_typing_and_reopening_give_the_output_of_a_cold_build() {
    for seed in seeds(3) {
        let mut random = Random(seed);
        // Without the loop, the document would not be worth keeping.
        let head = "\\vsize=2in \\hsize=3in {\\loop\\advance\\count9 1 \\ifnum\\count9<200000 \\repeat}\nStart \\input one \\input new\n";
        let texts = [head.to_owned() + &prose(&mut random, 100) + "\\bye", prose(&mut random, 100), String::new()];
        let mut editor = Editor::start(&[(FILES[0], &texts[0]), (FILES[1], &texts[1])]);
        FILES.iter().zip(&texts).for_each(|(name, text)| editor.open_as(name, text));
        let mut typist = Typist { editor, texts, starts: [head.len(), 0, 0] };
        typist.check("the first run");
        typist = typist.reopened(|_| {});
        assert_eq!(typist.check("the first reopening"), 0);
        for round in 0..8 {
            let context = format!("seed {seed}, round {round}");
            if round % 2 == 0 {
                FILES[1..].iter().for_each(|name| typist.editor.open(name));
            }
            (0..1 + random.below(4)).for_each(|_| typist.edit(&mut random));
            typist.check(&context);
            if round % 2 == 1 {
                let (damage, at) = (random.below(3), random.below(1 << 20));
                typist = typist.reopened(|bytes| match (damage, at % bytes.len()) {
                    (0, at) => bytes.truncate(at),
                    (1, at) => bytes[at] ^= 4,
                    _ => {}
                });
                typist.check(&context);
            }
        }
    }
}
