use super::*;

const FORM: [&str; 7] =
    [">7", "pdf:bxobj @f width 20bp height 10bp", ">2", "A", "pdf:exobj <</Group <</I true>>>>", "A", "|"];
const TABLE: &str = "pdf:put @resources <</ExtGState @t>>";

fn text(entries: &Dictionary) -> String {
    let mut text = Vec::new();
    Object::Dictionary(entries.clone()).write(&mut text, &mut |_| Some(1));
    String::from_utf8(text).unwrap()
}

#[test]
fn a_form_is_usable_on_later_pages() {
    let scene = scene(&[&FORM[..], &["A", "|", ">5", "pdf:uxobj @f"]].concat());
    assert_eq!(outline(&scene), ["q q 1 0 0 1 5 0 cm @f Q Q"]);
    let ObjectDefinition::Form(form) = &scene.objects.named["f"].definition else { panic!("not a form") };
    assert_eq!(
        (spelled(&form.steps), text(&form.entries)),
        ("q 0 g 0 G A(2, 0) Q".into(), "<</Group <</I true>>>>".into())
    );
}

#[test]
fn a_form_has_one_fingerprint_on_all_pages() {
    let mut composer = composer();
    let items =
        [&FORM[..6], &["pdf:uxobj @f", "|", "pdf:uxobj @f", "|"], &FORM[..2], &["#", "pdf:exobj", "pdf:uxobj @f"]];
    let fingerprint = |page: &quoin_dvi::Page| {
        composer.scene(&page.clone().into(), PAPER, SceneContents::Visible).objects.named["f"].fingerprint
    };
    let pages = pages(&items.concat());
    let fingerprints: Vec<u64> = pages.iter().map(fingerprint).collect();
    assert!(fingerprints[0] == fingerprints[1] && fingerprints[1] != fingerprints[2]);
}

#[test]
fn a_page_has_only_the_resources_that_it_uses() {
    let first = ["pdf:obj @t <<>>", TABLE, "pdf:put @t <</a@.5 <</ca .5>>>>", "pdf:put @t <</b <</ca 1>>>>", "|"];
    let scene = scene(&[&first[..], &[TABLE, "pdf:content /a@.5 gs 0 0 1 1 re f"]].concat());
    assert_eq!(text(&scene.objects.resources), "<</ExtGState <</a@.5 <</ca 0.5>>>>>>");
    assert_eq!(scene.problems, []);
}

#[test]
fn a_page_changes_only_with_what_it_uses() {
    let hash = |used: &str, unused: &str, colour: &str| {
        let (used, unused) = (format!("pdf:obj @o {used}"), format!("pdf:put @t <</b {unused}>>"));
        let first = ["pdf:obj @t <<>>", TABLE, &used, "pdf:put @t <</a <</ca @o>>>>", &unused, colour, "|"];
        pages(&[&first[..], &[TABLE, "pdf:code /a gs"]].concat())[1].content_hash()
    };
    assert_eq!(hash("1", "1", ""), hash("1", "2", ""));
    assert_ne!(hash("1", "1", ""), hash("0", "1", ""));
    assert_ne!(hash("1", "1", ""), hash("1", "1", "color push gray 0.5"));
}

#[test]
fn following_another_page_forgets_the_first() {
    let (red, plain) = (pages(&["color push rgb 1 0 0", "|", "A"]), pages(&["#", "|", "A"]));
    assert_ne!(red[1], plain[1]);
    assert_eq!(red[1].following(&plain[0]), plain[1]);
    assert_eq!(plain[1].following(&red[0]), red[1]);
}

#[test]
fn cycles_are_cut() {
    let circular = ["pdf:obj @a <</N @b>>", "pdf:obj @b [@a]", "pdf:put @resources <</ExtGState <</g @a>>>>"];
    let scene = scene(&[&circular[..], &["pdf:code /g gs", "pdf:bann @l <</A @b>>"]].concat());
    assert!(
        matches!(&scene.objects.named["b"].definition, ObjectDefinition::Object(Object::Array(items)) if items == &[Object::Null])
    );
    assert_eq!(reported(&scene), ["pdf:bann", "pdf:obj"]);
    let redefined = super::scene(&[&FORM[..], &[FORM[1], "pdf:uxobj @f", "pdf:exobj", "pdf:uxobj @f"]].concat());
    assert_eq!(reported(&redefined), ["pdf:obj"]);
}

#[test]
fn forms_cannot_multiply_without_end() {
    let mut items = vec!["pdf:bxobj @f0".to_owned(), "#".into(), "pdf:exobj".into()];
    for level in 1..=12 {
        items.push(format!("pdf:bxobj @f{level}"));
        items.extend(vec![format!("pdf:uxobj @f{}", level - 1); 10]);
        items.push("pdf:exobj".into());
    }
    items.push("pdf:uxobj @f12".into());
    assert_eq!(reported(&scene(&items.iter().map(String::as_str).collect::<Vec<_>>())), ["pdf:uxobj"]);
}

#[test]
fn objects_carry_no_scripts_and_no_other_files() {
    struct Secret;
    impl FontFiles for Secret {
        fn read(&self, name: &str) -> Result<std::borrow::Cow<'static, [u8]>, String> {
            BundledFonts.read(name)
        }

        fn figure(&self, _: &str) -> Result<Vec<u8>, String> {
            Ok(b"a password"[..].into())
        }
    }
    let offer = "pdf:put @resources <</ExtGState <</g <</AA <</O <</JS (x)>>>> /X @file /ca 1>>>>>>";
    let page = &pages(&["pdf:fstream @file (secret)", offer, "pdf:code /g gs"])[0];
    let scene = Composer::new(Box::new(Secret)).scene(&page.clone().into(), PAPER, SceneContents::Visible);
    assert_eq!(text(&scene.objects.resources), "<</ExtGState <</g <</X null/ca 1>>>>>>");
    assert!(scene.objects.named.is_empty());
    assert_eq!(reported(&scene), ["pdf:fstream"]);
}
