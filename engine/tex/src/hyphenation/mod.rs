//! hyphenation
