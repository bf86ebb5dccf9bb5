//! The first words of a special, which say what kind it is.

/// The other spellings of dvipdfmx's `pdf:` commands.
const ALIASES: [(&str, &[&str]); 20] = [
    ("ann", &["annot", "annotate", "annotation"]),
    ("bann", &["beginann", "bannot"]),
    ("eann", &["endann", "eannot"]),
    ("bcolor", &["bc", "begincolor", "bg", "bgray", "begingray"]),
    ("ecolor", &["ec", "endcolor", "eg", "egray", "endgray"]),
    ("scolor", &["sc", "setcolor"]),
    ("bgcolor", &["bgc", "bbc", "bbg"]),
    ("btrans", &["bt", "begintrans", "begintransform"]),
    ("etrans", &["et", "endtrans", "endtransform"]),
    ("bxobj", &["bform", "beginxobj"]),
    ("exobj", &["eform", "endxobj"]),
    ("uxobj", &["usexobj"]),
    ("image", &["img", "epdf"]),
    ("outline", &["out"]),
    ("obj", &["object"]),
    ("dest", &["destination"]),
    ("docinfo", &["info"]),
    ("article", &["art"]),
    ("bead", &["thread"]),
    ("literal", &["lit"]),
];

/// A special such as `pdf:bc [1 0 0]`, cut into `pdf`, `bcolor` and ` [1 0 0]`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SpecialWords<'a> {
    /// What comes before a colon. Empty for `color`, `papersize` and the like.
    pub family: &'a str,
    /// In one spelling. Empty in a family that has no commands, such as `ps` or `html`.
    pub command: &'a str,
    pub rest: &'a [u8],
}

impl<'a> SpecialWords<'a> {
    /// Any bytes have such words, though they may be empty.
    pub fn of(bytes: &'a [u8]) -> SpecialWords<'a> {
        let (first, rest) = first_word(bytes);
        match (first, rest.strip_prefix(b":")) {
            (_, None) => SpecialWords { family: "", command: first, rest },
            ("pdf" | "x" | "dvipdfmx", Some(rest)) => {
                let (word, rest) = first_word(rest);
                let alias = ALIASES.iter().find(|(_, others)| first == "pdf" && others.contains(&word));
                SpecialWords { family: first, command: alias.map_or(word, |&(command, _)| command), rest }
            }
            (_, Some(rest)) => SpecialWords { family: first, command: "", rest },
        }
    }
}

/// Letters, or else one mark of punctuation.
pub(crate) fn first_word(bytes: &[u8]) -> (&str, &[u8]) {
    let bytes = bytes.trim_ascii_start();
    let letters = bytes.iter().take_while(|byte| byte.is_ascii_alphabetic()).count();
    let (word, rest) = bytes.split_at(letters.max(bytes.first().is_some_and(u8::is_ascii_punctuation).into()));
    (str::from_utf8(word).unwrap_or_default(), rest)
}
