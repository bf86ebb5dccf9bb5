//! Writes each target's seeds to `FOLDER/corpus/TARGET`. `FOLDER/prepared` gets its keywords, as libFuzzer reads them, and
//! the paths of its code.

use std::{env, fs, io, path::PathBuf};

fn main() -> io::Result<()> {
    let folder: PathBuf = env::args_os().nth(1).ok_or_else(|| io::Error::other("usage: prepare FOLDER"))?.into();
    let prepared: PathBuf = folder.join("prepared");
    fs::create_dir_all(&prepared)?;
    for target in quoin_fuzz::targets::ALL {
        let corpus: PathBuf = folder.join("corpus").join(target.name);
        fs::create_dir_all(&corpus)?;
        for seed in (target.seeds)() {
            fs::write(corpus.join(format!("seed-{:08x}", crc32fast::hash(&seed))), seed)?;
        }
        let escaped = |word: Vec<u8>| word.iter().map(|byte: &u8| format!("\\x{byte:02x}")).collect::<String>();
        let lines: Vec<String> = target.keywords().into_iter().map(|word| format!("\"{}\"\n", escaped(word))).collect();
        fs::write(prepared.join(format!("{}.dict", target.name)), lines.concat())?;
        fs::write(prepared.join(format!("{}.code", target.name)), target.code.join("\n"))?;
    }
    Ok(())
}
