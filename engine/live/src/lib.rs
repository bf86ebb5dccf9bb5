//! A TeX document kept up to date.
