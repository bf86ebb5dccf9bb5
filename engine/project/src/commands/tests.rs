use std::{fs, time::Duration};

use super::*;

struct Project {
    home: tempfile::TempDir,
    folder: PathBuf,
    memory: FolderChanges,
    /// Once this file exists.
    cancelled_by: PathBuf,
}

impl Project {
    fn new(files: &[(&str, &str)]) -> Project {
        let home = tempfile::tempdir().unwrap();
        let folder = home.path().join("it's a paper");
        fs::create_dir_all(folder.join("data")).unwrap();
        files.iter().for_each(|(name, text)| fs::write(folder.join(name), text).unwrap());
        Project { cancelled_by: home.path().join("cancel"), home, folder, memory: FolderChanges::default() }
    }

    fn write(&mut self, name: &str, text: &str) {
        self.memory.files.insert(name.into(), Some(text.as_bytes().into()));
    }
}

impl CommandHost for Project {
    fn folder(&self) -> &Path {
        &self.folder
    }

    fn read(&mut self, name: &Path) -> Option<Arc<[u8]>> {
        self.memory.files.get(name).cloned().unwrap_or_else(|| crate::read_file(&self.folder.join(name)).ok())
    }

    fn names_with_stem(&self, stem: &Path) -> Vec<PathBuf> {
        self.memory.files.keys().filter(|name| name.with_extension("") == stem).cloned().collect()
    }

    fn overlay(&self) -> FolderChanges {
        self.memory.clone()
    }

    fn is_cancelled(&mut self) -> bool {
        self.cancelled_by.exists()
    }
}

#[test]
fn a_command_sees_the_folder_and_the_memory_but_changes_only_its_result() {
    let mut project = Project::new(&[("data/a", "1"), ("b", "2"), ("../c", "3")]);
    project.write("d", "4");
    let command =
        b"mkdir new; cat data/* b ../c d | tee new/all; echo more >>b; echo 5 >>../c; echo 6 >../f; rm data/*; mv d e";
    let result = Commands::default().run(command, &mut project).unwrap();
    let text = |bytes: &Option<Arc<[u8]>>| bytes.as_deref().map_or("gone".into(), String::from_utf8_lossy).into_owned();
    let files: Vec<_> =
        result.changes.files.iter().map(|(name, it)| format!("{} {}", name.display(), text(it))).collect();
    assert_eq!(files, ["../c 35\n", "../f 6\n", "b 2more\n", "d gone", "data/a gone", "e 4", "new/all 1234"]);
    assert_eq!((&*result.printed, &result.changes.folders), (&b"1234"[..], &[PathBuf::from("new")].into()));
    assert_eq!(
        ["b", "data/a", "../c"].map(|name| fs::read_to_string(project.folder.join(name)).unwrap()),
        ["2", "1", "3"]
    );
    assert_eq!(fs::read_dir(&project.folder).unwrap().count(), 2);
}

#[test]
fn a_command_runs_again_only_for_other_inputs() {
    let (mut project, mut commands) = (Project::new(&[("data/tides.csv", "1")]), Commands::default());
    project.write("plot.sh", "cat 'data/tides.csv'");
    let mut run = |project: &mut Project| commands.run(b"sh plot.sh job", project).unwrap();
    let first = run(&mut project);
    project.write("other.aux", "");
    assert!(Arc::ptr_eq(&first, &run(&mut project)));
    project.write("job.aux", "");
    assert!(!Arc::ptr_eq(&first, &run(&mut project)));
    fs::write(project.folder.join("data/tides.csv"), "2").unwrap();
    assert_eq!((&*first.printed, &*run(&mut project).printed), (&b"1"[..], &b"2"[..]));
}

#[test]
fn a_file_with_an_absolute_name_is_an_input_unless_the_command_writes_it() {
    let (mut project, mut commands) = (Project::new(&[("../in.txt", "1"), ("../out.txt", "")]), Commands::default());
    let [input, output] = ["in.txt", "out.txt"].map(|name| project.home.path().join(name));
    let command = format!("cat {} >>{}", input.display(), output.display());
    for text in ["1", "1", "2", "2"] {
        fs::write(&input, text).unwrap();
        commands.run(command.as_bytes(), &mut project).unwrap();
    }
    assert_eq!(fs::read_to_string(output).unwrap(), "12");
}

#[test]
fn results_that_are_unused_or_unsure_are_let_go() {
    let (mut project, mut commands) = (Project::new(&[]), Commands::default());
    for round in 0..MOST_UNUSED + 3 {
        project.write("a", &round.to_string());
        ["cat a", "true"].iter().for_each(|it| _ = commands.run(it.as_bytes(), &mut project));
        commands.forget_unused();
    }
    assert_eq!(Vec::from_iter(commands.done.values().map(Vec::len)), [MOST_UNUSED + 1, 1]);
    commands.forget_unsure();
    assert_eq!(Vec::from_iter(commands.done.keys()), [b"cat a"]);
}

#[test]
fn only_a_failure_with_a_reason_is_told() {
    let failure = |command: &str, limit| {
        shell::run(command.as_bytes(), &Inputs::new(), limit, &mut Project::new(&[]))
            .unwrap()
            .failure
            .unwrap_or_default()
    };
    assert_eq!(failure("false", shell::TIME_LIMIT), "");
    assert_eq!(failure("echo no >&2; false", shell::TIME_LIMIT), "The command `echo no >&2; false' has failed: no");
    assert_eq!(failure("sleep 600", Duration::ZERO), "The command `sleep 600' was stopped after 0 seconds");
}

#[test]
fn cancelling_ends_all_that_a_command_has_started() {
    let mut project = Project::new(&[]);
    let [pipe, cancel] = ["pipe", "cancel"].map(|name| project.home.path().join(name));
    assert!(std::process::Command::new("mkfifo").arg(&pipe).status().unwrap().success());
    let command = format!("(exec >'{}'; touch '{}'; sleep 6000) & wait", pipe.display(), cancel.display());
    // The reading ends when the last process that has the pipe is gone.
    let reader = std::thread::spawn(move || fs::read(pipe).unwrap());
    assert_eq!(Commands::default().run(command.as_bytes(), &mut project), None);
    assert_eq!(reader.join().unwrap(), b"");
}
