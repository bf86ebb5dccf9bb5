//! The same with Unicode text in XeTeX's native fonts.

use super::*;

fn article(preamble: &str, body: &str) -> String {
    format!(
        "\\documentclass{{article}}\\usepackage{{fontspec}}\n{preamble}\n\\begin{{document}}\n{body}\n\\end{{document}}\n"
    )
}

#[test]
#[ignore = "needs TeX Live with XeTeX"]
fn a_misspelt_name_gets_the_nearest() {
    let cases = [
        ("\\setmainfont{TeX Gyre Pagela} %HERE\n", "A", "package-error", "{TeX Gyre Pagella}"),
        ("\\setmainfont{texgyrepagela-regular.otf} %HERE\n", "A", "package-error", "{texgyrepagella-regular.otf}"),
        ("\\font\\own=\"TeX Gyre Pagela:+smcp\" %HERE\n", "A", "error", "\"TeX Gyre Pagella:+smcp\""),
        ("\\newcommand\\größe{A}", "A \\gröse{} %HERE\n", "error", "A \\größe{}"),
    ];
    for (preamble, body, kind, cured) in cases {
        assert_cured(&article(preamble, body), kind, "", cured);
    }
}

#[test]
#[ignore = "needs TeX Live with XeTeX"]
fn a_native_word_that_sticks_out_is_named_and_gets_a_hyphen() {
    let body =
        "\\hsize=130pt \\hyphenchar\\font=`- \\uchyph=0 \\noindent a b c d e f g h i j k Überraschungen und mehr";
    assert_cured(&article("", body), "overfull-hbox", "“Überraschungen” has no place to break", "\\-");
    let snapshot = Project::new(article("", body)).build();
    let found = &snapshot.diagnostics[0];
    assert!(found.cures.iter().any(|cure| cure.text.replace("\\-", "") == "Überraschungen"), "{:?}", found.cures);
    assert!(found.rect_pt.is_some() && found.culprits[0].source.as_ref().unwrap().1.len() == "Überraschungen".len());
}
