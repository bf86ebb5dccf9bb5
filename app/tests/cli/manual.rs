//! The manual page and the shell completions, against the program's own help and parser.

use std::{collections::BTreeSet, process::Command};

use super::Folder;

const MANUAL: &str = include_str!("../../share/man/man1/quoin.1");
const BASH: &str = include_str!("../../share/bash-completion/completions/quoin");
const ZSH: &str = include_str!("../../share/zsh/site-functions/_quoin");
const FISH: &str = include_str!("../../share/fish/vendor_completions.d/quoin.fish");

/// Each with its flags spelled as they are typed.
fn copies() -> [(&'static str, String); 4] {
    let fish = FISH.replace("set -l ", "").replace("-opc", "").replace("-xa ", "");
    [
        ("the manual page", MANUAL.replace(r"\fB", " ").replace(r"\-", "-")),
        ("bash's completions", BASH.into()),
        ("zsh's completions", ZSH.into()),
        ("fish's completions", fish.replace(" -l ", " --").replace(" -o ", " -")),
    ]
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|char: char| !char.is_ascii_alphanumeric() && char != '-')
}

fn long_flags(text: &str) -> BTreeSet<String> {
    let both_ways = text.replace("[no-]", "") + &text.replace("[no-]", "no-");
    words(&both_ways).filter(|word| word.starts_with('-') && word.len() > 2).map(String::from).collect()
}

fn help(arguments: &[&str]) -> String {
    Folder::with(&[]).run(arguments).stdout
}

fn commands() -> Vec<String> {
    let help = help(&["--help"]);
    let second_words = help.lines().filter_map(|line| line.strip_prefix("  quoin ")?.split(' ').next());
    second_words.filter(|&word| word != "[FILE]").map(String::from).collect()
}

#[test]
fn the_manual_and_completions_have_exactly_the_flags_of_the_help() {
    let of_stand_ins = ["tex", "pdftex", "xetex"].map(|command| help(&[command, "--help"])).concat();
    let flags = long_flags(&(help(&["--help"]) + &of_stand_ins));
    assert!(flags.contains("--paper") && flags.contains("-no-file-line-error"), "{flags:?}");
    for (name, text) in copies() {
        let found = long_flags(&text);
        let different: Vec<_> = found.symmetric_difference(&flags).collect();
        assert!(different.is_empty(), "the help and {name} in app/share differ in {different:?}");
    }
}

#[test]
fn the_manual_and_completions_name_every_command_and_paper() {
    let commands = commands();
    assert!(commands.contains(&"build".into()), "{commands:?}");
    for (name, text) in copies() {
        for wanted in quoin_dvi::Paper::names().map(String::from).chain(commands.clone()) {
            assert!(words(&text).any(|word| word == wanted), "`{wanted}` is not in {name}");
        }
    }
}

/// The flags of the help that `command` takes. Whether or not one takes a value, an unknown flag then stops the run.
fn accepted_flags(command: &str) -> BTreeSet<String> {
    if matches!(command, "tex" | "pdflatex" | "pdftex" | "xelatex" | "xetex") {
        let own = help(&[command, "--help"]).replace("tex --help", "");
        return long_flags(&(help(&["tex", "--help"]) + &own));
    }
    let (folder, mut flags) = (Folder::with(&[]), long_flags(&help(&["--help"])));
    flags.retain(|flag| {
        let complaint = folder.run(&[command, flag, "--unknown", "--unknown"]).stderr;
        !complaint.contains(&format!("invalid option '{flag}'"))
    });
    flags
}

fn offered_flags(shell: &mut Command) -> BTreeSet<String> {
    let output = shell.output().unwrap();
    assert_eq!(String::from_utf8_lossy(&output.stderr), "");
    long_flags(&String::from_utf8_lossy(&output.stdout))
}

#[test]
#[ignore = "needs bash and fish"]
fn shells_offer_each_command_the_flags_that_it_takes() {
    for command in commands().into_iter().chain(["paper.tex".into()]) {
        let accepted = accepted_flags(&command);
        let script = format!(
            "{BASH}\nCOMP_WORDS=(quoin {command} -) COMP_CWORD=2\n_quoin quoin - {command}\necho \"${{COMPREPLY[@]}}\""
        );
        assert_eq!(offered_flags(Command::new("bash").args(["-c", &script])), accepted, "bash: {command}");
        let script = format!("{FISH}\ncomplete -C 'quoin {command} -'");
        let mut fish = Command::new("fish");
        assert_eq!(offered_flags(fish.args(["--no-config", "-c", &script])), accepted, "fish: {command}");
    }
}
