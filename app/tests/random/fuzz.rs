//! Feeds a target one input for each seed, and fails if it panics or hangs.

use std::{
    cell::RefCell,
    collections::BTreeMap,
    fs,
    panic::{self, AssertUnwindSafe},
    path::Path,
    sync::{Once, mpsc},
    thread,
    time::Duration,
};

use crate::random::{Random, seeds};

const THREAD: &str = "fuzz target";
/// An input takes milliseconds, so this tells only of a hang.
const PATIENCE: Duration = Duration::from_secs(120);

thread_local! {
    /// The place and message of the last panic.
    static PANIC: RefCell<(String, String)> = RefCell::default();
}

pub struct Target {
    pub name: &'static str,
    /// How many inputs an ordinary test run tries.
    pub usual_count: u64,
    pub stack_bytes: usize,
}

impl Target {
    pub fn new(name: &'static str, usual_count: u64) -> Target {
        Target { name, usual_count, stack_bytes: 8 << 20 }
    }

    /// `read` tells whether the input got past the first checks. Some must, or the test would prove nothing.
    pub fn fuzz(self, mut make: impl FnMut(&mut Random) -> Vec<u8>, read: impl Fn(&[u8]) -> bool + Send + 'static) {
        keep_panics();
        let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("fuzz");
        fs::create_dir_all(&folder).unwrap();
        let ((inputs, input_queue), (outcome_queue, outcomes)) = (mpsc::channel::<Vec<u8>>(), mpsc::channel());
        let work = move || {
            for input in input_queue {
                let outcome = panic::catch_unwind(AssertUnwindSafe(|| read(&input)));
                outcome_queue.send(outcome.map_err(|_| PANIC.take())).unwrap();
            }
        };
        thread::Builder::new().name(THREAD.into()).stack_size(self.stack_bytes).spawn(work).unwrap();

        let (seeds, mut accepted, mut panics) = (seeds(self.usual_count), 0, BTreeMap::new());
        for seed in seeds.clone() {
            // Written first, since a stack overflow or a lack of memory ends the process.
            let (input, path) = (make(&mut Random(seed)), folder.join(format!("{}-{seed}", self.name)));
            fs::write(&path, &input).unwrap();
            inputs.send(input).unwrap();
            match outcomes.recv_timeout(PATIENCE).unwrap_or_else(|_| panic!("{} hangs; {panics:#?}", path.display())) {
                Ok(is_accepted) => accepted += u64::from(is_accepted),
                Err((place, message)) if !panics.contains_key(&place) => {
                    println!("{}: {place}: {message}", path.display());
                    panics.insert(place, seed);
                    continue;
                }
                Err(_) => {}
            }
            fs::remove_file(path).unwrap();
        }
        println!("{}, seeds {seeds:?}: {accepted} accepted", self.name);
        assert!(panics.is_empty(), "{} panics at these places, first with these seeds: {panics:#?}", self.name);
        assert!(accepted > 0 || seeds.count() < 20, "{}: every input was refused", self.name);
    }
}

/// A panic that the product catches, as it does those of the PDF interpreter, is no failure and is not shown.
fn keep_panics() {
    static HOOK: Once = Once::new();
    HOOK.call_once(|| {
        let usual = panic::take_hook();
        panic::set_hook(Box::new(move |info| {
            if thread::current().name() != Some(THREAD) {
                return usual(info);
            }
            let place = info.location().map(ToString::to_string).unwrap_or_default();
            PANIC.set((place, info.payload_as_str().unwrap_or_default().into()));
        }));
    });
}
