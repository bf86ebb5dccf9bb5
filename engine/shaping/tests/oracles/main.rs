//! Comparisons with the installed `xetex` and with TECkit's `txtconv`.

mod fonts;
mod line_breaks;
mod mappings;
mod xetex;
