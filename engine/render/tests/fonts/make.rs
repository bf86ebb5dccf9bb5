//! Small font files. Lengths are in thousandths of an em.

pub fn fix(length: i32) -> [u8; 4] {
    ((i64::from(length) << 20).div_euclid(1000) as i32).to_be_bytes()
}

/// Every character is 500 wide, 700 high and 200 deep.
pub fn tfm(coding_scheme: &str) -> Vec<u8> {
    let sizes = [6 + 12 + 256 + 7, 12, 0, 255, 2, 2, 2, 1, 0, 0, 0, 0].map(u16::to_be_bytes).concat();
    let scheme = [&[coding_scheme.len() as u8], format!("{coding_scheme:39}").as_bytes()].concat();
    let dimensions = [0, 500, 0, 700, 0, 200, 0].map(fix).concat();
    [&sizes[..], &[0; 4], &fix(10_000), &scheme, &[1, 0x11, 0, 0].repeat(256), &dimensions].concat()
}

pub fn font_definition(number: u8, name: &str, size: [u8; 4]) -> Vec<u8> {
    [&[243, number, 0, 0, 0, 0][..], &size, &size, &[0, name.len() as u8], name.as_bytes()].concat()
}

/// The fonts are numbered downwards from 9.
pub fn vf(fonts: &[(&str, i32)], packets: &[(u8, &[u8])]) -> Vec<u8> {
    let mut file = [&[247, 202, 0, 0, 0, 0, 0][..], &fix(10_000)].concat();
    for (&(name, size), number) in fonts.iter().zip((0..10).rev()) {
        file.extend(font_definition(number, name, fix(size)));
    }
    for &(code, commands) in packets {
        file.extend([&[commands.len() as u8, code][..], &fix(500)[1..], commands].concat());
    }
    [file, vec![248]].concat()
}

pub fn encoding(names: &[&str]) -> Vec<u8> {
    let names: String =
        (0..256).map(|code| format!("/{} % [{code}]\n", names.get(code).unwrap_or(&".notdef"))).collect();
    format!("% A test [of ours]\n/Test [\n{names}] def\n").into()
}

/// 100 pixels to the em. `A` is run-length encoded: a frame of 40 by 30 with sides of 10, whose bottom left corner is
/// 10 right of the origin and 5 below. Code 28 is a plain bitmap: a triangle of 8 by 8.
pub fn pk() -> Vec<u8> {
    let ratio = (10i32 << 16).to_be_bytes();
    // 410 of ink, nine more copies of this row, 20 of paper, 410 of ink.
    let runs = [0x00, 0x19, 0xce, 0x90, 0x16, 0x00, 0x19, 0xc0];
    let frame = [&[0xd8, 8 + runs.len() as u8, b'A', 0, 0, 0, 50, 40, 30, -10i8 as u8, 24][..], &runs].concat();
    let triangle = [0xe0, 16, 28, 0, 0, 0, 50, 8, 8, 0, 7, 0x80, 0xc0, 0xe0, 0xf0, 0xf8, 0xfc, 0xfe, 0xff];
    [&[247, 89, 0][..], &fix(10_000), &[0; 4], &ratio, &ratio, &frame, &[240, 1, b'x'], &triangle, &[245]].concat()
}

fn encrypt(mut key: u16, plain: &[u8]) -> Vec<u8> {
    let cipher = |byte: &u8| {
        let cipher = byte ^ (key >> 8) as u8;
        key = key.wrapping_add(cipher.into()).wrapping_mul(52845).wrapping_add(22719);
        cipher
    };
    b"XXXX".iter().chain(plain).map(cipher).collect()
}

fn charstring(name: &str, steps: &[(&[i32], &[u8])]) -> Vec<u8> {
    let number = |number: &i32| [&[255][..], &number.to_be_bytes()].concat();
    let step = |(operands, operator): &(&[i32], &[u8])| [operands.iter().flat_map(number).collect(), operator.to_vec()];
    let code = encrypt(4330, &steps.iter().flat_map(step).flatten().collect::<Vec<u8>>());
    [format!("/{name} {} RD ", code.len()).as_bytes(), &code, b" ND\n"].concat()
}

fn block(name: &str, left: i32, width: i32, height: i32) -> Vec<u8> {
    let sides = [(&[0, 0][..], &[21][..]), (&[width], &[6]), (&[height], &[7]), (&[-width], &[6]), (&[], &[9, 14])];
    charstring(name, &[&[(&[left, 500][..], &[13][..])], &sides[..]].concat())
}

/// The clear and the encrypted part. `A` spans 100 to 400 across and is 600 high. `Aacute`, which the font's own
/// encoding lacks, adds an accent from 350 to 450 across and 700 to 800 up.
fn type1() -> [Vec<u8>; 2] {
    let clear = "%!PS-AdobeFont-1.0: Blocks\n/FontName /Blocks def\n/FontMatrix [0.001 0 0 0.001 0 0] def\n\
        /Encoding StandardEncoding def\ncurrentfile eexec\n";
    let private = [
        b"dup /Private 1 dict dup begin\n2 index /CharStrings 4 dict dup begin\n".to_vec(),
        charstring(".notdef", &[(&[0, 500], &[13, 14])]),
        block("A", 100, 300, 600),
        block("acute", 30, 100, 100),
        charstring("Aacute", &[(&[100, 500], &[13]), (&[30, 250, 700, 65, 194], &[12, 6])]),
        b"end end\nmark currentfile closefile\n".to_vec(),
    ];
    [clear.into(), encrypt(55665, &private.concat())]
}

pub fn pfa() -> Vec<u8> {
    let [clear, private] = type1();
    [clear, private.iter().flat_map(|byte| format!("{byte:02x}").into_bytes()).collect()].concat()
}

pub fn pfb() -> Vec<u8> {
    let segment =
        |(bytes, kind): (&Vec<u8>, u8)| [&[128, kind][..], &(bytes.len() as u32).to_le_bytes(), bytes].concat();
    type1().iter().zip(1..).flat_map(segment).chain([128, 3]).collect()
}

/// 2000 units to the em, and no glyph names. Glyph 1 is `A` and 中, and spans 100 to 400 across and is 600 high.
/// Glyph 2, which no character selects, spans 0 to 200 and is 100 high.
pub fn ttf() -> Vec<u8> {
    let characters = [0, 1, 3, 10, 0, 12, 12, 0, 0, 40, 0, 0, 0, 2, 0, 65, 0, 65, 0, 1, 0, 0x4e2d, 0, 0x4e2d, 0, 1];
    let tables = [
        (b"cmap", words(&characters)),
        (b"glyf", [block_glyph(200, 800, 1200), block_glyph(0, 400, 200)].concat()),
        (b"head", words(&[&[1, 0, 0, 0, 0, 0, 0x5f0f, 0x3cf5, 0, 2000][..], &[0; 17]].concat())),
        (b"hhea", words(&[&[1][..], &[0; 16], &[3]].concat())),
        (b"hmtx", words(&[0, 0, 1400, 200, 600, 0])),
        (b"loca", words(&[0, 0, 17, 34])),
        (b"maxp", words(&[&[1, 0, 3, 4, 1][..], &[0; 11]].concat())),
    ];
    sfnt(&tables, 0)
}

pub fn words(words: &[i32]) -> Vec<u8> {
    words.iter().flat_map(|&word| (word as u16).to_be_bytes()).collect()
}

/// A TrueType glyph of 34 bytes.
pub fn block_glyph(left: i32, right: i32, top: i32) -> Vec<u8> {
    let steps = [left, 0, right - left, 0, 0, top, 0, -top];
    [words(&[1, left, 0, right, top, 3, 0]), vec![1; 4], words(&steps)].concat()
}

/// A font of these tables, for a file in which it comes after `start` bytes.
pub fn sfnt(tables: &[(&[u8; 4], Vec<u8>)], start: i32) -> Vec<u8> {
    let count = tables.len() as i32;
    let (mut directory, mut data) = (words(&[1, 0, count, 64, 2, 48]), Vec::new());
    for (tag, table) in tables {
        let offset = start + 12 + count * 16 + data.len() as i32;
        directory.extend([&tag[..], &words(&[0, 0, 0, offset, 0, table.len() as i32])].concat());
        data.extend(table);
        data.resize(data.len().next_multiple_of(4), 0);
    }
    [directory, data].concat()
}
