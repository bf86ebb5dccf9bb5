//! Runs documents in IniTeX under Quoin and under TeX Live, and expects the same log and pages.

use std::{
    env, fs,
    ops::Range,
    path::Path,
    process::{Command, Stdio},
    thread,
    time::{Duration, Instant},
};

use crate::random::Random;

/// Spares TeX Live its file lists and most of its memory, which take longer than a whole document.
const CONFIGURATION: &str = concat!(
    "MKTEXTFM=0\nTEXINPUTS=.\nTEXMFDBS=.\nOPENTYPEFONTS=.\nTTFONTS=.\nMISCFONTS=.\nTFMFONTS=.:",
    env!("CARGO_MANIFEST_DIR"),
    "/../fonts/data/tfm\nmain_memory=250000\nfont_mem_size=50000\npool_size=200000\ntrie_size=8000\n\
     stack_size=5000\nsave_size=20000\nnest_size=500\nparam_size=5000\nbuf_size=20000\n\
     max_print_line=79\nerror_line=79\nhalf_error_line=50\n"
);
const PATIENCE: Duration = Duration::from_secs(20);
/// Only an endless loop writes this much.
const MOST_LOG_BYTES: u64 = 5 << 20;

/// Its ligatures and kerns involve the hyphen and both boundaries.
pub const ODD_FONT: &[u8] = include_bytes!("../../../engine/layout/src/linebreak/tests/odd.tfm");

pub const FIGURES: [(&str, &[u8]); 3] = [
    ("figure.pdf", include_bytes!("seeds/figure.pdf")),
    ("palette.png", include_bytes!("seeds/palette.png")),
    ("cmyk.jpg", include_bytes!("seeds/cmyk.jpg")),
];

#[derive(PartialEq)]
struct Outputs {
    /// From after the banner.
    log: Vec<u8>,
    /// The DVI or XDV file, or the places that a PDF file marks.
    pages: Option<Vec<u8>>,
    status: Option<i32>,
}

/// `None` if the run does not end, or ends for lack of room, of which the two programs have different amounts.
fn run(mut program: Command, flags: &[&str], folder: &Path) -> Option<Outputs> {
    program.arg("-ini").args(flags).args(["-interaction=batchmode", "random"]).current_dir(folder);
    program.env_clear().env("PATH", env::var_os("PATH").unwrap()).env("TEXMFCNF", folder).env("QUOIN_TEXMF", "");
    let mut child = program.stdin(Stdio::null()).stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap();
    let (start, paths) =
        (Instant::now(), ["random.log", "random.dvi", "random.xdv", "random.pdf"].map(|name| folder.join(name)));
    while child.try_wait().unwrap().is_none() {
        if start.elapsed() > PATIENCE || paths[0].metadata().is_ok_and(|log| log.len() > MOST_LOG_BYTES) {
            child.kill().unwrap();
        }
        thread::sleep(Duration::from_millis(1));
    }
    let [log, dvi, xdv, pdf] = paths.map(|path| fs::read(&path).ok().inspect(|_| fs::remove_file(&path).unwrap()));
    let log = log?.splitn(2, |&byte| byte == b'\n').nth(1)?.to_vec();
    let status = child.wait().unwrap().code();
    let is_whole = status.is_some() && !String::from_utf8_lossy(&log).contains("TeX capacity exceeded");
    let log = without_file_facts(&log);
    is_whole.then_some(Outputs {
        log,
        pages: dvi.or(xdv).or(pdf.as_deref().map(places).filter(|found| !found.is_empty())),
        status,
    })
}

/// The size of a PDF file and the count of its objects are each program's own.
fn without_file_facts(log: &[u8]) -> Vec<u8> {
    let text = String::from_utf8_lossy(log);
    let ends = [" page, ", " pages, "].map(|end| text.rfind(end).filter(|_| text.contains("written on random.pdf")));
    let end = ends
        .into_iter()
        .flatten()
        .max()
        .or(text.rfind("No pages of output.\n").map(|at| at + "No pages of output.\n".len()));
    end.map_or(log.into(), |end| text[..end].into())
}

/// The papers, the annotations' rectangles and the destinations of a PDF file without object streams.
fn places(pdf: &[u8]) -> Vec<u8> {
    let text = String::from_utf8_lossy(pdf);
    let mut lines = Vec::new();
    for key in ["/MediaBox", "/Rect", "/XYZ", "/FitR", "/FitH", "/FitV", "/FitBH", "/FitBV"] {
        for rest in text.split(key).skip(1) {
            let numbers = rest.split(']').next().unwrap().split(['[', ' ']).filter_map(|word| word.parse::<f64>().ok());
            lines.push(format!(
                "{key} {:?}",
                numbers.map(|number| (number * 1000.0).round() as i64).collect::<Vec<_>>()
            ));
        }
    }
    lines.sort();
    lines.join("\n").into()
}

fn difference(wanted: &Outputs, got: Option<&Outputs>) -> Option<String> {
    let Some(got) = got else { return Some("Quoin did not finish".into()) };
    (wanted != got).then(|| {
        let logs = [wanted, got].map(|outputs| String::from_utf8_lossy(&outputs.log));
        match logs[0].lines().zip(logs[1].lines()).find(|(wanted, got)| wanted != got) {
            Some((wanted, got)) => format!("\n  wanted: {wanted}\n     got: {got}"),
            None => "the pages, the exit status or the log's length".into(),
        }
    })
}

/// Compares `quoin tex` with the oracle.
pub fn assert_same_as(oracle: &str, flags: &[&str], seeds: Range<u64>, document: impl Fn(&mut Random) -> String) {
    compare("tex", oracle, flags, &[], seeds, document);
}

/// Compares `quoin pdftex` with `pdftex`.
pub fn assert_same_pdf(seeds: Range<u64>, document: impl Fn(&mut Random) -> String) {
    compare("pdftex", "pdftex", &["-etex"], &[], seeds, document);
}

/// Compares `quoin xetex` with `xetex`. The files are put beside each document.
pub fn assert_same_xdv(seeds: Range<u64>, files: &[(&str, Vec<u8>)], document: impl Fn(&mut Random) -> String) {
    compare("xetex", "xetex", &["-etex", "-no-pdf"], files, seeds, document);
}

/// `QUOIN_BINARY` names another binary than the one that was built with the tests.
fn compare(
    command: &str,
    oracle: &str,
    flags: &[&str],
    files: &[(&str, Vec<u8>)],
    seeds: Range<u64>,
    document: impl Fn(&mut Random) -> String,
) {
    let binary = env::var_os("QUOIN_BINARY").unwrap_or(env!("CARGO_BIN_EXE_quoin").into());
    let test = thread::current().name().and_then(|path| path.split("::").next()).unwrap_or_default().to_owned();
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("random-{test}-{oracle}-{}", seeds.start));
    fs::create_dir_all(&folder).unwrap();
    fs::write(folder.join("texmf.cnf"), CONFIGURATION).unwrap();
    fs::write(folder.join("odd.tfm"), ODD_FONT).unwrap();
    for (name, bytes) in FIGURES.into_iter().chain(files.iter().map(|(name, bytes)| (*name, &bytes[..]))) {
        fs::write(folder.join(name), bytes).unwrap();
    }
    let (mut compared, mut with_pages, mut with_errors, mut faults) = (0, 0, 0, 0);
    for seed in seeds.clone() {
        let document = document(&mut Random(seed));
        fs::write(folder.join("random.tex"), &document).unwrap();
        let Some(wanted) = run(Command::new(oracle), flags, &folder) else { continue };
        let mut quoin = Command::new(&binary);
        quoin.arg(command);
        if let Some(difference) = difference(&wanted, run(quoin, flags, &folder).as_ref()) {
            let kept = folder.join(format!("{seed}.tex"));
            fs::write(&kept, document).unwrap();
            println!("{}: {difference}", kept.display());
            faults += 1;
        }
        compared += 1;
        with_pages += u64::from(wanted.pages.is_some());
        with_errors += u64::from(wanted.status != Some(0));
    }
    println!("seeds {seeds:?}: {compared} compared, {with_pages} with pages, {with_errors} with errors");
    assert_eq!(faults, 0, "documents differ");
    assert!(compared * 100 >= (seeds.end - seeds.start) * 98, "{oracle} finished too few documents");
}
