//! Replays each target's seeds, and the inputs that once made it fail.

use std::{fs, panic, path::Path};

use crate::{samples::paths_below, targets::ALL};

/// Of each target's, evenly spread. All of them would take minutes in a debug build.
const MOST_SEEDS: usize = 30;

#[test]
fn each_target_reads_its_seeds() {
    for target in ALL {
        let seeds = (target.seeds)();
        let accepted = seeds.iter().step_by(seeds.len().div_ceil(MOST_SEEDS)).filter(|seed| target.run(seed));
        assert!(accepted.count() > 0, "{} refuses every seed", target.name);
    }
}

#[test]
fn each_target_has_a_program_and_its_code_exists() {
    let top = Path::new(env!("CARGO_MANIFEST_DIR"));
    for target in ALL {
        assert!(include_str!("../Cargo.toml").contains(&format!("\"fuzz_targets/{}.rs\"", target.name)));
        assert_eq!(target.code.iter().find(|path| !top.join("..").join(path).exists()), None);
    }
}

#[test]
fn no_input_that_once_failed_fails_again() {
    let mut failing = paths_below(&Path::new(env!("CARGO_MANIFEST_DIR")).join("regressions"));
    failing.retain(|path| !path.ends_with(".gitattributes"));
    assert!(!failing.is_empty());
    failing.retain(|path| {
        let target = ALL.iter().find(|target| path.parent().unwrap().ends_with(target.name)).unwrap();
        panic::catch_unwind(|| target.run(&fs::read(path).unwrap())).is_err()
    });
    assert!(failing.is_empty(), "{failing:#?}");
}
