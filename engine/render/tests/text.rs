use quoin_dvi::Document;
use quoin_render::{BundledFonts, PageText, Query, Renderer, SearchIndex};
use quoin_scene::units::ORIGIN_PT;

fn text() -> PageText {
    Renderer::new(BundledFonts).text(&Document::read(include_bytes!("data/text.dvi")).pages[0])
}

fn found(query: &str) -> Vec<String> {
    let text = text();
    SearchIndex::new(&text).find(&Query::new(query)).into_iter().map(|range| text.copy(range)).collect()
}

#[test]
fn glyphs_become_words_and_lines() {
    let expected = [
        "The office’s fluffy “waffles”—at pages 1–2.",
        "Erdős, Gödel, naïve, École, garçon, Ça, Łódź, Straße, Ångström, ḥ, o\u{331}.",
        "of fjords and AVATAR, TEX, snake_case, a_b --x, ©",
        "α ≤ f(x) ≠ ŷ2i ↦ ∑ V, a ∉ B ⟹ (z)",
        "wonder",
        "wellknown",
    ];
    assert_eq!(text().copy(0..usize::MAX).lines().collect::<Vec<_>>(), expected);
}

#[test]
fn search_sees_through_ligatures_accents_and_punctuation() {
    for (query, printed) in [
        ("OFFICE's", "office’s"),
        ("ﬂuf", "fluf"),
        ("``waffles''---at", "“waffles”—at"),
        ("1-2", "1–2"),
        ("erdos, gödel", "Erdős, Gödel"),
        ("lodz", "Łódź"),
        ("strasse", "Straße"),
        ("α≤f(x)", "α ≤ f(x)"),
        ("≠", "≠"),
    ] {
        assert_eq!(found(query), [printed]);
    }
    for query in ["", " ", "=", "theoffice", "off ice"] {
        assert_eq!(found(query), [""; 0], "{query}");
    }
}

#[test]
fn search_sees_through_the_ends_of_lines() {
    assert_eq!(found("wonder well-known").len(), 1);
    let text = text();
    let ranges = SearchIndex::new(&text).find(&Query::new("wonder"));
    let tops: Vec<f32> = text.rects(ranges[0].clone()).map(|rect| rect.top).collect();
    assert_eq!(tops.len(), 2);
    assert!((tops[1] - tops[0] - 12.0).abs() < 0.01);
}

#[test]
fn points_lead_to_characters() {
    // The first baseline is 10 pt below the origin, and "The " is 20.56 pt wide.
    let (text, in_office) = (text(), [ORIGIN_PT as f32 + 22.0, 80.0]);
    assert_eq!(text.position_at(in_office), 4);
    assert_eq!(text.copy(text.word_at(in_office)), "office");
    assert_eq!(text.position_at([600.0, 80.0]), text.line_at(in_office).end);
    assert!(text.covers(in_office) && !text.covers([20.0, 80.0]));
    let left = text.rects(4..10).next().expect("a rectangle").left;
    assert!((left - 92.83).abs() < 0.01, "{left}");
}
