//! What the programs in `fuzz_targets` are made of.

use std::{
    env, fs,
    panic::{self, PanicHookInfo},
    path::PathBuf,
    sync::{Mutex, Once},
};

use crate::Target;
pub use crate::mutate::mutate_text;

/// The place and message of the latest panic, on any thread.
static LAST_PANIC: Mutex<(String, String)> = Mutex::new((String::new(), String::new()));

/// Defines the program for a target. Built without `cargo fuzz`, it reads the files that it is given.
#[macro_export]
macro_rules! program {
    ($target:ident) => {
        #[cfg(fuzzing)]
        libfuzzer_sys::fuzz_target!(|input: &[u8]| $crate::entry::try_input(&$crate::targets::$target, input));
        #[cfg(fuzzing)]
        libfuzzer_sys::fuzz_mutator!(|buffer: &mut [u8], length: usize, most: usize, seed: u32| {
            $crate::entry::mutate_text(&mut buffer[..most.max(length)], length, seed.into())
                .filter(|&new: &usize| new <= most)
                .unwrap_or_else(|| libfuzzer_sys::fuzzer_mutate(buffer, length, most))
        });
        #[cfg(not(fuzzing))]
        fn main() {
            $crate::entry::replay_arguments(&$crate::targets::$target);
        }
    };
}

/// A panic ends the fuzzer, unless `QUOIN_FUZZ_PANICS` names a folder. That then gets the shortest input for each place
/// that panics, and the fuzzer goes on.
pub fn try_input(target: &Target, input: &[u8]) {
    // libFuzzer's own hook would also stop at a panic that the product catches, as it does the PDF interpreter's.
    static HOOK: Once = Once::new();
    HOOK.call_once(|| panic::set_hook(Box::new(remember_panic)));
    let Err(payload) = panic::catch_unwind(|| target.run(input)) else { return };
    let (place, message): (String, String) = LAST_PANIC.lock().unwrap().clone();
    let Some(folder) = env::var_os("QUOIN_FUZZ_PANICS") else {
        eprintln!("panicked at {place}: {message}");
        panic::resume_unwind(payload);
    };
    let name: String = place.rsplit('/').take(3).fold(String::new(), |name, part| format!("-{part}{name}"));
    let file: PathBuf = PathBuf::from(folder).join(format!("panic{}", name.replace(':', "-")));
    if !fs::metadata(&file).is_ok_and(|known: fs::Metadata| known.len() <= input.len() as u64) {
        eprintln!("panicked at {place}: {message}");
        fs::write(file, input).unwrap();
    }
}

fn remember_panic(info: &PanicHookInfo) {
    let place: String = info.location().map(ToString::to_string).unwrap_or_default();
    *LAST_PANIC.lock().unwrap() = (place, info.payload_as_str().unwrap_or_default().into());
}

/// Reads each file that the command line names.
pub fn replay_arguments(target: &Target) {
    for path in env::args_os().skip(1).map(PathBuf::from) {
        let is_accepted: bool = target.run(&fs::read(&path).unwrap());
        println!("{}: {}", path.display(), if is_accepted { "accepted" } else { "refused" });
    }
}
