//! The fields that a dump is made of. Numbers are little-endian.

use quoin_boxes::{GlueOrder, GlueSpec, Scaled};

pub(super) const GLUE_ORDERS: &[GlueOrder] = &[GlueOrder::Finite, GlueOrder::Fil, GlueOrder::Fill, GlueOrder::Filll];
const CUT_SHORT: DumpError = DumpError::Damaged("cut short");

#[inline]
pub(super) fn require(holds: bool, fault: &'static str) -> Result<()> {
    if holds { Ok(()) } else { Err(DumpError::Damaged(fault)) }
}

#[derive(Default)]
pub(super) struct Writer(Vec<u8>);

impl Writer {
    pub(super) fn finish(self) -> Vec<u8> {
        self.0
    }

    pub(super) fn raw(&mut self, bytes: &[u8]) {
        self.0.extend_from_slice(bytes);
    }

    pub(super) fn u8(&mut self, value: u8) {
        self.0.push(value);
    }

    pub(super) fn u16(&mut self, value: u16) {
        self.raw(&value.to_le_bytes());
    }

    pub(super) fn i16(&mut self, value: i16) {
        self.raw(&value.to_le_bytes());
    }

    pub(super) fn u32(&mut self, value: u32) {
        self.raw(&value.to_le_bytes());
    }

    pub(super) fn i32(&mut self, value: i32) {
        self.raw(&value.to_le_bytes());
    }

    pub(super) fn flag(&mut self, value: bool) {
        self.u8(value.into());
    }

    pub(super) fn count(&mut self, count: usize) {
        self.u32(count as u32);
    }

    pub(super) fn string(&mut self, bytes: &[u8]) {
        self.count(bytes.len());
        self.raw(bytes);
    }

    pub(super) fn dimens(&mut self, values: &[Scaled]) {
        values.iter().for_each(|value| self.i32(value.0));
    }

    pub(super) fn glue(&mut self, spec: &GlueSpec) {
        self.dimens(&[spec.width, spec.stretch, spec.shrink]);
        self.choice(GLUE_ORDERS, &spec.stretch_order);
        self.choice(GLUE_ORDERS, &spec.shrink_order);
        self.flag(spec.stock_zero);
    }

    /// Writes the value's place in the list.
    pub(super) fn choice<T: PartialEq>(&mut self, list: &[T], value: &T) {
        match list.iter().position(|known| known == value) {
            Some(place) => self.u8(place as u8),
            None => self.unknown(),
        }
    }

    /// Stands for something that was added to the engine but not to the layout. Reading refuses it.
    pub(super) fn unknown(&mut self) {
        if cfg!(debug_assertions) {
            panic!("the layout of dumps lacks a case");
        }
        self.u8(u8::MAX);
    }
}

pub(super) struct Reader<'a>(&'a [u8]);

impl<'a> Reader<'a> {
    pub(super) fn new(bytes: &'a [u8]) -> Self {
        Self(bytes)
    }

    pub(super) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub(super) fn rest(self) -> &'a [u8] {
        self.0
    }

    #[inline]
    pub(super) fn raw<const N: usize>(&mut self) -> Result<[u8; N]> {
        let (bytes, rest) = self.0.split_first_chunk().ok_or(CUT_SHORT)?;
        self.0 = rest;
        Ok(*bytes)
    }

    #[inline]
    pub(super) fn u8(&mut self) -> Result<u8> {
        self.raw().map(u8::from_le_bytes)
    }

    #[inline]
    pub(super) fn u16(&mut self) -> Result<u16> {
        self.raw().map(u16::from_le_bytes)
    }

    #[inline]
    pub(super) fn u32(&mut self) -> Result<u32> {
        self.raw().map(u32::from_le_bytes)
    }

    #[inline]
    pub(super) fn i32(&mut self) -> Result<i32> {
        self.raw().map(i32::from_le_bytes)
    }

    pub(super) fn i16_in(&mut self, range: std::ops::RangeInclusive<i16>) -> Result<i16> {
        let value: i16 = i16::from_le_bytes(self.raw()?);
        require(range.contains(&value), "a number out of range")?;
        Ok(value)
    }

    pub(super) fn flag(&mut self) -> Result<bool> {
        self.choice(&[false, true])
    }

    /// Every item takes at least a byte, so a count that passes cannot ask for memory out of all proportion.
    #[inline]
    pub(super) fn count(&mut self) -> Result<usize> {
        let count = self.u32()? as usize;
        if count <= self.0.len() { Ok(count) } else { Err(CUT_SHORT) }
    }

    #[inline]
    pub(super) fn string(&mut self) -> Result<&'a [u8]> {
        Ok(self.chunks::<1>()?.as_flattened())
    }

    /// A count, and that many fields of one size.
    #[inline]
    pub(super) fn chunks<const N: usize>(&mut self) -> Result<&'a [[u8; N]]> {
        let length = self.count()?.saturating_mul(N);
        Ok(self.0.split_off(..length).ok_or(CUT_SHORT)?.as_chunks().0)
    }

    pub(super) fn list<T>(&mut self, mut item: impl FnMut(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        (0..self.count()?).map(|_| item(self)).collect()
    }

    pub(super) fn dimen(&mut self) -> Result<Scaled> {
        self.i32().map(Scaled)
    }

    pub(super) fn glue(&mut self) -> Result<GlueSpec> {
        Ok(GlueSpec {
            width: self.dimen()?,
            stretch: self.dimen()?,
            shrink: self.dimen()?,
            stretch_order: self.choice(GLUE_ORDERS)?,
            shrink_order: self.choice(GLUE_ORDERS)?,
            stock_zero: self.flag()?,
            home: 0,
        })
    }

    #[inline]
    pub(super) fn choice<T: Copy>(&mut self, list: &[T]) -> Result<T> {
        list.get(usize::from(self.u8()?)).copied().ok_or(DumpError::Damaged("an unknown choice"))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum DumpError {
    #[error("it is not a format that Quoin dumped")]
    Foreign,
    #[error("it was dumped by a newer release of Quoin")]
    Newer,
    #[error("it is damaged ({0})")]
    Damaged(&'static str),
}

pub(super) type Result<T> = std::result::Result<T, DumpError>;
