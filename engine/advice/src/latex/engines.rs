//! Documents that insist on pdfTeX's PDF mode, XeTeX or LuaTeX.

use std::path::Path;

use quoin_boxes::{Diagnostic as Report, Span};
use quoin_project::choice::needs_lua;

use super::message::{self, Message};
use crate::{
    SourceMap,
    place::{find_in_users_files, text_at},
};

/// The engine's own words, which the command that it refused follows.
const PDF_MODE: &str = "This document asks for pdfTeX's PDF mode, with ";
const PDF_SWITCH: &str = "\\pdfoutput=1";

const LUA_PRIMITIVES: [&str; 6] = ["directlua", "latelua", "luafunction", "luadef", "luaescapestring", "luatexversion"];
const HOW_TO_GET_XETEX: &str = "Put “% !TEX program = xelatex” on its first line, or use --program xelatex. The output must not be \
                                a .dvi file.";

#[derive(Clone, Copy, PartialEq)]
enum Engine {
    XeTex,
    LuaTex,
}

/// Whether the report is about such a demand. If so, it is reworded to say that.
pub(super) fn explain(report: &mut Report, is_xetex: bool, sources: &dyn SourceMap) -> bool {
    if let Some(refused) = report.message.strip_prefix(PDF_MODE).map(str::to_owned) {
        let is_typed = text_at(sources, report.span).starts_with(refused.as_bytes());
        if let Some(span) = pdf_switch(sources).filter(|_| !is_typed) {
            (report.span, report.end, report.message) = (span, span, format!("{PDF_MODE}{PDF_SWITCH}"));
            report.help.splice(1.., [format!("Remove {PDF_SWITCH}. Packages choose their driver without it.")]);
        }
    } else {
        (report.message, report.help) = match demand(report, sources) {
            Some((Engine::LuaTex, words)) => {
                ("This document needs LuaTeX, which Quoin does not have".into(), vec![words])
            }
            Some((Engine::XeTex, words)) if !is_xetex => (
                "This document needs XeTeX, and is being typeset as another program".into(),
                vec![words, HOW_TO_GET_XETEX.into()],
            ),
            _ => return false,
        };
    }
    report.trace.clear();
    report.names.clear();
    true
}

/// What turns PDF mode on. It takes effect only later, in a package or at the first page.
fn pdf_switch(sources: &dyn SourceMap) -> Option<Span> {
    let spellings = [PDF_SWITCH, "\\pdfoutput = 1", "\\pdfoutput 1", "\\pdfoutput1"];
    spellings.iter().find_map(|text| find_in_users_files(sources, text).next())
}

/// The package that needs Lua, and that is being read or cannot be found.
fn lua_package(report: &Report, sources: &dyn SourceMap) -> Option<String> {
    let open = report.open_files.iter().rev().filter_map(|span: &Span| Some(sources.text(span.file()?)?.name));
    open.chain(message::missing_file(&report.message)).find_map(|name: &str| {
        let (stem, ending): (&str, &str) = Path::new(name).file_name()?.to_str()?.rsplit_once('.')?;
        (["sty", "cls"].contains(&ending) && needs_lua(stem)).then(|| stem.to_owned())
    })
}

/// The engine that the report asks for, and the words that show it.
fn demand(report: &Report, sources: &dyn SourceMap) -> Option<(Engine, String)> {
    if let Some(package) = lua_package(report, sources) {
        return Some((Engine::LuaTex, format!("It loads {package}, which runs Lua code.")));
    }
    if report.message == "Undefined control sequence" {
        let name: &str = report.names.first()?;
        let is_of_xetex: bool = name.strip_prefix("XeTeX").is_some_and(|it: &str| it.starts_with(char::is_lowercase));
        let engine: Engine =
            if is_of_xetex { Engine::XeTex } else { LUA_PRIMITIVES.contains(&name).then_some(Engine::LuaTex)? };
        return Some((engine, format!("It uses \\{name}.")));
    }
    message::demands_other_engine(&report.message).then(|| {
        let words: String =
            Message::raised(&report.message).map_or_else(|| message::unframed(&report.message), |it: Message| it.text);
        let lowercase: String = words.to_ascii_lowercase();
        let offers_xetex: bool = ["xetex", "xelatex", "tutex"].iter().any(|name: &&str| lowercase.contains(name));
        (if offers_xetex { Engine::XeTex } else { Engine::LuaTex }, words)
    })
}
