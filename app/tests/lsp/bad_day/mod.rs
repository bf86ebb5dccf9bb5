//! A bad day for `watch` and `lsp`. After each trouble the user's files are untouched, OUT is whole, and the next result
//! equals a cold build's. `QUOIN_SEEDS=0..20` tries more days.
//!
//! Pauses only choose the moment of a trouble. Whatever is expected is waited for, so a slow machine changes no verdict.

mod running;
mod sources;

use std::{
    fs::{self, Permissions},
    io::ErrorKind,
    os::unix::fs::PermissionsExt,
    path::Path,
    thread,
    time::{Duration, Instant},
};

use running::{AtLimit, Mode, OUT, Running};
use sources::{PARTS, ROOT, Sources};

use crate::{
    editor::{PATIENCE, Project},
    random::{Random, seeds},
};

type Trouble = (&'static str, fn(&mut Day));

const TROUBLES: [Trouble; 9] = [
    ("kills", Day::kills),
    ("a death in the middle of writing", Day::death_while_writing),
    ("a full disk", Day::full_disk),
    ("read-only folders", Day::read_only_folders),
    ("vanishing folders", Day::vanishing_folders),
    ("a project that is deleted and fetched again", Day::deleted_project),
    ("a project that is moved away and replaced", Day::replaced_project),
    ("a switch of branch", Day::switched_branch),
    ("a second Quoin", Day::second_quoin),
];

struct Day {
    /// The first lasts all day, but for its restarts.
    quoins: Vec<Running>,
    project: Project,
    sources: Sources,
    random: Random,
}

#[test]
fn a_bad_day_loses_nothing() {
    for seed in seeds(2) {
        let mut day = Day::begin(if seed % 2 == 0 { Mode::Watch } else { Mode::Lsp }, Random(seed));
        let mut troubles = TROUBLES.to_vec();
        while !troubles.is_empty() {
            let (name, trouble) = troubles.swap_remove(day.random.below(troubles.len()));
            println!("seed {seed}, {:?}: {name}", day.quoins[0].mode);
            trouble(&mut day);
            day.settle();
            // Alone, it shows that the parts are still watched.
            let part = *day.random.one_of(&PARTS);
            day.save(part);
            day.settle();
        }
    }
}

/// The troubles. Each begins when OUT is up to date.
impl Day {
    fn kills(&mut self) {
        for _ in 0..3 {
            self.save(ROOT);
            self.pause();
            self.restart(AtLimit::Fails);
        }
    }

    fn death_while_writing(&mut self) {
        self.restart(AtLimit::Dies);
        self.settle();
        let before = self.output();
        self.quoins[0].limit_file_size(Some(1 + self.random.below(2000)));
        self.save(ROOT);
        self.wait_for("its death", |day| day.quoins[0].has_ended());
        assert!(self.output() == before);
        self.restart(AtLimit::Fails);
    }

    fn full_disk(&mut self) {
        self.quoins[0].limit_file_size(Some(self.random.below(2000)));
        self.save_in_vain();
        self.quoins[0].limit_file_size(None);
        self.save(ROOT);
    }

    fn read_only_folders(&mut self) {
        let cache = self.project.outside("quoin/documents");
        fs::create_dir_all(&cache).unwrap();
        let folders = [self.project.path(""), self.project.path("out"), cache];
        let set = |mode| folders.iter().for_each(|it| fs::set_permissions(it, Permissions::from_mode(mode)).unwrap());
        set(0o555);
        self.save_in_vain();
        set(0o755);
        self.save(ROOT);
    }

    fn vanishing_folders(&mut self) {
        remove_folder(&self.project.outside("quoin"));
        remove_folder(&self.project.path("out"));
        self.save_in_vain();
        self.sources.write_bystanders(&self.project.path(""));
        self.save(ROOT);
    }

    fn deleted_project(&mut self) {
        remove_folder(&self.project.path(""));
        self.pause();
        self.sources.edit_all(&mut self.random);
        self.sources.write_all(&self.project.path(""));
        self.reload_root();
    }

    fn replaced_project(&mut self) {
        let ([work, old, new], before) = (["work", "old", "new"].map(|it| self.project.outside(it)), self.output());
        self.sources.edit_all(&mut self.random);
        self.sources.write_all(&new);
        fs::rename(&work, &old).unwrap();
        self.pause();
        fs::rename(&new, &work).unwrap();
        self.reload_root();
        self.settle();
        assert!(fs::read(old.join(OUT)).ok() == before, "the old folder was written to");
    }

    /// As Git does it: files and emptied folders are deleted, and then made anew.
    fn switched_branch(&mut self) {
        self.sources.edit_all(&mut self.random);
        remove_folder(&self.project.path("parts"));
        fs::remove_file(self.project.path(ROOT)).unwrap();
        let mut names = self.sources.names();
        while !names.is_empty() {
            self.pause();
            self.sources.write(names.swap_remove(self.random.below(names.len())), &self.project.path(""));
        }
        self.reload_root();
    }

    /// It has the same project, OUT and cache.
    fn second_quoin(&mut self) {
        let mode = *self.random.one_of(&[Mode::Watch, Mode::Lsp, Mode::Lsp]);
        self.quoins.push(Running::start(&self.project, mode, AtLimit::Fails, self.sources.root()));
        for name in [PARTS[0], ROOT, PARTS[1], ROOT] {
            self.pause();
            self.save(name);
        }
        self.settle();
        // The first starts again while the second writes to the cache.
        self.quoins[1].ask_to_quit();
        self.pause();
        self.restart(AtLimit::Fails);
        self.pause();
        self.quoins.truncate(1);
        // What the second has left is cleared away by the next to start.
        self.restart(AtLimit::Fails);
        self.save(ROOT);
    }
}

impl Day {
    fn begin(mode: Mode, mut random: Random) -> Day {
        let (project, mut sources) = (Project::with(&[]), Sources::new(&mut random));
        sources.write_all(&project.path(""));
        let quoins = vec![Running::start(&project, mode, AtLimit::Fails, sources.root())];
        let mut day = Day { quoins, project, sources, random };
        day.settle();
        day
    }

    /// From no time at all to half a second, and short more often than long.
    fn pause(&mut self) {
        let most = 1 << (7 + self.random.below(13));
        thread::sleep(Duration::from_micros(self.random.below(most) as u64));
    }

    fn restart(&mut self, at_limit: AtLimit) {
        self.quoins[0].kill();
        self.sources.assert_untouched(&self.project.path(""));
        assert!(self.output().is_some());
        self.quoins[0] = Running::start(&self.project, self.quoins[0].mode, at_limit, self.sources.root());
    }

    fn save(&mut self, name: &'static str) {
        self.sources.edit(name, &mut self.random);
        self.sources.write(name, &self.project.path(""));
        if name == ROOT {
            self.reload_root();
        }
    }

    fn reload_root(&mut self) {
        self.quoins.iter_mut().for_each(|quoin| quoin.reload_root(self.sources.root()));
    }

    /// OUT cannot be written. Quoin says so, and leaves it as it is.
    fn save_in_vain(&mut self) {
        let (before, complaint) = (self.output(), format!("cannot write {OUT}"));
        self.save(ROOT);
        self.wait_for("a complaint", |day| {
            day.quoins[0].outcome()["message"].as_str().is_some_and(|it| it.contains(&complaint))
        });
        assert!(self.output() == before);
    }

    /// Whenever there is one, it is whole.
    fn output(&self) -> Option<Vec<u8>> {
        let bytes = fs::read(self.project.path(OUT)).ok()?;
        assert!(bytes.starts_with(b"%PDF-") && bytes.trim_ascii_end().ends_with(b"%%EOF"), "OUT is not whole");
        Some(bytes)
    }

    fn settle(&mut self) {
        let (cold, root_bytes) = (Some(self.sources.cold_build()), self.sources.root().len());
        self.wait_for("done", |day| day.quoins.iter_mut().all(|quoin| quoin.outcome()["root_bytes"] == root_bytes));
        self.wait_for("a cold build's result", |day| day.output() == cold);
        self.wait_for("no file but OUT", |day| day.sources.strangers(&day.project.path("")) == [Path::new(OUT)]);
        self.sources.assert_untouched(&self.project.path(""));
    }

    fn wait_for(&mut self, what: &str, is_so: impl Fn(&mut Day) -> bool) {
        let started = Instant::now();
        while !is_so(self) {
            self.output();
            assert!(started.elapsed() < PATIENCE, "waited in vain for {what}, after {}", self.quoins[0].outcome());
            thread::sleep(Duration::from_millis(5));
        }
    }
}

/// Quoin may be putting a file into it just then.
fn remove_folder(folder: &Path) {
    while let Err(error) = fs::remove_dir_all(folder) {
        match error.kind() {
            ErrorKind::DirectoryNotEmpty => {}
            ErrorKind::NotFound => return,
            _ => panic!("{}: {error}", folder.display()),
        }
    }
}
