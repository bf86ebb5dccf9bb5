//! Addresses outside the document.

const SCHEMES: [&str; 3] = ["http://", "https://", "mailto:"];

/// An address that may be handed to the system: http, https or mailto, in printable ASCII.
#[derive(Clone, Debug, PartialEq)]
pub struct ExternalUrl(String);

impl ExternalUrl {
    pub fn new(text: &str) -> Option<ExternalUrl> {
        let text = escaped(text.trim());
        SCHEMES.iter().find_map(|scheme| {
            let (start, rest) = text.split_at_checked(scheme.len())?;
            (start.eq_ignore_ascii_case(scheme) && !rest.is_empty()).then(|| ExternalUrl(format!("{scheme}{rest}")))
        })
    }

    pub fn as_str(&self) -> &str {
        &self.0
    }
}

/// Leaves only what RFC 3986 allows, so that no invisible or look-alike character hides where a link leads.
pub fn escaped(text: &str) -> String {
    let is_allowed = |byte: u8| byte.is_ascii_graphic() && !br#""<>\^`{|}"#.contains(&byte);
    let spell = |byte: u8| if is_allowed(byte) { char::from(byte).to_string() } else { format!("%{byte:02X}") };
    text.bytes().map(spell).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_web_and_mail_are_addresses() {
        for text in ["http://a.example/?b=1&c=%20#d", "https://a.example", "mailto:a@b.example"] {
            assert_eq!(ExternalUrl::new(text).unwrap().as_str(), text);
        }
        for text in ["", "file:///notes.txt", "ftp://a.example", "run:notes", "a.example", "http:a", "https://", "-v"] {
            assert_eq!(ExternalUrl::new(text), None, "{text}");
        }
    }

    #[test]
    fn an_address_is_printable() {
        let url = ExternalUrl::new(" HTTPS://a.example/é \"x\"\n\u{202e}").unwrap();
        assert_eq!(url.as_str(), "https://a.example/%C3%A9%20%22x%22%0A%E2%80%AE");
    }
}
