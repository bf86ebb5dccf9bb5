//! Says in one line why there can be no window.

use std::{
    panic::{self, AssertUnwindSafe},
    sync::{
        Arc,
        atomic::{AtomicBool, Ordering},
    },
    thread,
};

use anyhow::{Error, Result, anyhow};

fn no_window(cause: &str) -> Error {
    let cause = cause.split_whitespace().collect::<Vec<_>>().join(" ");
    anyhow!("cannot open a window: {}", cause.trim_end_matches('.'))
}

pub fn check_display() -> Result<()> {
    let is_set = |name: &&str| std::env::var_os(name).is_some_and(|value| !value.is_empty());
    let needs_server = cfg!(all(unix, not(target_os = "macos")));
    if needs_server && !["DISPLAY", "WAYLAND_DISPLAY", "WAYLAND_SOCKET"].iter().any(is_set) {
        return Err(no_window("there is no display (neither DISPLAY nor WAYLAND_DISPLAY is set)"));
    }
    Ok(())
}

/// `run` calls its argument once the window exists. Until then a panic is no fault of ours: it is how the crates that
/// load system libraries report a missing one.
pub fn explain_failure(run: impl FnOnce(&dyn Fn()) -> eframe::Result) -> Result<()> {
    let started = Arc::new(AtomicBool::new(false));
    let (report_panic, has_started, main_thread) = (panic::take_hook(), started.clone(), thread::current().id());
    panic::set_hook(Box::new(move |info| {
        if has_started.load(Ordering::Relaxed) || thread::current().id() != main_thread {
            report_panic(info);
        }
    }));
    match panic::catch_unwind(AssertUnwindSafe(|| run(&|| started.store(true, Ordering::Relaxed)))) {
        Ok(result) => result.map_err(|error| no_window(&cause(&error))),
        Err(payload) if started.load(Ordering::Relaxed) => panic::resume_unwind(payload),
        Err(payload) => {
            let message = payload.downcast_ref::<String>().map(String::as_str);
            Err(no_window(message.or(payload.downcast_ref::<&str>().copied()).unwrap_or("a system library failed")))
        }
    }
}

fn cause(error: &eframe::Error) -> String {
    match error {
        eframe::Error::Winit(error) => without_source_place(&error.to_string()),
        eframe::Error::WinitEventLoop(error) => without_source_place(&error.to_string()),
        eframe::Error::NoGlutinConfigs(_, error) => {
            format!("OpenGL (libGL or libEGL) is missing or unusable ({error})")
        }
        error => format!("OpenGL (libGL or libEGL) is missing or unusable ({error})"),
    }
}

/// winit's messages begin with `os error at FILE:LINE: `.
fn without_source_place(message: &str) -> String {
    let rest = message.strip_prefix("os error at ").and_then(|rest| rest.split_once(": "));
    rest.map_or(message, |(_, cause)| cause).to_owned()
}
