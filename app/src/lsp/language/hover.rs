//! What is said of a command, a label, a citation or a file.

use quoin_live::language::{self, Citation, CommandFacts, DocumentIndex, Label, Meaning, MeaningKind, Mention, Role};
use serde_json::{Value, json};

use super::{locations::with_project, markup::Markup, subject::Subject};
use crate::lsp::{position::Range, request::RequestContext};

const LONGEST_BODY: usize = 700;
const LONGEST_STEP: usize = 240;
const SHORT_STEP: usize = 64;
const NOTHING: &str = "% nothing";
/// Of more, the last is shown too.
const FIRST_STEPS: usize = 4;
const MILLIMETRES_PER_SCALED_POINT: f64 = 25.4 / 72.27 / 65536.0;

pub(super) fn of(request: &RequestContext, subject: Subject, range: Range) -> Option<Value> {
    let markup: Markup = match subject {
        Subject::Command(facts) => command(facts),
        Subject::Mention(mention, index) => name(request, mention, index)?,
    };
    let formats: &Value = &request.capabilities["textDocument"]["hover"]["contentFormat"];
    Some(json!({ "contents": markup.content(formats), "range": range }))
}

fn command(facts: &CommandFacts) -> Markup {
    let (mut markup, meaning): (Markup, &Meaning) = (Markup::default(), &facts.meaning);
    let typed: String = match facts.ending {
        Some(_) => format!("\\begin{{{}}}", facts.name),
        None => format!("\\{}", facts.name),
    };
    let is_original: bool = meaning.description == typed;
    let sort: String = match (meaning.kind, &meaning.value) {
        (MeaningKind::Undefined, _) if facts.ending.is_some() => {
            format!("The environment {} is not defined here.", facts.name)
        }
        (MeaningKind::Undefined, _) => format!("{typed} is not defined here."),
        (MeaningKind::Macro, _) => {
            let ending = facts.ending.iter().map(|end: &Meaning| format!("\n\\end{{{}}} → {}", facts.name, body(end)));
            markup.code(format!("{typed}{} → {}{}", meaning.parameters, body(meaning), String::from_iter(ending)));
            macro_sort(facts)
        }
        (_, Some(value)) => {
            let metric =
                meaning.length.map(|it| format!("  % {:.2} mm", f64::from(it.0) * MILLIMETRES_PER_SCALED_POINT));
            markup.code(format!("{typed} = {}{}", shortened(value, LONGEST_BODY), metric.unwrap_or_default()));
            if is_original {
                "A parameter of the engine.".into()
            } else {
                format!("A name for {}.", meaning.description)
            }
        }
        _ if is_original => format!("{typed} is a primitive."),
        (MeaningKind::Primitive, _) => format!("{typed} means the primitive {}.", meaning.description),
        _ => format!("{typed} means {}.", meaning.description.replacen("select font", "the font", 1)),
    };
    let is_late: bool = facts.is_from_end && meaning.kind != MeaningKind::Undefined;
    let sentences: [Option<String>; 4] = [
        Some(sort),
        facts
            .definition
            .as_ref()
            .filter(|_| facts.definition != facts.made_at)
            .map(|it| format!("Defined in {}.", place(it))),
        facts.made_at.as_ref().map(|it: &language::Location| format!("It got this meaning in {}.", place(it))),
        is_late.then(|| "This is its meaning at the end of the document.".into()),
    ];
    markup.prose(sentences.into_iter().flatten().collect::<Vec<String>>().join(" "));
    if let Some(steps) = steps(&facts.expansion, &meaning.body) {
        markup.prose("Here it expands to:").code(steps);
    }
    markup
}

fn body(meaning: &Meaning) -> String {
    match meaning.kind {
        MeaningKind::Macro if meaning.body.is_empty() => NOTHING.into(),
        MeaningKind::Macro => shortened(&meaning.body, LONGEST_BODY),
        MeaningKind::Undefined => NOTHING.into(),
        _ => meaning.description.clone(),
    }
}

fn macro_sort(facts: &CommandFacts) -> String {
    let is_robust: bool = facts.is_robust || facts.meaning.description.contains("protected");
    let sort: &str = match (&facts.ending, is_robust) {
        (Some(_), _) => "An environment",
        (None, true) => "A robust macro",
        (None, false) => "A macro",
    };
    match (facts.default.as_deref(), facts.specification.as_deref().map(str::trim)) {
        (Some(""), _) => format!("{sort} whose first argument is optional."),
        (Some(default), _) => format!("{sort} whose first argument is [{default}] if it is left out."),
        (_, Some(arguments)) if !arguments.is_empty() => format!("{sort} with the arguments {{{arguments}}}."),
        _ => format!("{sort}."),
    }
}

/// Those that are worth reading, each with its number. Soon after a package's command, most are its inner workings.
fn steps(all: &[String], body: &str) -> Option<String> {
    let has_private_name = |step: &str| {
        let is_private = |rest: &str| {
            let name: &str =
                rest.split(|it: char| !it.is_ascii_alphabetic() && !"@_:".contains(it)).next().unwrap_or(rest);
            name.len() > 1 && name.contains(['@', ':'])
        };
        step.split('\\').skip(1).any(is_private)
    };
    let is_shown = |(number, step): &(usize, &String)| match *number {
        1 => *step != body,
        2..=FIRST_STEPS if step.len() <= SHORT_STEP => true,
        _ => (*number <= FIRST_STEPS || *number == all.len()) && !has_private_name(step),
    };
    let line = |(number, step): (usize, &String)| {
        format!("{number:>2}  {}", if step.is_empty() { NOTHING.into() } else { shortened(step, LONGEST_STEP) })
    };
    let lines: Vec<String> = (1..).zip(all).filter(is_shown).map(line).collect();
    (!lines.is_empty()).then(|| lines.join("\n"))
}

fn shortened(text: &str, most: usize) -> String {
    let shown = text.chars().take(most).map(|it: char| if it.is_control() { ' ' } else { it });
    shown.chain(text.chars().nth(most).map(|_| '…')).collect()
}

fn place(location: &language::Location) -> String {
    format!("{}, line {}", location.path.file_name().unwrap_or_default().display(), location.line())
}

fn name(request: &RequestContext, mention: &Mention, index: &DocumentIndex) -> Option<Markup> {
    let (mut markup, name): (Markup, &str) = (Markup::default(), &mention.name);
    match mention.role {
        Role::File(role) => match index.find_file(role, name) {
            Some(path) => markup.prose(path.display().to_string()),
            None => markup.prose(format!("There is no file {name}.")),
        },
        Role::Label | Role::Reference => match with_project(request, index, |it| it.labels().remove(name)) {
            Some(label) => {
                let places: Vec<String> = label.definitions.iter().map(place).collect();
                let whence = (!places.is_empty()).then(|| format!("Labelled in {}.", places.join(" and again in ")));
                let heading: String = label_summary(&label).unwrap_or("This label has not been typeset.".into());
                markup.prose(heading).prose(label.title.unwrap_or_default()).prose(whence.unwrap_or_default())
            }
            None => markup.prose(format!("There is no label {name}.")),
        },
        Role::Citation | Role::BibItem if name != "*" => {
            match with_project(request, index, |it| it.citations().remove(name)) {
                Some(work) => markup.prose(citation_summary(&work)).prose(format!("From {}.", place(&work.location))),
                None => markup.prose(format!("The bibliography has no entry {name}.")),
            }
        }
        _ => return None,
    };
    Some(markup)
}

/// As in `Figure 2.1, on page 14`.
pub(super) fn label_summary(label: &Label) -> Option<String> {
    let (number, page): &(String, String) = label.number_and_page.as_ref()?;
    let mut kind = label.kind.as_deref().unwrap_or("number").chars();
    let kind: String = kind.next().into_iter().flat_map(char::to_uppercase).chain(kind).collect();
    Some(if number.is_empty() { format!("On page {page}") } else { format!("{kind} {number}, on page {page}") })
}

pub(super) fn citation_summary(work: &Citation) -> String {
    work.mark.iter().map(|mark: &String| format!("[{mark}] ")).chain([work.summary()]).collect()
}
