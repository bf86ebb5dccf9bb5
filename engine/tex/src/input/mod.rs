//! What is still to be read: the open files, the tokens that wait before them, and the conditionals and cells that
//! reading is inside of. Nothing here prints or fails; that is left to `tokenize`.

pub(crate) mod call;
mod cells;
mod conditions;
mod context;
mod glyphs;
mod level;
mod lines;
mod read;
mod reader;
mod reading;
mod stack;
mod unicode;
mod utf8;

pub(crate) use self::call::Argument;
pub(crate) use self::cells::{OpenCell, Separator};
pub(crate) use self::conditions::Condition;
pub(crate) use self::context::{Excerpt, Label, View};
pub(crate) use self::level::Purpose;
pub(crate) use self::lines::Lines;
pub(crate) use self::read::{OnPar, Read, Scanning, Task};
pub(crate) use self::reader::{Lexed, Origin, Reader, Rescan};
pub(crate) use self::stack::Input;
