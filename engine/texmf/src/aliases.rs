//! `texfonts.map`, which gives old names of fonts, such as `circle10` for `lcircle10`.

/// The fonts that `alias` is another name for. A line has the real name, then the alias.
pub(crate) fn real_names<'a>(map: &'a str, alias: &'a str) -> impl Iterator<Item = &'a str> {
    map.lines().filter_map(move |line| {
        let mut words = line.split(['%', '@']).next()?.split_ascii_whitespace();
        let real = words.next()?;
        (words.next()? == alias).then_some(real)
    })
}
