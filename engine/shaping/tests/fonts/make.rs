//! A small TrueType font with names, features, an optical size and a MATH table. It has 1024 units to the em.

/// In a table's words, the offset of its next subtable.
const LINK: i32 = i32::MIN;

/// Each glyph is a block: its name, width, and left, bottom, right and top edges.
const GLYPHS: [(&str, i32, [i32; 4]); 13] = [
    (".notdef", 500, [0, 0, 500, 700]),
    ("space", 256, [0, 0, 0, 0]),
    ("f", 300, [20, -200, 380, 720]),
    ("i", 250, [30, 0, 220, 600]),
    ("f_i", 520, [20, 0, 500, 720]),
    ("x", 500, [10, -10, 490, 460]),
    ("parenleft", 350, [50, -250, 300, 750]),
    ("parenright", 350, [50, -250, 300, 750]),
    ("parenleft.big", 450, [50, -500, 400, 1000]),
    ("parenleft.end", 600, [50, 0, 550, 1000]),
    ("parenleft.extender", 600, [50, 0, 150, 500]),
    ("alef", 600, [40, 0, 560, 550]),
    ("circumflexcomb", 0, [-400, 560, -100, 700]),
];
const CHARACTERS: [(char, i32); 8] =
    [(' ', 1), ('(', 6), (')', 7), ('f', 2), ('i', 3), ('x', 5), ('\u{302}', 12), ('א', 11)];

#[derive(Clone, Copy)]
pub struct Face {
    pub family: &'static str,
    /// It is italic or bold if this says so.
    pub style: &'static str,
    pub weight: i32,
    /// The design size, and the start and end of its range, in tenths of PostScript's points.
    pub sizes: [i32; 3],
}

impl Default for Face {
    fn default() -> Face {
        Face { family: "Sample Serif", style: "Regular", weight: 400, sizes: [120, 100, 140] }
    }
}

fn words(words: &[i32]) -> Vec<u8> {
    words.iter().flat_map(|&word| (word as u16).to_be_bytes()).collect()
}

fn table(head: &[i32], subtables: &[Vec<u8>]) -> Vec<u8> {
    let mut offset = 2 * head.len();
    let mut lengths = subtables.iter().map(Vec::len);
    let mut resolve = |&word: &i32| {
        let start = offset as i32;
        offset += if word == LINK { lengths.next().unwrap_or(0) } else { 0 };
        if word == LINK { start } else { word }
    };
    [words(&head.iter().map(&mut resolve).collect::<Vec<_>>()), subtables.concat()].concat()
}

fn tag(name: &[u8; 4]) -> [i32; 2] {
    [i32::from(name[0]) << 8 | i32::from(name[1]), i32::from(name[2]) << 8 | i32::from(name[3])]
}

fn coverage(glyph: i32) -> Vec<u8> {
    words(&[1, 1, glyph])
}

/// GSUB or GPOS. The script `latn` has both features, and its language `TRK` only the second.
fn layout(features: [(&[u8; 4], Vec<u8>); 2], lookups: &[(i32, Vec<u8>)]) -> Vec<u8> {
    let languages = [words(&[0, -1, 2, 0, 1]), words(&[0, -1, 1, 1])];
    let script = table(&[&[LINK, 1][..], &tag(b"TRK "), &[LINK]].concat(), &languages);
    let scripts = table(&[&[1][..], &tag(b"latn"), &[LINK]].concat(), &[script]);
    let records = [&[2][..], &tag(features[0].0), &[LINK], &tag(features[1].0), &[LINK]].concat();
    let lookups: Vec<_> =
        lookups.iter().map(|(kind, it)| table(&[*kind, 0, 1, LINK], std::slice::from_ref(it))).collect();
    let lookups = table(&[vec![lookups.len() as i32], vec![LINK; lookups.len()]].concat(), &lookups);
    table(&[1, 0, LINK, LINK, LINK], &[scripts, table(&records, &features.map(|it| it.1)), lookups])
}

/// `liga` joins f and i, and `smcp` turns i into x.
fn substitutions() -> Vec<u8> {
    let ligature = table(&[1, LINK, 1, LINK], &[coverage(2), table(&[1, LINK], &[words(&[4, 2, 3])])]);
    let capital = table(&[1, LINK, 2], &[coverage(3)]);
    layout([(b"liga", words(&[0, 1, 0])), (b"smcp", words(&[0, 1, 1]))], &[(4, ligature), (1, capital)])
}

/// Each length among the constants is ten times its number. The f has an italic correction of 80, takes an accent at
/// 200, and lets a subscript below -50 come closer by 120, and any other by 40. The left parenthesis grows upwards, and
/// the accent sideways.
fn mathematics() -> Vec<u8> {
    let constants: Vec<i32> = [70, 50, 1300, 1400].into_iter().chain((4..55).flat_map(|it| [10 * it, 0])).collect();
    let value = |value| table(&[LINK, 1, value, 0], &[coverage(2)]);
    let kerns = table(&[LINK, 1, 0, 0, LINK, 0], &[coverage(2), words(&[1, -50, 0, -120, 0, -40, 0])]);
    let glyphs = table(&[LINK, LINK, 0, LINK], &[value(80), value(200), kerns]);
    let parts = words(&[0, 0, 3, 9, 0, 200, 1000, 0, 10, 250, 250, 500, 1, 9, 200, 0, 1000, 0]);
    let parenthesis = table(&[LINK, 2, 6, 1000, 8, 1500], &[parts]);
    let accent = table(&[LINK, 1, 12, 300], &[words(&[0, 0, 2, 3, 0, 50, 250, 0, 3, 50, 50, 250, 1])]);
    let variants = table(&[20, LINK, LINK, 1, 1, LINK, LINK], &[coverage(6), coverage(12), parenthesis, accent]);
    table(&[1, 0, LINK, LINK, LINK], &[words(&[constants, vec![60]].concat()), glyphs, variants])
}

impl Face {
    pub fn file(self) -> Vec<u8> {
        self.file_at(0)
    }

    /// `kern` brings an x after an f closer by 64.
    fn positions(self) -> Vec<u8> {
        let pair = table(&[1, LINK, 4, 0, 1, LINK], &[coverage(2), words(&[1, 5, -64])]);
        let group = self.weight + i32::from(self.style.contains("Italic"));
        let size = table(&[LINK, 0], &[words(&[self.sizes[0], group, 256, self.sizes[1], self.sizes[2]])]);
        layout([(b"kern", words(&[0, 1, 0])), (b"size", size)], &[(2, pair)])
    }

    fn names(self) -> Vec<u8> {
        let full = format!("{} {}", self.family, self.style);
        let (mut records, mut text) = (vec![0, 4, 6 + 4 * 12], Vec::new());
        for (id, name) in [(1, self.family), (2, self.style), (4, &full), (6, &full.replace(' ', ""))] {
            records.extend([3, 1, 0x409, id, 2 * name.encode_utf16().count() as i32, 2 * text.len() as i32]);
            text.extend(name.encode_utf16().map(i32::from));
        }
        words(&[records, text].concat())
    }

    /// The ascent is 800, the descent 224, and the x-height 450.
    fn file_at(self, start: usize) -> Vec<u8> {
        let count = GLYPHS.len() as i32;
        let block = |[left, bottom, right, top]: [i32; 4]| {
            let steps = [left, 0, right - left, 0, bottom, top - bottom, 0, bottom - top];
            [words(&[1, left, bottom, right, top, 3, 0]), vec![1; 4], words(&steps)].concat()
        };
        let groups = CHARACTERS.map(|(code, glyph)| [0, code as i32, 0, code as i32, 0, glyph]).concat();
        let (is_bold, is_italic) = (self.style.contains("Bold"), self.style.contains("Italic"));
        let selection = if is_bold || is_italic { 32 * i32::from(is_bold) + i32::from(is_italic) } else { 64 };
        let post =
            [&[2, 0, -12 * i32::from(is_italic)][..], &[0; 13], &[count], &(258..258 + count).collect::<Vec<_>>()];
        let glyph_names = GLYPHS.map(|glyph| [&[glyph.0.len() as u8], glyph.0.as_bytes()].concat()).concat();
        let os2 = [&[2, 0, self.weight, 5][..], &[0; 27], &[selection], &[0; 11], &[450], &[0; 4]];
        let tables = [
            (b"GPOS", self.positions()),
            (b"GSUB", substitutions()),
            (b"MATH", mathematics()),
            (b"OS/2", words(&os2.concat())),
            (b"cmap", words(&[&[0, 1, 3, 10, 0, 12, 12, 0, 0, 112, 0, 0, 0, 8][..], &groups].concat())),
            (b"glyf", GLYPHS.map(|glyph| block(glyph.2)).concat()),
            (b"head", words(&[&[1, 0, 0, 0, 0, 0, 0x5f0f, 0x3cf5, 0, 1024][..], &[0; 17]].concat())),
            (b"hhea", words(&[&[1, 0, 800, -224][..], &[0; 13], &[count]].concat())),
            (b"hmtx", words(&GLYPHS.map(|glyph| [glyph.1, glyph.2[0]]).concat())),
            (b"loca", words(&(0..=count).map(|glyph| 17 * glyph).collect::<Vec<_>>())),
            (b"maxp", words(&[&[1, 0, count, 4, 1][..], &[0; 11]].concat())),
            (b"name", self.names()),
            (b"post", [words(&post.concat()), glyph_names].concat()),
        ];
        let (mut directory, mut data) = (words(&[1, 0, 13, 128, 3, 80]), Vec::new());
        for (tag, table) in tables {
            let offset = (start + 12 + 13 * 16 + data.len()) as i32;
            directory.extend([&tag[..], &words(&[0, 0, 0, offset, 0, table.len() as i32])].concat());
            data.extend(table);
            data.resize(data.len().next_multiple_of(4), 0);
        }
        [directory, data].concat()
    }
}

pub fn collection(faces: &[Face; 2]) -> Vec<u8> {
    let first = faces[0].file_at(20);
    let second = 20 + first.len();
    [b"ttcf".to_vec(), words(&[1, 0, 0, 2, 0, 20, 0, second as i32]), first, faces[1].file_at(second)].concat()
}
