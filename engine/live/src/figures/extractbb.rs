//! What a driver asks of `extractbb`, and the answer in that program's words.

use std::path::PathBuf;

use quoin_figures::FigureSize;
use quoin_scene::PageBox;
use quoin_texmf::name_to_path;

/// In big points. A figure that cannot be measured gets this size, for its placeholder.
const PLACEHOLDER: [f64; 4] = [0.0, 0.0, 160.0, 120.0];

#[derive(Debug, PartialEq)]
pub(super) struct SizeQuery {
    pub figure: PathBuf,
    pub page: u32,
    pub page_box: Option<PageBox>,
}

impl SizeQuery {
    /// From a command such as `extractbb -p 2 -B cropbox -O my plot.pdf`, where the name is not quoted.
    pub fn of_command(command: &[u8]) -> Option<SizeQuery> {
        let mut rest = command.trim_ascii_start().strip_prefix(b"extractbb ")?;
        let (mut page, mut page_box) = (1, None);
        loop {
            rest = match split_word(rest) {
                (b"-O", after) => after,
                (b"-p", after) => {
                    let (number, after) = split_word(after);
                    page = str::from_utf8(number).ok().and_then(|number| number.parse().ok()).unwrap_or(1);
                    after
                }
                (b"-B", after) => {
                    let (name, after) = split_word(after);
                    page_box = page_box_named(name);
                    after
                }
                _ => return Some(SizeQuery { figure: name_to_path(rest.trim_ascii_start()), page, page_box }),
            }
        }
    }

    pub fn answer(size: Option<&FigureSize>) -> String {
        let (fine, pages) = size.map_or((PLACEHOLDER, 1), |size| (size.bounds, size.pages));
        let mut whole = fine.map(|side| (side + 0.5).floor());
        // The graphics package divides by the width and the height.
        (whole[2], whole[3]) = (whole[2].max(whole[0] + 1.0), whole[3].max(whole[1] + 1.0));
        let whole = whole.map(|side| side.to_string()).join(" ");
        let fine = fine.map(|side| format!("{side:.6}")).join(" ");
        format!("%%BoundingBox: {whole}\n%%HiResBoundingBox: {fine}\n%%Pages: {pages}\n\n")
    }
}

fn split_word(text: &[u8]) -> (&[u8], &[u8]) {
    let text = text.trim_ascii_start();
    text.split_at(text.iter().position(|&byte| byte == b' ').unwrap_or(text.len()))
}

fn page_box_named(name: &[u8]) -> Option<PageBox> {
    Some(match &name.to_ascii_lowercase()[..] {
        b"mediabox" => PageBox::Media,
        b"cropbox" => PageBox::Crop,
        b"bleedbox" => PageBox::Bleed,
        b"trimbox" => PageBox::Trim,
        b"artbox" => PageBox::Art,
        _ => return None,
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn options_come_in_any_order_and_the_rest_is_the_name() {
        let query = |name: &str, page, page_box| Some(SizeQuery { figure: name.into(), page, page_box });
        assert_eq!(
            SizeQuery::of_command(b"extractbb -p 2 -B artbox -O a b.pdf"),
            query("a b.pdf", 2, Some(PageBox::Art))
        );
        assert_eq!(SizeQuery::of_command(b"extractbb -O -p 3 -x.png"), query("-x.png", 3, None));
        assert_eq!(SizeQuery::of_command(b"kpsewhich a.png"), None);
    }
}
