//! The deepest documents, on a thread with far less stack than they need.

use super::*;

/// Keeps only what is flat, so that nothing deep is dropped on the small stack.
#[derive(Default)]
struct Summary {
    nesting: u16,
    errors: Vec<String>,
}

impl Host for Summary {
    fn source(&mut self, _: &str) -> Result<File, String> {
        Err("It is nowhere.".into())
    }

    fn font_metrics(&mut self, _: &str) -> Result<Arc<[u8]>, String> {
        Err("It is nowhere.".into())
    }

    fn ship(&mut self, page: Page) {
        self.nesting = self.nesting.max(page.root.nesting);
    }

    fn report(&mut self, diagnostic: Diagnostic) {
        self.errors.extend((diagnostic.kind == DiagnosticKind::Error).then_some(diagnostic.message));
    }

    fn reason_to_stop(&mut self) -> Option<String> {
        None
    }
}

fn summary(body: &str) -> Summary {
    let (root, mut host) = (file(0, &format!("{BARE} {body}")), Summary::default());
    let work = move || {
        typeset(&root, DateTime::default(), &mut host);
        host
    };
    std::thread::Builder::new().stack_size(128 << 10).spawn(work).unwrap().join().unwrap()
}

fn nest(open: &str, inner: &str, close: &str, count: usize) -> String {
    open.repeat(count) + inner + &close.repeat(count)
}

/// Formulas of 199 overlines, which hold each other through boxes.
fn formulas_in_formulas(count: usize) -> String {
    nest(&format!(r"\hjust{{${}", r"\vinc".repeat(199)), " x", "$}", count)
}

#[test]
fn what_is_just_within_the_limits_is_typeset() {
    let cases = [
        (nest(r"\hjust{", "x", "}", 200), 200),
        (nest(r"\hjust to 9pt{", "x", "}", 200), 200),
        (nest(r"\halign{#\cr{\vjust{", "", r"}}\cr}", 39), 39),
        (format!("${}$", nest("{", "x+y", "}", 199)), 199),
        (format!("${} x$", r"\underline".repeat(199)), 199),
        (format!("${} x$", r"\sqrt".repeat(199)), 199),
        (format!("$x{}$", "↑x".repeat(199)), 199),
        (format!("$x{}$", r"\choose x".repeat(199)), 199),
        (format!(r"\hjust{{\save0{}\box0}}", r"\box0\save0".repeat(1000)), 1000),
        (formulas_in_formulas(25), 9900),
        (nest(r"\hjust to 9pt{", &formulas_in_formulas(25), "}", 120), 10_000),
    ];
    for (source, nesting) in cases {
        let summary = summary(&source);
        assert!(
            summary.errors.is_empty() && summary.nesting >= nesting,
            "{source:.40} {} {:?}",
            summary.nesting,
            summary.errors
        );
    }
}

#[test]
fn what_is_deeper_ends_in_an_error() {
    let too_deep = "Groups, boxes or formulas are nested more than 200 deep";
    let cases = [
        (r"\hjust to 9pt{".repeat(201), too_deep),
        (r"\def\a{\halign{##\cr{\vjust{\a}}\cr}}\a".into(), too_deep),
        (r"\def\a{\halign{##\cr\a\cr}}$\a$".into(), too_deep),
        (r"\def\a{\topinsert{\a}}\a".into(), too_deep),
        (r"\ifT".repeat(5000), too_deep),
        (format!("${} x$", r"\underline".repeat(5000)), too_deep),
        (format!("${} x$", r"\sqrt".repeat(5000)), too_deep),
        (format!("$x{}$", "↑x".repeat(5000)), too_deep),
        (format!("$x{}$", r"↑\sqrt x".repeat(5000)), too_deep),
        (format!("$x{}$", r"\over x".repeat(5000)), too_deep),
        (nest(r"\hjust to 9pt{", &format!("$x{}$", r"↑\sqrt x".repeat(5000)), "}", 198), too_deep),
        (formulas_in_formulas(60), "Boxes are nested more than 10000 deep"),
    ];
    for (source, message) in cases {
        assert_eq!(summary(&source).errors.last().map(String::as_str), Some(message), "{source:.40}");
    }
}
