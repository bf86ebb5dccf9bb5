//! The main loop: obeying commands, each according to the mode.

pub(crate) mod align;
mod arithmetic;
pub(crate) mod assign;
pub(crate) mod boxes;
pub(crate) mod define;
pub(crate) mod directions;
pub(crate) mod fonts;
pub(crate) mod formula;
pub(crate) mod items;
mod ligatures;
mod messages;
mod microtype;
pub(crate) mod paragraph;
mod patterns;
pub(crate) mod prose;
pub(crate) mod recover;
pub(crate) mod ship;
pub(crate) mod show_groups;
pub(crate) mod show_lists;
pub(crate) mod streams;
pub(crate) mod warnings;
pub(crate) mod whatsits;
pub(crate) mod word;

use quoin_boxes::{Axis, Node, Scaled};

use crate::command::{Command, assignments};
use crate::errors::illegal;
use crate::input::{self, Purpose, Read, utf8};
use crate::lists::Mode;
use crate::machine::{Flow, Tex};
use crate::state::groups::{Destination, GroupKind};
use crate::state::hints::Hint;
use crate::state::parameters::{CodeTable, Int};
use crate::token::{Category, Spelling, Symbol, Token};
use crate::{expand, page, scan};

/// Why the main loop has returned.
pub(crate) enum Halt {
    /// Nothing of the run is on the Rust stack, and it can be taken up again.
    Pause,
    End {
        dump: bool,
    },
}

/// What the main loop is to do after a command.
enum Then {
    Continue,
    /// Obey a token that has been read already.
    Obey(Read),
    End,
}

pub(crate) fn run(tex: &mut Tex) -> Flow<Halt> {
    loop {
        if tex.pace.wants_pause && !tex.page.is_output_active {
            tex.pace.wants_pause = false;
            return Ok(Halt::Pause);
        }
        let mut read = expand::next_inline(tex)?;
        loop {
            tex.tick()?;
            tex.input.locate(read.token);
            if tex.env.int(Int::TracingCommands) > 0 {
                tex.trace_command(read.command);
            }
            match obey(tex, read)? {
                Then::Continue => break,
                Then::Obey(next) => read = next,
                Then::End => return Ok(Halt::End { dump: read.command == Command::Dump }),
            }
        }
    }
}

#[inline(always)]
fn obey(tex: &mut Tex, read: Read) -> Flow<Then> {
    use Command::*;
    match read.command {
        Relax | Shielded => {}
        assignments!() => assign::obey(tex, read)?,
        Character(Category::EndGroup, _) | EndCell if paragraph::insert_par(tex, read) => {}
        Character(Category::EndGroup, _) => close_brace(tex, read)?,
        BeginGroup => tex.begin_group(GroupKind::SemiSimple)?,
        EndGroup if matches!(tex.env.group(), Some(GroupKind::SemiSimple)) => tex.end_group(),
        EndGroup => recover::mismatched(tex, read)?,
        IgnoreSpaces => return expand::next_nonblank(tex).map(Then::Obey),
        AfterAssignment => tex.job.after_assignment = Some(input::next(tex)?.token),
        AfterGroup => {
            let token = input::next(tex)?.token;
            tex.env.save_for_after_group(token.bare());
        }
        ChangeCase(table) => change_case(tex, read.symbol(), table)?,
        Message => messages::message(tex, read.symbol())?,
        ErrorMessage => messages::error_message(tex, read.symbol())?,
        Show(subject) => messages::show(tex, read.symbol(), subject)?,
        OpenIn => streams::open_in(tex)?,
        CloseIn => streams::close_in(tex)?,
        Extension(extension) => whatsits::obey(tex, read, extension)?,
        EndCsName => recover::extra_end_of_name(tex)?,
        Query(_) | Character(Category::Parameter, _) => illegal(tex, read.command)?,
        Tab(_) | Span | Cr | CrCr | NoAlign | Omit => align::misplaced(tex, read)?,
        Kern => items::kern(tex)?,
        Penalty => items::penalty(tex)?,
        Mark => items::mark(tex, read)?,
        Marks => items::marks(tex, read)?,
        Pdf(action) => crate::pdftex::obey(tex, read, action)?,
        ParTokenName => {
            let token = Some(input::next(tex)?.token).filter(|token| token.symbol().is_some());
            tex.input.par = token.unwrap_or(tex.input.par);
            tex.env.hints.add(tex.input.par, Hint::PAR);
        }
        QuitVerticalMode if tex.lists.mode().is_vertical() => paragraph::begin(tex, true)?,
        QuitVerticalMode => {}
        Remove(what) => items::remove(tex, what)?,
        Insert => boxes::begin_insert(tex, false)?,
        MakeBox(source) => boxes::begin(tex, source, Destination::List(Scaled::ZERO))?,
        ShipOut => boxes::scan_box(tex, Destination::ShipOut)?,
        Leaders(kind) => boxes::scan_box(tex, Destination::Leaders(kind))?,
        Move(axis, negate) if (axis == Axis::Horizontal) == tex.lists.mode().is_vertical() => {
            boxes::moved(tex, negate)?
        }
        Move(..) => illegal(tex, read.command)?,
        _ if tex.lists.mode().is_horizontal() => return obey_horizontal(tex, read),
        _ if tex.lists.mode().is_math() => obey_math(tex, read)?,
        _ => return obey_vertical(tex, read),
    }
    Ok(Then::Continue)
}

fn obey_vertical(tex: &mut Tex, read: Read) -> Flow<Then> {
    use Command::*;
    match read.command {
        Character(Category::Space, _) => {}
        Character(Category::BeginGroup, _) => tex.begin_group(GroupKind::Simple)?,
        Par => paragraph::par(tex, read)?,
        End | Dump if tex.lists.mode() == Mode::Vertical => {
            return Ok(if page::try_to_end(tex, read)? { Then::End } else { Then::Continue });
        }
        Skip(Axis::Vertical, stretch) => items::skip(tex, stretch)?,
        Rule(Axis::Horizontal) => boxes::rule(tex, Axis::Horizontal)?,
        Unbox(Axis::Vertical, keep) => boxes::unbox(tex, Axis::Vertical, keep)?,
        Align(Axis::Horizontal) => align::begin(tex, read, Axis::Horizontal)?,
        EndCell => align::end_cell(tex, read)?,
        PageDiscards | SplitDiscards => boxes::discards(tex, read.command == SplitDiscards),
        Indent(indent) => paragraph::begin(tex, indent)?,
        Character(Category::Letter | Category::Other | Category::MathShift, _)
        | GivenChar(_)
        | CharNumber
        | Accent
        | Discretionary
        | DiscretionaryHyphen
        | ControlSpace
        | NoBoundary
        | Direction(_)
        | Skip(..)
        | Rule(_)
        | Unbox(..)
        | Align(_) => {
            tex.input.back_up(read.token);
            paragraph::begin(tex, true)?;
        }
        End | Dump | VAdjust | ItalicCorrection | EquationNumber(_) => illegal(tex, read.command)?,
        _ => recover::insert_dollar(tex, read)?,
    }
    Ok(Then::Continue)
}

#[inline(always)]
fn obey_horizontal(tex: &mut Tex, read: Read) -> Flow<Then> {
    use Command::*;
    let then = |ending: Option<crate::input::Read>| ending.map_or(Then::Continue, Then::Obey);
    match read.command {
        Character(Category::Letter | Category::Other, code) if utf8::respell(tex, code, tex.here(), None)? => {}
        Character(Category::Letter | Category::Other, code) | GivenChar(code) => {
            return word::characters(tex, code, tex.here(), true).map(then);
        }
        CharNumber => {
            let (span, code) = (tex.here(), scan::char_code(tex)?);
            return word::characters(tex, code, span, true).map(then);
        }
        NoBoundary => return word::no_boundary(tex).map(then),
        Character(Category::Space, _) => {
            word::space(tex);
            prose::continue_line(tex)?;
        }
        ControlSpace => word::control_space(tex),
        Character(Category::BeginGroup, _) => tex.begin_group(GroupKind::Simple)?,
        Character(Category::MathShift, _) => formula::enter(tex)?,
        Par => paragraph::par(tex, read)?,
        Skip(Axis::Horizontal, stretch) => items::skip(tex, stretch)?,
        Rule(Axis::Vertical) => boxes::rule(tex, Axis::Vertical)?,
        Unbox(Axis::Horizontal, keep) => boxes::unbox(tex, Axis::Horizontal, keep)?,
        Align(Axis::Vertical) => align::begin(tex, read, Axis::Vertical)?,
        Direction(kind) => directions::obey(tex, kind)?,
        End | Dump | PageDiscards | SplitDiscards | Skip(..) | Rule(_) | Unbox(..) | Align(_) => {
            paragraph::leave_for_vertical(tex, read)?
        }
        EndCell => align::end_cell(tex, read)?,
        Indent(true) => paragraph::indent(tex),
        Indent(false) => {}
        VAdjust => boxes::begin_insert(tex, true)?,
        ItalicCorrection => word::italic_correction(tex),
        Accent => word::accent(tex)?,
        Discretionary => items::discretionary(tex)?,
        DiscretionaryHyphen => items::discretionary_hyphen(tex)?,
        EquationNumber(_) => illegal(tex, read.command)?,
        _ => recover::insert_dollar(tex, read)?,
    }
    Ok(Then::Continue)
}

fn obey_math(tex: &mut Tex, read: Read) -> Flow {
    use Command::*;
    match read.command {
        Character(Category::Space, _) | NoBoundary | Indent(false) => {}
        Character(Category::MathShift, _) => formula::leave(tex, read)?,
        ControlSpace => word::control_space(tex),
        Skip(Axis::Horizontal, stretch) => items::skip(tex, stretch)?,
        MathSkip => items::math_skip(tex)?,
        MathKern => items::math_kern(tex)?,
        Rule(Axis::Vertical) => boxes::rule(tex, Axis::Vertical)?,
        Unbox(Axis::Horizontal, keep) => boxes::unbox(tex, Axis::Horizontal, keep)?,
        Align(Axis::Horizontal) if tex.lists.mode() != Mode::DisplayMath => illegal(tex, read.command)?,
        Align(Axis::Horizontal) if !matches!(tex.env.group(), Some(GroupKind::MathShift(_))) => {
            recover::mismatched(tex, read)?;
        }
        Align(Axis::Horizontal) => align::begin(tex, read, Axis::Horizontal)?,
        Indent(true) => paragraph::indent(tex),
        VAdjust => boxes::begin_insert(tex, true)?,
        ItalicCorrection => {
            let span = tex.here();
            tex.lists.current.push(Node::kern(Scaled::ZERO, quoin_boxes::KernKind::Implicit, span));
        }
        Discretionary => items::discretionary(tex)?,
        DiscretionaryHyphen => items::discretionary_hyphen(tex)?,
        _ if formula::obey(tex, read)? => {}
        _ => recover::insert_dollar(tex, read)?,
    }
    Ok(())
}

#[inline]
fn close_brace(tex: &mut Tex, read: Read) -> Flow {
    let Some(group) = tex.env.group() else { return recover::too_many_braces(tex) };
    match group {
        GroupKind::Simple => {
            tex.end_group();
            Ok(())
        }
        GroupKind::SemiSimple | GroupKind::MathShift(_) | GroupKind::MathLeft => recover::extra_brace(tex, group),
        GroupKind::HBox(..) | GroupKind::VBox(_) | GroupKind::VTop(_) => boxes::finish(tex, group),
        GroupKind::Insert(class, span) => boxes::finish_insert(tex, class, span),
        GroupKind::Output => page::finish_output(tex),
        GroupKind::Discretionary(parts) => items::finish_discretionary_part(tex, parts),
        GroupKind::Align => align::missing_cr(tex, read),
        GroupKind::NoAlign => align::finish_no_align(tex),
        GroupKind::VCenter(..) | GroupKind::MathChoice(_) | GroupKind::MathField(_) => {
            formula::finish_group(tex, group)
        }
    }
}

fn change_case(tex: &mut Tex, owner: Symbol, table: CodeTable) -> Flow {
    let tokens = scan::text(tex, owner, false)?;
    let tokens = if tex.input.reads_utf8 { utf8::change_case(tex, &tokens, table) } else { tokens };
    let changed = |code: u8| u8::try_from(tex.env.code(table, code)).ok().filter(|&new| new != 0).unwrap_or(code);
    let change = |token: Token| match token.symbol().map(Symbol::spelling) {
        None => token.with_code(changed(token.code())),
        Some(Spelling::Active(code)) => Symbol::active(changed(code)).token(),
        Some(_) => token,
    };
    let tokens = tokens.into_iter().map(change).collect();
    tex.input.push_list(tokens, Purpose::BackedUp);
    Ok(())
}
