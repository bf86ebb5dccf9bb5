//! Expansion, and the scanning of operands.
//!
//! The two are one folder because each needs the other: `\ifnum` scans a number, and a number's digits may come from
//! macros. Every such circle of calls runs through [`Scanner::nested`], which bounds its depth.

mod accents;
mod argument_search;
mod conditionals;
mod convert;
mod counting;
mod dimensions;
mod expand;
mod expressions;
mod file_name;
mod groups;
mod keywords;
mod limits;
mod macros;
mod magnification;
mod numbers;
mod pdf_boxes;
mod pdf_files;
mod pdf_match;
pub(crate) mod pdf_objects;
mod pdf_strings;
mod pdftex;
mod quantities;
mod queries;
mod scanner;
mod token_lists;
mod utf8;
mod xetex;
mod xetex_codes;
mod xetex_fonts;

pub(crate) use self::convert::MeaningText;
pub(crate) use self::magnification::{ILLEGAL_MAGNIFICATION, MAGNIFICATION_RANGE};
pub(crate) use self::quantities::Value;
pub(crate) use self::scanner::Scanner;
