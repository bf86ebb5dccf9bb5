//! The main loop: obeying commands, each according to the mode.

use quoin_boxes::{Axis, Node, Scaled};

use super::align::mistakes;
use super::build::{assignments, boxes, items, output_routine, page, paragraph};
use super::formula::{atoms, groups};
use super::machine::Machine;
use super::modeless::ListWork;
use super::output::whatsits;
use super::reports::recover;
use super::words::word::TypedChar;
use super::words::{accents, discretionaries, prose, word};
use super::{align, formula, modeless, pdf, show, xetex};
use crate::flow::Flow;
use crate::input::Read;
use crate::language::{Category, Command};
use crate::lists::Mode;
use crate::state::{Destination, GroupKind};
use crate::tokenize::Tokenize;

/// Why the main loop has returned.
pub(crate) enum Halt {
    /// Nothing of the run is on the Rust stack, and it can be taken up again.
    Pause,
    End {
        dump: bool,
    },
}

/// What the main loop is to do after a command.
enum AfterCommand {
    Continue,
    /// Obey a token that has been read already.
    Obey(Read),
    End,
}

pub(crate) fn run(tex: &mut Machine) -> Flow<Halt> {
    let mut unobeyed: Option<Read> = None;
    loop {
        let work: ListWork = modeless::obey_commands(&mut tex.scanner(), unobeyed.take())?;
        if let Some(observer) = &tex.job.observer {
            observer.begin_command(tex.input.mark());
        }
        match work {
            ListWork::Pause => return Ok(Halt::Pause),
            ListWork::Assignment(rest) => assignments::to_list(tex, rest, true)?,
            ListWork::Command(read) => match obey(tex, read)? {
                AfterCommand::Continue => {}
                AfterCommand::Obey(next) => unobeyed = Some(next),
                AfterCommand::End => return Ok(Halt::End { dump: read.command == Command::Dump }),
            },
        }
    }
}

#[inline(always)]
fn obey(tex: &mut Machine, read: Read) -> Flow<AfterCommand> {
    use Command::*;
    match read.command {
        Character(Category::EndGroup, _) | EndCell if paragraph::insert_par(tex, read) => {}
        Character(Category::EndGroup, _) => close_brace(tex, read)?,
        EndGroup => recover::mismatched(&mut tex.tokenizer(), read)?,
        Show(subject) => show::show(&mut tex.scanner(), read.symbol(), subject)?,
        Extension(crate::language::Extension::Immediate) => pdf::immediate(tex)?,
        Extension(extension) => whatsits::obey(tex, read, extension)?,
        EndCsName => recover::extra_end_of_name(&mut tex.tokenizer())?,
        Query(_) | Character(Category::Parameter, _) => recover::illegal(tex, read.command)?,
        Tab(_) | Span | Cr | CrCr | NoAlign | Omit => mistakes::misplaced(&mut tex.tokenizer(), read)?,
        Kern => items::kern(tex)?,
        Penalty => items::penalty(tex)?,
        Mark => items::mark(tex, read)?,
        Marks => items::marks(tex, read)?,
        Pdf(action) => pdf::obey(tex, read, action)?,
        Xetex(action) => xetex::obey(tex, read, action)?,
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
        Move(..) => recover::illegal(tex, read.command)?,
        _ if tex.lists.mode().is_horizontal() => return obey_horizontal(tex, read),
        _ if tex.lists.mode().is_math() => obey_math(tex, read)?,
        _ => return obey_vertical(tex, read),
    }
    Ok(AfterCommand::Continue)
}

fn obey_vertical(tex: &mut Machine, read: Read) -> Flow<AfterCommand> {
    use Command::*;
    match read.command {
        Character(Category::Space, _) => {}
        Par => paragraph::par(tex, read)?,
        End | Dump if tex.lists.mode() == Mode::Vertical => {
            return Ok(if page::try_to_end(tex, read)? { AfterCommand::End } else { AfterCommand::Continue });
        }
        Skip(Axis::Vertical, stretch) => items::skip(tex, stretch)?,
        Rule(Axis::Horizontal) => items::rule(tex, Axis::Horizontal)?,
        Unbox(Axis::Vertical, keep) => boxes::unbox(tex, Axis::Vertical, keep)?,
        Align(Axis::Horizontal) => align::begin(tex, read, Axis::Horizontal)?,
        EndCell => align::end_cell(tex, read)?,
        PageDiscards | SplitDiscards => boxes::discards(tex, read.command == SplitDiscards),
        Indent(indent) => paragraph::begin(tex, indent)?,
        Character(Category::Letter | Category::Other | Category::MathShift, _)
        | AstralLetter(_)
        | AstralOther(_)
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
        End | Dump | VAdjust | ItalicCorrection | EquationNumber(_) => recover::illegal(tex, read.command)?,
        _ => recover::insert_dollar(&mut tex.tokenizer(), read)?,
    }
    Ok(AfterCommand::Continue)
}

#[inline]
fn obey_horizontal(tex: &mut Machine, read: Read) -> Flow<AfterCommand> {
    use Command::*;
    let span: quoin_boxes::Span = tex.here();
    let then = |ending: Option<crate::input::Read>| ending.map_or(AfterCommand::Continue, AfterCommand::Obey);
    match read.command {
        Character(Category::Letter | Category::Other, code @ ..256)
            if tex.scanner().respell(code as u8, span, None)? => {}
        Character(Category::Letter | Category::Other, _)
        | AstralLetter(_)
        | AstralOther(_)
        | GivenChar(_)
        | CharNumber => {
            let code: u32 = read.command.as_glyph().map_or_else(|| tex.scanner().char_code(), Ok)?;
            return word::characters(tex, TypedChar::new(read, code, span), true).map(then);
        }
        NoBoundary => return word::no_boundary(tex).map(then),
        Character(Category::Space, _) => {
            word::space(tex);
            prose::continue_line(tex)?;
        }
        ControlSpace => word::control_space(tex),
        Character(Category::MathShift, _) => formula::enter(tex)?,
        Par => paragraph::par(tex, read)?,
        Skip(Axis::Horizontal, stretch) => items::skip(tex, stretch)?,
        Rule(Axis::Vertical) => items::rule(tex, Axis::Vertical)?,
        Unbox(Axis::Horizontal, keep) => boxes::unbox(tex, Axis::Horizontal, keep)?,
        Align(Axis::Vertical) => align::begin(tex, read, Axis::Vertical)?,
        Direction(kind) => items::direction(tex, kind)?,
        End | Dump | PageDiscards | SplitDiscards | Skip(..) | Rule(_) | Unbox(..) | Align(_) => {
            paragraph::leave_for_vertical(tex, read)?
        }
        EndCell => align::end_cell(tex, read)?,
        Indent(true) => paragraph::indent(tex),
        Indent(false) => {}
        VAdjust => boxes::begin_insert(tex, true)?,
        ItalicCorrection => word::italic_correction(tex),
        Accent => accents::accent(tex)?,
        Discretionary => discretionaries::discretionary(tex)?,
        DiscretionaryHyphen => discretionaries::discretionary_hyphen(tex)?,
        EquationNumber(_) => recover::illegal(tex, read.command)?,
        _ => recover::insert_dollar(&mut tex.tokenizer(), read)?,
    }
    Ok(AfterCommand::Continue)
}

fn obey_math(tex: &mut Machine, read: Read) -> Flow {
    use Command::*;
    match read.command {
        Character(Category::Space, _) | NoBoundary | Indent(false) => {}
        Character(Category::MathShift, _) => formula::leave(tex, read)?,
        ControlSpace => word::control_space(tex),
        Skip(Axis::Horizontal, stretch) => items::skip(tex, stretch)?,
        MathSkip => items::math_skip(tex)?,
        MathKern => items::math_kern(tex)?,
        Rule(Axis::Vertical) => items::rule(tex, Axis::Vertical)?,
        Unbox(Axis::Horizontal, keep) => boxes::unbox(tex, Axis::Horizontal, keep)?,
        Align(Axis::Horizontal) if tex.lists.mode() != Mode::DisplayMath => recover::illegal(tex, read.command)?,
        Align(Axis::Horizontal) if !matches!(tex.env.group(), Some(GroupKind::MathShift(_))) => {
            recover::mismatched(&mut tex.tokenizer(), read)?;
        }
        Align(Axis::Horizontal) => align::begin(tex, read, Axis::Horizontal)?,
        Indent(true) => paragraph::indent(tex),
        VAdjust => boxes::begin_insert(tex, true)?,
        ItalicCorrection => {
            let span = tex.here();
            tex.lists.current.push(Node::kern(Scaled::ZERO, quoin_boxes::KernKind::Implicit, span));
        }
        Discretionary => discretionaries::discretionary(tex)?,
        DiscretionaryHyphen => discretionaries::discretionary_hyphen(tex)?,
        _ if atoms::obey(tex, read)? => {}
        _ => recover::insert_dollar(&mut tex.tokenizer(), read)?,
    }
    Ok(())
}

#[inline]
fn close_brace(tex: &mut Machine, read: Read) -> Flow {
    let Some(group) = tex.env.group() else { return recover::too_many_braces(&mut tex.tokenizer()) };
    match group {
        GroupKind::Simple => {
            tex.scanner().end_group();
            Ok(())
        }
        GroupKind::SemiSimple | GroupKind::MathShift(_) | GroupKind::MathLeft => {
            recover::extra_brace(&mut tex.tokenizer(), group)
        }
        GroupKind::HBox(..) | GroupKind::VBox(_) | GroupKind::VTop(_) => boxes::finish(tex, group),
        GroupKind::Insert(class, span) => boxes::finish_insert(tex, class, span),
        GroupKind::Output => output_routine::finish_output(tex),
        GroupKind::Discretionary(parts) => discretionaries::finish_discretionary_part(tex, parts),
        GroupKind::Align => mistakes::missing_cr(&mut tex.tokenizer(), read),
        GroupKind::NoAlign => align::finish_no_align(tex),
        GroupKind::VCenter(..) | GroupKind::MathChoice(_) | GroupKind::MathField(_) => groups::finish_group(tex, group),
    }
}
