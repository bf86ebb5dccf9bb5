//! The queues of CUPS, through its commands `lpstat` and `lp`, which Linux and macOS have.

use std::{
    io::{self, Seek, Write},
    process::{Command, Output},
};

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Sides {
    #[default]
    AsPrinter,
    One,
    Two,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct PrintJob {
    pub printer: String,
    pub title: String,
    pub copies: u32,
    pub sides: Sides,
    /// Otherwise a point on the page is a point on the paper.
    pub fits_paper: bool,
}

/// The default one is first. There are none without CUPS.
pub fn names() -> Vec<String> {
    let says = |flag: &str| {
        let output: io::Result<Output> = Command::new("lpstat").arg(flag).env("LC_ALL", "C").output();
        String::from_utf8_lossy(&output.map(|it: Output| it.stdout).unwrap_or_default()).into_owned()
    };
    let (mut names, default): (Vec<String>, String) = (says("-e").lines().map(str::to_owned).collect(), says("-d"));
    names.sort_by_key(|name: &String| default.split_whitespace().next_back() != Some(name));
    names
}

pub fn submit(job: &PrintJob, pdf: &[u8]) -> io::Result<()> {
    let mut file: std::fs::File = tempfile::tempfile()?;
    file.write_all(pdf)?;
    file.rewind()?;
    let output: Output = Command::new("lp").args(arguments(job)).stdin(file).output()?;
    let complaint = || io::Error::other(String::from_utf8_lossy(&output.stderr).trim().to_owned());
    output.status.success().then_some(()).ok_or_else(complaint)
}

fn arguments(job: &PrintJob) -> Vec<String> {
    let sides: Option<&str> = match job.sides {
        Sides::AsPrinter => None,
        Sides::One => Some("sides=one-sided"),
        Sides::Two => Some("sides=two-sided-long-edge"),
    };
    let scaling: &str = if job.fits_paper { "print-scaling=fit" } else { "print-scaling=none" };
    let options = ["collate=true", scaling].into_iter().chain(sides).flat_map(|option: &str| ["-o", option]);
    let own: [&str; 6] = ["-d", &job.printer, "-t", &job.title, "-n", &job.copies.to_string()];
    own.map(str::to_owned).into_iter().chain(options.map(str::to_owned)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_choice_becomes_an_option_of_lp() {
        let job =
            PrintJob { printer: "Hall".into(), title: "-a b".into(), copies: 2, sides: Sides::Two, fits_paper: true };
        let expected = "-d|Hall|-t|-a b|-n|2|-o|collate=true|-o|print-scaling=fit|-o|sides=two-sided-long-edge";
        assert_eq!(arguments(&job).join("|"), expected);
    }
}
