//! Finds TeX's files: beside the document, in an installed tree, or bundled.
