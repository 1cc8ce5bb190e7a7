//! Reading a stream that may be gzipped.

use flate2::read::MultiGzDecoder;
use std::io::{self, Cursor, ErrorKind, Read};

const MAGIC: [u8; 2] = [0x1f, 0x8b];

/// A decoder whose errors say that the data is at fault.
struct Unzipping<R>(MultiGzDecoder<R>);

impl<R: Read> Read for Unzipping<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(buffer).map_err(|error| match error.kind() {
            ErrorKind::UnexpectedEof | ErrorKind::InvalidInput | ErrorKind::InvalidData => {
                io::Error::new(ErrorKind::InvalidData, "its gzip data is damaged or cut short")
            }
            _ => error,
        })
    }
}

/// The bytes of `reader`, unpacked if they start as gzip does. It waits for a second byte only if the first is gzip's.
pub fn unzipped<'a>(mut reader: impl Read + 'a) -> io::Result<Box<dyn Read + 'a>> {
    let mut start = vec![0; 8_192];
    let length = reader.read(&mut start)?;
    start.truncate(length);
    if start == MAGIC[..1] {
        reader.by_ref().take(1).read_to_end(&mut start)?;
    }
    // A terminal that has been closed with Ctrl-D would be waited for again.
    let rest = reader.take(if length == 0 { 0 } else { u64::MAX });
    let is_zipped = start.starts_with(&MAGIC);
    let whole = Cursor::new(start).chain(rest);
    Ok(if is_zipped { Box::new(Unzipping(MultiGzDecoder::new(whole))) } else { Box::new(whole) })
}
