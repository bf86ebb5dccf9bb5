//! [`Persist`] for the types of the standard library.

use std::cell::Cell;
use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::hash::{BuildHasher, Hash};
use std::ops::Range;
use std::path::PathBuf;
use std::rc::Rc;
use std::sync::Arc;
use std::time::Duration;

use super::{Damaged, Decoder, Encoder, Persist};

/// Boxes nest thousands deep, each behind a pointer. With less stack than the first left, one of the second is taken.
const STACK_BYTES: (usize, usize) = (64 << 10, 1 << 20);

fn with_room<T>(work: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(STACK_BYTES.0, STACK_BYTES.1, work)
}

/// Each line has a type, how a value of it is written, and how one is read.
macro_rules! persist {
    ($([$($parameters:tt)*] $type:ty: |$value:ident, $out:ident| $write:expr, |$input:ident| $read:expr;)*) => {$(
        impl<$($parameters)*> Persist for $type {
            #[inline]
            fn write(&self, $out: &mut Encoder) {
                let $value = self;
                $write;
            }

            #[inline]
            fn read($input: &mut Decoder) -> Result<Self, Damaged> {
                Ok($read)
            }
        }
    )*};
}

macro_rules! numbers {
    ($($type:ty),*) => {
        persist!($([] $type: |number, out| out.raw(&number.to_le_bytes()), |input| Self::from_le_bytes(input.array()?);)*);
    };
}
numbers!(u16, u32, u64, i16, i32, i64, f32, f64);

persist! {
    [] bool: |flag, out| out.put(&u8::from(*flag)), |input| input.get::<u8>()? != 0;
    [] String: |text, out| write_slice(text.as_bytes(), out), |input| String::from_utf8(input.get()?).map_err(|_| Damaged)?;
    [] Duration: |time, out| out.put(&(time.as_nanos() as u64)), |input| Duration::from_nanos(input.get()?);
    [T: Persist] Vec<T>: |items, out| write_slice(items, out), |input| input.count().and_then(|it| T::read_many(input, it))?;
    [T: Persist] Box<[T]>: |items, out| write_slice(items, out), |input| input.get::<Vec<T>>()?.into();
    [T: Persist] Box<T>: |value, out| with_room(|| T::write(value, out)), |input| Box::new(with_room(|| input.get())?);
    [T: Persist + Copy] Cell<T>: |cell, out| out.put(&cell.get()), |input| Cell::new(input.get()?);
    [T: Persist] Range<T>: |range, out| (out.put(&range.start), out.put(&range.end)), |input| input.get()?..input.get()?;
    [T: Persist, const N: usize] [T; N]:
        |items, out| T::write_many(items, out), |input| T::read_many(input, N)?.try_into().map_err(|_| Damaged)?;
    [A: Persist, B: Persist] (A, B): |it, out| (out.put(&it.0), out.put(&it.1)), |input| (input.get()?, input.get()?);
    [T: Persist] Option<T>:
        |option, out| (out.put(&option.is_some()), option.iter().for_each(|value: &T| out.put(value))),
        |input| if input.get()? { Some(input.get()?) } else { None };
    [T: Persist, E: Persist] Result<T, E>:
        |result, out| match result {
            Ok(value) => (out.put(&true), out.put(value)),
            Err(error) => (out.put(&false), out.put(error)),
        },
        |input| if input.get()? { Ok(input.get()?) } else { Err(input.get()?) };
    [T: Persist + Ord] BTreeSet<T>:
        |set, out| (out.put(&set.len()), set.iter().for_each(|item: &T| out.put(item))),
        |input| input.get::<Vec<T>>()?.into_iter().collect();
    [K: Persist + Ord, V: Persist] BTreeMap<K, V>:
        |map, out| write_pairs(map.iter(), out), |input| input.get::<Vec<(K, V)>>()?.into_iter().collect();
    [K: Persist + Hash + Eq, V: Persist, S: BuildHasher + Default + 'static] HashMap<K, V, S>:
        |map, out| write_pairs(map.iter(), out), |input| input.get::<Vec<(K, V)>>()?.into_iter().collect();
}

#[cfg(unix)]
persist! {
    [] PathBuf:
        |path, out| write_slice(path.as_os_str().as_encoded_bytes(), out),
        |input| <std::ffi::OsString as std::os::unix::ffi::OsStringExt>::from_vec(input.get()?).into();
}

// A name that is not Unicode does not come back, and so is not found to be the same.
#[cfg(not(unix))]
persist! {
    [] PathBuf: |path, out| out.put(&path.to_string_lossy().into_owned()), |input| input.get::<String>()?.into();
}

#[inline]
fn write_slice<T: Persist>(items: &[T], out: &mut Encoder) {
    out.put(&items.len());
    T::write_many(items, out);
}

fn write_pairs<'a, K: Persist, V: Persist>(pairs: impl ExactSizeIterator<Item = (&'a K, &'a V)>, out: &mut Encoder) {
    out.put(&pairs.len());
    for (key, value) in pairs {
        out.put(key);
        out.put(value);
    }
}

impl Persist for u8 {
    #[inline]
    fn write(&self, out: &mut Encoder) {
        out.raw(&[*self]);
    }

    #[inline]
    fn read(input: &mut Decoder) -> Result<u8, Damaged> {
        input.array().map(u8::from_le_bytes)
    }

    fn write_many(bytes: &[u8], out: &mut Encoder) {
        out.raw(bytes);
    }

    fn read_many(input: &mut Decoder, count: usize) -> Result<Vec<u8>, Damaged> {
        input.take(count).map(Into::into)
    }

    fn read_many_shared(input: &mut Decoder, count: usize) -> Result<Arc<[u8]>, Damaged> {
        input.take(count).map(Into::into)
    }
}

/// Most are lengths, and take one byte.
impl Persist for usize {
    #[inline]
    fn write(&self, out: &mut Encoder) {
        let small: u8 = u8::try_from(*self).unwrap_or(u8::MAX);
        out.put(&small);
        if small == u8::MAX {
            out.put(&(*self as u64));
        }
    }

    #[inline]
    fn read(input: &mut Decoder) -> Result<usize, Damaged> {
        match input.get()? {
            u8::MAX => input.get::<u64>()?.try_into().map_err(|_| Damaged),
            small => Ok(usize::from(small)),
        }
    }
}

/// What only one pointer leads to is written in its place.
#[inline]
fn write_pointer(is_shared: bool, address: usize, out: &mut Encoder, write: impl FnOnce(&mut Encoder)) {
    out.put(&is_shared);
    let write = |out: &mut Encoder| with_room(|| write(out));
    if is_shared { out.shared(address, write) } else { write(out) }
}

#[inline]
fn read_pointer<P: Clone + 'static>(
    input: &mut Decoder,
    read: impl FnOnce(&mut Decoder) -> Result<P, Damaged>,
) -> Result<P, Damaged> {
    let read = |input: &mut Decoder| with_room(|| read(input));
    if input.get()? { input.shared(read) } else { read(input) }
}

macro_rules! pointers {
    ($($pointer:ident, $read_many:ident;)*) => {persist!($(
        [T: Persist] $pointer<T>:
            |it, out| write_pointer($pointer::strong_count(it) > 1, $pointer::as_ptr(it).addr(), out, |out| T::write(it, out)),
            |input| read_pointer(input, |input| input.get().map($pointer::new))?;
        // Empty slices of different types may have one address.
        [T: Persist] $pointer<[T]>:
            |it, out| write_pointer($pointer::strong_count(it) > 1 && !it.is_empty(), it.as_ptr().addr(), out, |out| write_slice(it, out)),
            |input| read_pointer(input, |input| input.count().and_then(|it| T::$read_many(input, it)).map(Self::from))?;
    )*);};
}
pointers! {
    Rc, read_many;
    Arc, read_many_shared;
}
