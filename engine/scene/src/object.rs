//! PDF's objects, as specials spell them.

use std::{collections::BTreeMap, io::Write};

/// Keys have no slash, and their `#` escapes are decoded.
pub type Dictionary = BTreeMap<String, Object>;

/// A PDF object that is not a stream.
#[derive(Clone, Debug, PartialEq)]
pub enum Object {
    Null,
    Boolean(bool),
    /// Finite.
    Number(f64),
    /// Like a key.
    Name(String),
    String(Vec<u8>),
    Array(Vec<Object>),
    Dictionary(Dictionary),
    /// `@name`, without the `@`.
    Reference(String),
}

impl Object {
    /// `None` unless it is a number.
    pub fn number(&self) -> Option<f64> {
        if let Object::Number(number) = self { Some(*number) } else { None }
    }

    /// `None` unless it is a name.
    pub fn name(&self) -> Option<&str> {
        if let Object::Name(name) = self { Some(name) } else { None }
    }

    /// `None` unless it is a dictionary.
    pub fn dictionary(&self) -> Option<&Dictionary> {
        if let Object::Dictionary(entries) = self { Some(entries) } else { None }
    }

    /// Appends it in PDF's syntax. `number_of` gives the object number for a reference.
    pub fn write(&self, out: &mut Vec<u8>, number_of: &mut dyn FnMut(&str) -> Option<i32>) {
        match self {
            Object::Null => out.extend(b"null"),
            Object::Boolean(value) => _ = write!(out, "{value}"),
            Object::Number(number) => write_number(out, *number),
            Object::Name(name) => write_name(out, name),
            Object::String(bytes) => {
                out.push(b'<');
                bytes.iter().for_each(|byte| _ = write!(out, "{byte:02X}"));
                out.push(b'>');
            }
            Object::Array(items) => {
                out.push(b'[');
                for item in items {
                    item.write(out, number_of);
                    out.push(b' ');
                }
                out.push(b']');
            }
            Object::Dictionary(entries) => {
                out.extend(b"<<");
                for (key, value) in entries {
                    write_name(out, key);
                    out.push(b' ');
                    value.write(out, number_of);
                }
                out.extend(b">>");
            }
            Object::Reference(name) => match number_of(name) {
                Some(number) => _ = write!(out, "{number} 0 R"),
                None => out.extend(b"null"),
            },
        }
    }

    /// `None` unless it is an array.
    pub fn array(&self) -> Option<&[Object]> {
        if let Object::Array(items) = self { Some(items) } else { None }
    }

    /// Shows `visit` each reference in it, to be replaced if need be.
    pub fn visit_references(&mut self, visit: &mut dyn FnMut(&mut Object)) {
        match self {
            Object::Reference(_) => visit(self),
            Object::Array(items) => items.iter_mut().for_each(|item| item.visit_references(visit)),
            Object::Dictionary(entries) => entries.values_mut().for_each(|value| value.visit_references(visit)),
            _ => {}
        }
    }
}

/// Appends a number. PDF has no exponents, and readers take no more than 32 bits before the point.
pub fn write_number(out: &mut Vec<u8>, number: f64) {
    let number = if number.is_nan() { 0.0 } else { number.clamp(-2e9, 2e9) };
    _ = write!(out, "{}", (number * 1e6).round() / 1e6 + 0.0);
}

fn write_name(out: &mut Vec<u8>, name: &str) {
    out.push(b'/');
    for byte in name.bytes().filter(|&byte| byte != 0) {
        if byte.is_ascii_graphic() && !b"#%()/<>[]{}".contains(&byte) {
            out.push(byte);
        } else {
            _ = write!(out, "#{byte:02X}");
        }
    }
}
