//! Reading a stream that may be gzipped.

use flate2::bufread::GzDecoder;
use std::io::{self, BufRead, BufReader, Cursor, ErrorKind, Read};

const MAGIC: [u8; 2] = [0x1f, 0x8b];

/// A decoder of one gzip member after another, whose errors say that the data is at fault. It is
/// `None` after the last.
struct Unzipping<R>(Option<GzDecoder<R>>);

impl<R: BufRead> Unzipping<R> {
    fn unpack(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while let Some(member) = &mut self.0 {
            let length = member.read(buffer)?;
            if length > 0 || buffer.is_empty() {
                return Ok(length);
            }
            let has_more = skip_zeros(member.get_mut())?;
            let rest = self.0.take().map(GzDecoder::into_inner);
            if has_more {
                self.0 = rest.map(GzDecoder::new);
            }
        }
        Ok(0)
    }
}

/// Passes the zeros with which tapes and some archivers fill a block. False at the end of the stream.
fn skip_zeros(reader: &mut impl BufRead) -> io::Result<bool> {
    loop {
        let bytes = reader.fill_buf()?;
        let zeros = bytes.iter().take_while(|&&byte| byte == 0).count();
        if zeros == 0 {
            return Ok(!bytes.is_empty());
        }
        reader.consume(zeros);
    }
}

impl<R: BufRead> Read for Unzipping<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.unpack(buffer).map_err(|error| match error.kind() {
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
    if !is_zipped {
        return Ok(Box::new(whole));
    }
    Ok(Box::new(Unzipping(Some(GzDecoder::new(BufReader::new(whole))))))
}

#[cfg(test)]
mod tests {
    use super::*;
    use flate2::{Compression, read::GzEncoder};

    fn zipped(text: &str) -> Vec<u8> {
        let mut bytes = Vec::new();
        GzEncoder::new(text.as_bytes(), Compression::fast()).read_to_end(&mut bytes).unwrap();
        bytes
    }

    fn unpacked(parts: &[&[u8]]) -> io::Result<String> {
        io::read_to_string(unzipped(&parts.concat()[..])?)
    }

    #[test]
    fn members_follow_one_another_and_zeros_may_follow_them() {
        let text = unpacked(&[&zipped("one "), &zipped(""), &zipped("two"), &[0; 20_000]]);
        assert_eq!(text.unwrap(), "one two");
    }

    #[test]
    fn other_bytes_after_a_member_are_damage() {
        assert!(unpacked(&[&zipped("one"), b"\0\0some more text"]).is_err());
        assert!(unpacked(&[&zipped("one")[..12]]).is_err());
    }
}
