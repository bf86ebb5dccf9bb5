//! Lists the files under `data/` for `src/bundle.rs`.

use std::{env, error::Error, fmt::Write, fs, path::Path};

fn main() -> Result<(), Box<dyn Error>> {
    let mut files = Vec::new();
    for folder in ["tfm", "type1"] {
        println!("cargo::rerun-if-changed=data/{folder}");
        for entry in fs::read_dir(Path::new("data").join(folder))? {
            files.push((entry?.file_name().to_string_lossy().into_owned(), folder));
        }
    }
    files.sort();
    let mut table = String::from("&[\n");
    for (name, folder) in files {
        let path = format!("/data/{folder}/{name}");
        writeln!(table, r#"({name:?}, include_bytes!(concat!(env!("CARGO_MANIFEST_DIR"), {path:?}))),"#)?;
    }
    table.push(']');
    Ok(fs::write(Path::new(&env::var("OUT_DIR")?).join("bundle.rs"), table)?)
}
