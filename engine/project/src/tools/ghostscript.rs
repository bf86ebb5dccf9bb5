//! Turns an EPS figure into PDF with the installed Ghostscript, once for each content.

use std::{
    collections::BTreeMap,
    hash::{DefaultHasher, Hash, Hasher},
    path::Path,
    sync::{Arc, Mutex, PoisonError, TryLockError},
    thread,
    time::Duration,
};

use quoin_store::Cache;

use super::{
    Invocation,
    process::{self, ProcessError},
};
use crate::LoadedFile;

const PROGRAM: &str = if cfg!(windows) { "gswin64c" } else { "gs" };
const INPUT: &str = "figure.eps";
const ARGUMENTS: [&str; 11] = [
    "-q",
    "-dSAFER",
    "-P-",
    "-dBATCH",
    "-dNOPAUSE",
    "-sDEVICE=pdfwrite",
    "-dEPSCrop",
    "-dAutoRotatePages=/None",
    "-dPDFSETTINGS=/prepress",
    "-sOutputFile=figure.pdf",
    INPUT,
];
const TIME_LIMIT: Duration = Duration::from_secs(20);
/// In memory and on disk, each.
const MOST_KEPT: usize = 500;

/// Why [`eps_to_pdf`] has no result.
#[derive(Clone, Debug, PartialEq)]
pub enum ConversionError {
    /// The caller gave up waiting.
    Cancelled,
    /// Ghostscript is not on the `PATH`.
    NotInstalled,
    /// What became of Ghostscript, as the rest of a sentence.
    Failed(String),
}

type Conversion = Result<Arc<[u8]>, ConversionError>;

/// Each is locked while it is being made, so that typesetting and drawing share one run. Failures are kept too, or
/// each save would wait for them again.
static CONVERTED: Mutex<BTreeMap<u128, Arc<Mutex<Option<Conversion>>>>> = Mutex::new(BTreeMap::new());

impl ConversionError {
    /// A sentence for the user.
    pub fn reason(&self) -> String {
        match self {
            ConversionError::Cancelled => "Ghostscript was stopped".into(),
            ConversionError::NotInstalled => format!("EPS needs Ghostscript, and {PROGRAM} is not on the PATH"),
            ConversionError::Failed(what) => format!("Ghostscript {what}"),
        }
    }
}

/// Converts a figure, or takes the result from the cache. The PDF's page is the figure's bounding box.
pub fn eps_to_pdf(eps: &[u8], is_cancelled: &mut dyn FnMut() -> bool) -> Conversion {
    let key = key_of(eps);
    let slot = slot_for(key);
    let mut known = loop {
        match slot.try_lock() {
            Ok(known) => break known,
            Err(TryLockError::Poisoned(known)) => break known.into_inner(),
            Err(TryLockError::WouldBlock) if is_cancelled() => return Err(ConversionError::Cancelled),
            Err(TryLockError::WouldBlock) => thread::sleep(Duration::from_millis(2)),
        }
    };
    let outcome = known.clone().unwrap_or_else(|| stored_or_converted(key, eps, is_cancelled));
    if matches!(outcome, Ok(_) | Err(ConversionError::Failed(_))) {
        *known = Some(outcome.clone());
    }
    outcome
}

fn key_of(eps: &[u8]) -> u128 {
    let half = |salt: u8| {
        let mut hasher = DefaultHasher::new();
        (salt, ARGUMENTS, eps).hash(&mut hasher);
        u128::from(hasher.finish())
    };
    half(0) << 64 | half(1)
}

fn slot_for(key: u128) -> Arc<Mutex<Option<Conversion>>> {
    let mut slots = CONVERTED.lock().unwrap_or_else(PoisonError::into_inner);
    if slots.len() >= MOST_KEPT && !slots.contains_key(&key) {
        slots.pop_first();
    }
    slots.entry(key).or_default().clone()
}

fn stored_or_converted(key: u128, eps: &[u8], is_cancelled: &mut dyn FnMut() -> bool) -> Conversion {
    process::find(PROGRAM).ok_or(ConversionError::NotInstalled)?;
    let (cache, key): (Option<Cache>, String) = (Cache::of_user("figures", MOST_KEPT), format!("{key:032x}"));
    if let Some(entry) = cache.as_ref().and_then(|cache| cache.get(&key)) {
        return Ok(entry.content);
    }
    let pdf = convert(eps, TIME_LIMIT, is_cancelled)?;
    // Without a cache, the next process only converts it again.
    _ = cache.map(|cache| cache.put(&key, &[], &pdf));
    Ok(pdf)
}

fn is_whole(pdf: &[u8]) -> bool {
    pdf.starts_with(b"%PDF") && pdf.trim_ascii_end().ends_with(b"%%EOF")
}

fn convert(eps: &[u8], limit: Duration, is_cancelled: &mut dyn FnMut() -> bool) -> Conversion {
    let invocation = Invocation {
        program: PROGRAM,
        arguments: ARGUMENTS.into(),
        inputs: vec![(INPUT.into(), LoadedFile::in_memory(INPUT.as_ref(), &eps.into()))],
        output: "figure.pdf",
        reports: |_, _| Vec::new(),
        transcript: None,
    };
    // The safe mode still allows files in the temporary folder, so that must be the one that is thrown away.
    let confine = |command: &mut std::process::Command, folder: &Path| {
        command.envs(["TMPDIR", "TEMP", "TMP"].map(|name| (name, folder))).env_remove("GS_OPTIONS");
    };
    let ending = process::run_with(&invocation, confine, limit, is_cancelled).map_err(|failure| match failure {
        ProcessError::Cancelled => ConversionError::Cancelled,
        ProcessError::NotInstalled => ConversionError::NotInstalled,
        ProcessError::Io(error) => ConversionError::Failed(format!("could not be run: {error}")),
        ProcessError::Aborted(what) => ConversionError::Failed(what),
    })?;
    match ending.output {
        Some(pdf) if ending.has_succeeded && is_whole(&pdf) => Ok(pdf),
        _ => {
            let error = ending.printed.lines().find_map(|line| line.strip_prefix("Error: "));
            let error: String = error.unwrap_or("an error").chars().filter(|it| !it.is_control()).take(100).collect();
            Err(ConversionError::Failed(format!("stopped with {error}")))
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn converted(program: &str, limit: Duration) -> Result<Arc<[u8]>, String> {
        let eps = format!("%!PS-Adobe-3.0 EPSF-3.0\n%%BoundingBox: 10 10 50 30\n{program}\n");
        convert(eps.as_bytes(), limit, &mut || false).map_err(|cause| cause.reason())
    }

    #[test]
    #[ignore = "needs Ghostscript"]
    fn a_figure_is_converted_or_refused_or_stopped() {
        let pdf = converted("10 10 40 20 rectfill", TIME_LIMIT);
        assert!(pdf.is_ok_and(|pdf| String::from_utf8_lossy(&pdf).contains("/MediaBox [0 0 40 20]")));
        assert_eq!(converted("oops", TIME_LIMIT), Err("Ghostscript stopped with /undefined in oops".into()));
        assert_eq!(converted("{} loop", Duration::from_secs(1)), Err("Ghostscript was stopped after 1 seconds".into()));
    }

    #[test]
    #[ignore = "needs Ghostscript"]
    fn a_figure_cannot_write_files() -> std::io::Result<()> {
        let folder = tempfile::tempdir()?;
        let target = folder.path().join("written");
        let outcome = converted(&format!("({}) (w) file closefile", target.display()), TIME_LIMIT);
        assert!(outcome.is_err_and(|reason| reason.contains("invalidfileaccess")));
        assert!(!target.exists());
        Ok(())
    }
}
