//! Decoding a stream line by line, in constant memory.

use super::{Stated, TextEncoding, detect, guess_note};
use encoding_rs::{UTF_8, UTF_16LE};
use std::io::{self, Read};

/// The most bytes in a line.
const LONGEST: usize = 1 << 20;
const READ_SIZE: usize = 1 << 16;
/// The bytes of accented lines after which a guess stands.
const ENOUGH_EVIDENCE: usize = 1 << 12;

/// The lines of a stream, without their ends.
///
/// The outer error ends the stream. The inner one says why a single line cannot be read.
pub struct Lines<R> {
    reader: R,
    buffer: Vec<u8>,
    /// The part of `buffer` that is read but not yet handed out.
    start: usize,
    end: usize,
    /// Unknown until the first bytes are in.
    encoding: Option<TextEncoding>,
    stated: Option<Stated>,
    /// Whether the stream has shown itself to be UTF-8, so that no code page is tried.
    surely_utf8: bool,
    /// A line is handed out at its CR, without waiting to see whether an LF follows.
    after_cr: bool,
    finished: bool,
    /// The code pages that were used, in order.
    guesses: Vec<detect::Guess>,
    /// The lines that were not UTF-8 or ASCII, until there are enough to settle the guess.
    evidence: Vec<u8>,
    /// Whether the guess has seen what is in the buffer, and why it failed if it did.
    guessed: Option<Result<(), String>>,
}

impl<R: Read> Lines<R> {
    pub fn new(reader: R) -> Lines<R> {
        Lines {
            reader,
            buffer: Vec::new(),
            start: 0,
            end: 0,
            encoding: None,
            stated: None,
            surely_utf8: false,
            after_cr: false,
            finished: false,
            guesses: Vec::new(),
            evidence: Vec::new(),
            guessed: None,
        }
    }

    /// Reads what is not UTF-8 in this encoding, and guesses none.
    pub fn with_encoding(self, stated: Option<Stated>) -> Lines<R> {
        Lines { stated, ..self }
    }

    /// What to tell the user, once a code page has been guessed.
    pub fn note(&self) -> Option<String> {
        (!self.guesses.is_empty()).then(|| guess_note(&self.guesses))
    }

    /// Whether the next line can be had without waiting for input.
    pub fn has_buffered_line(&self) -> bool {
        let start = self.start + self.pending_lf();
        self.line_end(start).is_some() || (self.finished && start < self.end)
    }

    fn unit_size(&self) -> usize {
        if self.encoding.is_some_and(|encoding| encoding.is_utf16()) { 2 } else { 1 }
    }

    fn unit(&self, at: usize) -> Option<u16> {
        match (self.buffer[..self.end].get(at..at + self.unit_size())?, self.encoding) {
            (&[low, high], Some(known)) if known.encoding == UTF_16LE => {
                Some(u16::from_le_bytes([low, high]))
            }
            (&[high, low], _) => Some(u16::from_be_bytes([high, low])),
            (bytes, _) => Some(bytes[0].into()),
        }
    }

    /// The length of the LF that completes the last line's CRLF, if it is next.
    fn pending_lf(&self) -> usize {
        if self.after_cr && self.unit(self.start) == Some(0x0a) { self.unit_size() } else { 0 }
    }

    fn line_end(&self, from: usize) -> Option<usize> {
        if self.unit_size() == 1 {
            return memchr::memchr2(b'\n', b'\r', &self.buffer[from..self.end]).map(|at| from + at);
        }
        (from..self.end).step_by(2).find(|&at| matches!(self.unit(at), Some(0x0a | 0x0d)))
    }

    fn fill(&mut self) -> io::Result<()> {
        if self.start > 0 {
            self.buffer.copy_within(self.start..self.end, 0);
            self.end -= self.start;
            self.start = 0;
        }
        self.buffer.resize(self.buffer.len().max(self.end + READ_SIZE), 0);
        let count = loop {
            match self.reader.read(&mut self.buffer[self.end..]) {
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                outcome => break outcome?,
            }
        };
        self.end += count;
        self.finished = count == 0;
        self.guessed = None;
        Ok(())
    }

    fn detect_encoding(&mut self) -> io::Result<()> {
        while !self.finished && self.end < READ_SIZE && self.line_end(0).is_none() {
            self.fill()?;
        }
        let encoding = detect::from_start(&self.buffer[..self.end], self.stated)
            .map_err(|cause| io::Error::new(io::ErrorKind::InvalidData, cause))?;
        self.start = encoding.bom_length();
        self.surely_utf8 = encoding.bom;
        self.encoding = Some(encoding);
        Ok(())
    }

    fn read_line(&mut self) -> io::Result<Option<Result<String, String>>> {
        if self.encoding.is_none() {
            self.detect_encoding()?;
        }
        let mut searched = 0;
        let mut too_long = false;
        let end = loop {
            if self.unit(self.start).is_some() {
                self.start += self.pending_lf();
                self.after_cr = false;
            }
            match self.line_end(self.start + searched) {
                Some(end) => break end,
                None if self.finished && self.start == self.end && !too_long => return Ok(None),
                None if self.finished => break self.end,
                None => searched = (self.end - self.start) / self.unit_size() * self.unit_size(),
            }
            if searched > LONGEST {
                self.start += searched;
                searched = 0;
                too_long = true;
            }
            self.fill()?;
        };
        let line = if too_long || end - self.start > LONGEST {
            Err(format!("this line is longer than {} MiB, which is the limit", LONGEST >> 20))
        } else {
            self.decode_up_to(end)
        };
        self.after_cr = self.unit(end) == Some(0x0d);
        self.start = self.end.min(end + self.unit_size());
        Ok(Some(line))
    }

    /// Chooses a code page for the line in hand. The lines that are already buffered make the guess better.
    fn guess(&mut self) -> Result<(), String> {
        if self.guesses.is_empty() && self.surely_utf8 {
            return Err(detect::DAMAGED.into());
        }
        match detect::code_page(&[&self.evidence, &self.buffer[self.start..self.end]].concat()) {
            Ok(guess) if self.guesses.last().is_none_or(|last| last.page != guess.page) => {
                self.encoding = Some(TextEncoding { encoding: guess.page, bom: false });
                self.guesses.push(guess);
            }
            Err(cause) if self.guesses.is_empty() => return Err(cause),
            _ => {}
        }
        Ok(())
    }

    /// Turns to the stated encoding once the buffer holds something that is not UTF-8. That looks
    /// ahead, as one short line of a double-byte code page can be UTF-8 by accident.
    fn heed_stated(&mut self, end: usize) {
        let Some(Stated(encoding)) = self.stated else { return };
        if self.encoding != Some(TextEncoding::default()) {
            return;
        }
        let stated = TextEncoding { encoding, bom: false };
        let line = &self.buffer[self.start..end];
        let is_broken_ahead = || {
            let ahead = str::from_utf8(&self.buffer[self.start..self.end]);
            ahead.is_err_and(|error| error.error_len().is_some())
        };
        if !stated.is_utf16()
            && !line.is_ascii()
            && (str::from_utf8(line).is_err() || (!self.surely_utf8 && is_broken_ahead()))
        {
            self.encoding = Some(stated);
        }
    }

    fn decode_up_to(&mut self, end: usize) -> Result<String, String> {
        self.heed_stated(end);
        let known = self.encoding.unwrap_or_default();
        let may_be_utf8 = known.encoding == UTF_8 || known.encoding.is_single_byte();
        let mut line = if may_be_utf8
            && let Ok(line) = str::from_utf8(&self.buffer[self.start..end])
        {
            self.surely_utf8 |= !line.is_ascii();
            line.to_string()
        } else {
            if self.stated.is_none() && !known.is_utf16() && self.evidence.len() < ENOUGH_EVIDENCE {
                let guessed = self.guessed.take().unwrap_or_else(|| self.guess());
                self.guessed
                    .insert(guessed)
                    .as_ref()
                    .map_err(|cause| format!("this line is not UTF-8: {cause}"))?;
                self.evidence.extend(self.buffer[self.start..end].iter().chain(b"\n"));
            }
            let encoding = self.encoding.unwrap_or_default().encoding;
            let line = encoding
                .decode_without_bom_handling_and_without_replacement(&self.buffer[self.start..end]);
            line.ok_or_else(|| format!("this line is not valid {}", encoding.name()))?.into_owned()
        };
        if line.contains('\0') {
            return Err(format!("this line holds a NUL byte: {}", detect::BINARY));
        }
        // Files joined with `cat` bring their byte-order marks along.
        if line.starts_with('\u{feff}') {
            line.remove(0);
        }
        Ok(line)
    }
}

impl<R: Read> Iterator for Lines<R> {
    type Item = io::Result<Result<String, String>>;

    fn next(&mut self) -> Option<Self::Item> {
        let line = self.read_line();
        if line.is_err() {
            self.start = self.end;
            self.finished = true;
            self.encoding.get_or_insert_default();
        }
        line.transpose()
    }
}
