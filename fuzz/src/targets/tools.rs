//! What a document writes for BibTeX, Biber and MakeIndex, and what they print in return. No program is run.

use std::path::{Path, PathBuf};

use quoin_project::{
    LoadedFile, WrittenFiles,
    tools::{ToolHost, ToolInput, is_index_command, is_input_by, rehearse},
};
use quoin_texmf::Kind;

use crate::{Target, samples, target::USUAL_STACK_BYTES};

const WRITTEN: &[u8] = br#"\citation{a,b}
\bibstyle{plain}
\bibdata{refs}
\@input{one.aux}
\@newglossary{main}{glg}{gls}{glo}
\@istfilename{main.ist}
\@glsorder{letter}
\indexentry[names]{a}{1}
<bcf:datasource type="file">refs.bib</bcf:datasource>
<bcf:citekey order="1">a</bcf:citekey>
"#;
const DATABASE: &[u8] = b"@book{a, title = {One \\b caf\xe9}}\n@misc(b,\n note = \"\xc2\xa0\"\n";
/// In the forms that the tools print them.
const MESSAGES: [&str; 6] = [
    "I was expecting a `,' or a `}'---line 2 of file quoin-0.bib\n : @misc(b\nWarning--empty year in a\n",
    "Case mismatch---line 1 of file quoin.aux\n : \\citation{A\nWarning--string name \"j\" is undefined\n--line 3 of file quoin-0.bib\n",
    "INFO - Found BibTeX data source 'quoin-0.bib'\nERROR - BibTeX subsystem: /t/a.utf8, line 3, syntax error\nWARN - Odd\n",
    "ERROR - Data file 'quoin-0.bib' cannot be read in encoding 'utf8': bad\n",
    "!! Input index error (file = quoin.idx, line = 8):\n   -- Illegal null field.\n",
    "** Input style error (file = quoin.ist, line = 1):\n   -- Unknown specifier.\n",
];
const WRITTEN_NAMES: [&str; 8] =
    ["main.aux", "one.aux", "two.aux", "two.bcf", "main.idx", "main.glo", "main.nlo", "basic.glo"];
const SOUGHT_NAMES: [&str; 7] =
    ["main.bbl", "two.bbl", "main.ind", "main-names.ind", "main.gls", "main.nls", "basic.gls"];

/// An input is what is printed, a database, and the text of each file that the document wrote.
pub const TOOLS: Target = Target {
    name: "tools",
    code: &[
        "engine/project/src/tools/biber.rs",
        "engine/project/src/tools/bibtex.rs",
        "engine/project/src/tools/database.rs",
        "engine/project/src/tools/index_command.rs",
        "engine/project/src/tools/lookup.rs",
        "engine/project/src/tools/makeindex.rs",
        "engine/project/src/tools/origin.rs",
    ],
    seeds: || {
        let texts: Vec<Vec<u8>> =
            [samples::strings_in(&["engine/project/src/tools"]), MESSAGES.map(Vec::from).into()].concat();
        texts.iter().map(|text: &Vec<u8>| samples::joined(&[text, DATABASE, WRITTEN])).collect()
    },
    read,
    stack_bytes: USUAL_STACK_BYTES,
};

fn read(input: &[u8]) -> bool {
    let [printed, database, text]: [&[u8]; 3] = samples::parts(input);
    let written: WrittenFiles = WRITTEN_NAMES.map(|name: &str| (name.into(), text.into())).into();
    let printed: String = String::from_utf8_lossy(printed).into();
    let pass: ToolInput =
        ToolInput { written: &written, sought: SOUGHT_NAMES.map(PathBuf::from).into(), messages: vec![&printed] };
    _ = (is_input_by("one.aux".as_ref(), text), is_index_command(&printed));
    !rehearse(&pass, &mut OneFile(database), &printed).is_empty()
}

/// Every name that is not too long leads to it.
struct OneFile<'a>(&'a [u8]);

impl ToolHost for OneFile<'_> {
    fn read(&mut self, name: &Path, _: Kind) -> Result<LoadedFile, String> {
        (name.as_os_str().len() < 16).then(|| LoadedFile::in_memory(name, &self.0.into())).ok_or_else(String::new)
    }

    fn is_cancelled(&mut self) -> bool {
        false
    }
}
