//! What TeX's output buffer does to the bytes.
//!
//! TeX shortens its output by going back over it, which it can do only while the bytes are in its circular buffer.
//! It empties one half of the buffer each time it is about to write there again (TeX §595–598). We keep whole pages
//! in memory, and need only know when TeX would have been too late.

/// A change to bytes already written. Offsets are from the start of the page's body.
#[derive(Clone, Copy, Debug)]
pub enum Edit {
    /// Changes the opcode at `offset`, when the body has been as long as `reached`.
    Rewrite { offset: u32, reached: u32 },
    /// Takes back the last byte of a body of this length.
    Retract { length: u32 },
}

/// The buffer, as a page's body begins.
#[derive(Clone, Copy, Debug)]
pub struct Buffer {
    pub size: u64,
    /// The body's offset in the file.
    pub start: u64,
    /// The greatest length that the file has had. Bytes taken back do not refill a half that was emptied.
    pub reached: u64,
}

impl Buffer {
    /// One that allows every edit.
    pub const ENDLESS: Buffer = Buffer { size: u64::MAX, start: 0, reached: 0 };

    #[inline]
    pub fn allows(&self, edit: Edit) -> bool {
        match edit {
            Edit::Rewrite { offset, reached } => {
                let (offset, half) = (self.start + u64::from(offset), self.size / 2);
                let reached = self.reached.max(self.start + u64::from(reached));
                reached - offset <= half || reached / half - offset / half < 2
            }
            Edit::Retract { length } => !(self.start + u64::from(length)).is_multiple_of(self.size),
        }
    }
}
