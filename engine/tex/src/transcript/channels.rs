//! The terminal and the log, each with its own line breaks (TeX §54-62).

use quoin_persist::Persist;

use super::script::{LogScript, LogStep, OpenNumber};
use crate::language::Encoding;
use crate::show::is_printable;

#[derive(Clone, Debug, Default, Persist)]
struct Channel {
    is_on: bool,
    column: usize,
    pending: Vec<u8>,
    drained: usize,
}

impl Channel {
    fn end_line(&mut self) {
        if self.is_on {
            self.pending.push(b'\n');
            self.column = 0;
        }
    }

    fn put(&mut self, mut bytes: &[u8], width: usize) {
        while self.is_on && !bytes.is_empty() {
            let (now, later) = bytes.split_at(bytes.len().min(width.saturating_sub(self.column).max(1)));
            self.pending.extend_from_slice(now);
            (self.column, bytes) = (self.column + now.len(), later);
            if self.column >= width {
                self.end_line();
            }
        }
    }

    /// Each character takes one column.
    fn put_utf8(&mut self, text: &[u8], width: usize) {
        let is_on: bool = self.is_on;
        for character in text.chunk_by(|_, next: &u8| next & 0xC0 == 0x80).filter(|_| is_on) {
            self.pending.extend_from_slice(character);
            self.column += 1;
            if self.column >= width {
                self.end_line();
            }
        }
    }

    fn is_mid_line(&self) -> bool {
        self.is_on && self.column > 0
    }
}

/// What has been printed before is no part of the state.
impl PartialEq for Channel {
    fn eq(&self, other: &Self) -> bool {
        (self.is_on, self.column, &self.pending) == (other.is_on, other.column, &other.pending)
    }
}

#[derive(Clone, Debug, PartialEq, Persist)]
pub(crate) struct Transcript {
    terminal: Channel,
    log: Channel,
    width: usize,
    pub(crate) eight_bit: bool,
    encoding: Encoding,
    /// While present, this gets all that is printed, in lines of any length.
    pub(crate) diverted: Option<Vec<u8>>,
    /// While present, this gets each step, and the channels only know whether they are on.
    script: Option<LogScript>,
}

impl Transcript {
    pub(crate) const MAX_PENDING: usize = 128 << 20;

    pub(crate) fn new(width: usize, is_recording: bool) -> Self {
        Self {
            terminal: Channel { is_on: true, ..Channel::default() },
            log: Channel::default(),
            width,
            eight_bit: false,
            encoding: Encoding::Bytes,
            diverted: None,
            script: is_recording.then(LogScript::default),
        }
    }

    pub(crate) fn is_recording(&self) -> bool {
        self.script.is_some()
    }

    /// Says whether there is a script to take the step.
    #[inline]
    fn record(&mut self, step: LogStep, text: &[u8]) -> bool {
        let Some(script) = &mut self.script else { return false };
        script.steps.push(step);
        script.text.extend_from_slice(text);
        true
    }

    /// Says whether the number could be left open. If not, it is for the caller to print.
    pub(crate) fn leave_open(&mut self, number: OpenNumber) -> bool {
        self.diverted.is_none() && self.record(LogStep::Number(number), b"")
    }

    pub(crate) fn take_script(&mut self) -> Option<LogScript> {
        let script = std::mem::take(self.script.as_mut()?);
        self.log.drained += script.steps.len();
        Some(script)
    }

    pub(crate) fn restart_count(&mut self) {
        self.log.drained = 0;
    }

    pub(crate) fn set_encoding(&mut self, encoding: Encoding) {
        if encoding != std::mem::replace(&mut self.encoding, encoding) {
            self.record(LogStep::Encoding(encoding), b"");
        }
    }

    pub(crate) fn has_terminal(&self) -> bool {
        self.terminal.is_on
    }

    pub(crate) fn has_log(&self) -> bool {
        self.log.is_on
    }

    /// Returns the previous setting.
    pub(crate) fn set_terminal(&mut self, is_on: bool) -> bool {
        if is_on != self.terminal.is_on {
            self.record(LogStep::Terminal(is_on), b"");
        }
        std::mem::replace(&mut self.terminal.is_on, is_on)
    }

    pub(crate) fn set_log(&mut self, is_on: bool) {
        self.record(LogStep::Log(is_on), b"");
        self.log.is_on = is_on;
    }

    /// Prints text, with `new_line` as a line break and unprintable characters in `^^` notation.
    pub(crate) fn print(&mut self, text: &[u8], new_line: i32) {
        let (mut start, mut at): (usize, usize) = (0, 0);
        while let Some((code, length)) = self.encoding.first(&text[at..]) {
            if code as i32 == new_line || !self.is_printable(code) {
                self.put(&text[start..at]);
                if code as i32 == new_line {
                    self.end_line();
                } else {
                    self.put(&self.visible(&text[at..at + length], -1));
                }
                start = at + length;
            }
            at += length;
        }
        self.put(&text[start..]);
    }

    /// The text as it would be printed if lines had no end, which is how `\write` puts it in a file.
    pub(crate) fn visible(&self, text: &[u8], new_line: i32) -> Vec<u8> {
        let mut shown = Vec::with_capacity(text.len() + 1);
        for code in self.encoding.characters(text) {
            match code {
                _ if code as i32 == new_line => shown.push(b'\n'),
                _ if self.is_printable(code) => self.encoding.push(code, &mut shown),
                ..128 => shown.extend([b'^', b'^', code as u8 ^ 64]),
                _ => shown.extend(format!("^^{code:02x}").bytes()),
            }
        }
        shown
    }

    #[inline]
    fn is_printable(&self, code: u32) -> bool {
        is_printable(code, self.encoding, self.eight_bit)
    }

    pub(super) fn put(&mut self, bytes: &[u8]) {
        if let Some(diverted) = &mut self.diverted {
            return diverted.extend_from_slice(bytes);
        }
        if bytes.is_empty() || self.record(LogStep::Put(bytes.len() as u32), bytes) {
            return;
        }
        let put: fn(&mut Channel, &[u8], usize) =
            if self.encoding == Encoding::Bytes || bytes.is_ascii() { Channel::put } else { Channel::put_utf8 };
        put(&mut self.terminal, bytes, self.width);
        put(&mut self.log, bytes, self.width);
    }

    /// Prints without counting columns, as TeX does its banner.
    pub(crate) fn print_uncounted(&mut self, bytes: &[u8]) {
        if self.record(LogStep::Uncounted(bytes.len() as u32), bytes) {
            return;
        }
        for channel in [&mut self.terminal, &mut self.log].into_iter().filter(|channel| channel.is_on) {
            channel.pending.extend_from_slice(bytes);
        }
    }

    pub(crate) fn end_line(&mut self) {
        if let Some(diverted) = &mut self.diverted {
            return diverted.push(b'\n');
        }
        if !self.record(LogStep::EndLine, b"") {
            self.terminal.end_line();
            self.log.end_line();
        }
    }

    /// Ends the line unless nothing is on it.
    pub(crate) fn start_line(&mut self) {
        if self.diverted.is_some() || self.terminal.is_mid_line() || self.log.is_mid_line() {
            self.end_line();
        } else {
            self.record(LogStep::StartLine, b"");
        }
    }

    /// Sets off a message from the one before: by a new line if `length` more characters would overrun the
    /// terminal's line, and else by a space.
    pub(crate) fn make_room(&mut self, length: usize) {
        if self.record(LogStep::MakeRoom(length as u32), b"") {
            return;
        }
        if self.terminal.column + length > self.width {
            self.end_line();
        } else if self.terminal.column > 0 || self.log.column > 0 {
            self.put(b" ");
        }
    }

    /// The user's Enter key has ended the terminal's line.
    pub(crate) fn note_typed_line(&mut self) {
        self.terminal.column = 0;
    }

    /// How many bytes the log has so far, or how many steps the script.
    pub(crate) fn log_position(&self) -> usize {
        self.log.drained + self.script.as_ref().map_or(self.log.pending.len(), LogScript::step_count)
    }

    /// It changes whenever anything is printed.
    pub(crate) fn printed_size(&self) -> usize {
        self.log.drained + self.pending_bytes()
    }

    pub(crate) fn has_much_pending(&self) -> bool {
        !self.terminal.pending.is_empty() || self.pending_bytes() > 1 << 16
    }

    /// One command has printed so much that the run has to end.
    pub(crate) fn is_overfull(&self) -> bool {
        self.pending_bytes() > Self::MAX_PENDING
    }

    pub(crate) fn pending_bytes(&self) -> usize {
        self.script.as_ref().map_or(self.log.pending.len().max(self.terminal.pending.len()), LogScript::size)
    }

    /// `write` is told whether the bytes are the log's.
    pub(crate) fn drain(&mut self, mut write: impl FnMut(bool, &[u8])) {
        for (is_log, channel) in [(false, &mut self.terminal), (true, &mut self.log)] {
            if !channel.pending.is_empty() {
                write(is_log, &channel.pending);
                channel.drained += channel.pending.len();
                channel.pending.clear();
            }
        }
    }
}
