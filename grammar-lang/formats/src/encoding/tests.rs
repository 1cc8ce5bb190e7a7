use super::*;
use encoding_rs::{SHIFT_JIS, WINDOWS_1251, WINDOWS_1252};
use std::io::{self, Read};

const FRENCH: &str = "le garçon a mangé\r\n\r\nl'été est déjà là\rà bientôt\nfin";
const RUSSIAN: &str = "кошка видит собаку\nсобака спит на полу\n";
const JAPANESE: &str = "猫 が 犬 を 見た\n犬 は 寝て いる\n";

fn samples() -> Vec<(&'static str, TextEncoding)> {
    let mut samples = Vec::new();
    for (text, page) in [(FRENCH, WINDOWS_1252), (RUSSIAN, WINDOWS_1251), (JAPANESE, SHIFT_JIS)] {
        samples.push((text, TextEncoding { encoding: page, bom: false }));
        for encoding in [UTF_8, UTF_16LE, UTF_16BE] {
            samples.extend([false, true].map(|bom| (text, TextEncoding { encoding, bom })));
        }
    }
    samples
}

/// Hands out a few bytes at a time, as a pipe may.
struct Trickle<'a>(&'a [u8], usize);

impl Read for Trickle<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let room = self.1.min(buffer.len());
        self.0.read(&mut buffer[..room])
    }
}

fn lines(reader: impl Read) -> Vec<Result<String, String>> {
    Lines::new(reader).map(Result::unwrap).collect()
}

#[test]
fn every_encoding_is_recognised_and_restored() {
    for (text, encoding) in samples() {
        let decoded = decode(encoding.encode(text).unwrap()).unwrap();
        assert_eq!((decoded.text.as_str(), decoded.encoding), (text, encoding));
        let is_guess = encoding.encoding != UTF_8 && !encoding.is_utf16();
        assert_eq!(decoded.note.is_some_and(|note| note.contains(encoding.encoding.name())), is_guess);
    }
}

#[test]
fn streams_give_the_same_lines_however_they_arrive() {
    for (text, encoding) in samples() {
        let bytes = encoding.encode(text).unwrap();
        let expected: Vec<_> = numbered_lines(text).map(|(_, line)| Ok(line.to_string())).collect();
        for size in [1, 3, 4096] {
            assert_eq!(lines(Trickle(&bytes, size)), expected, "{encoding:?} in reads of {size}");
        }
    }
}

#[test]
fn what_is_not_text_is_refused_with_its_cause() {
    let utf32: Vec<u8> = "\u{feff}atoms s".chars().flat_map(|c| u32::from(c).to_le_bytes()).collect();
    let cases: [(&[u8], &str); 7] = [
        (&utf32, "UTF-32"),
        (&utf32[4..], "UTF-32"),
        (b"atoms s\r\nJohn : np\0\n", "line 2 holds a NUL"),
        (b"caf\xc3\xa9\nna\xc3\xafve\rth\xe9\n", "line 3 is not UTF-8 (byte 0xE9)"),
        (b"\xef\xbb\xbfth\xe9", "line 1 is not UTF-8"),
        (b"\xff\xfea\0\n\0b", "line 2 is not valid UTF-16LE"),
        (b"PK\x03\x04\0\0", "zip"),
    ];
    for (bytes, cause) in cases {
        let error = decode(bytes.to_vec()).unwrap_err();
        assert!(error.contains(cause), "{error}");
    }
    let mut stream = Lines::new(&utf32[..]);
    assert!(stream.next().unwrap().is_err() && stream.next().is_none());
}

#[test]
fn a_code_page_refuses_what_it_cannot_spell() {
    let error = TextEncoding { encoding: WINDOWS_1252, bom: false }.encode("é λ").unwrap_err();
    assert!(error.contains("`λ` cannot be written in windows-1252"), "{error}");
}

#[test]
fn a_bad_line_does_not_end_the_stream() {
    let bytes = ["é\n".as_bytes(), b"\xe9\n", &vec![b'a'; 3 << 20], b"\r\nlast"].concat();
    let read = lines(&bytes[..]);
    assert_eq!(read.iter().map(Result::is_ok).collect::<Vec<_>>(), [true, false, false, true]);
    assert_eq!(read[3].as_deref(), Ok("last"));
}

#[test]
fn half_a_crlf_is_not_a_waiting_line() {
    let mut stream = Lines::new(Trickle(b"one\r\ntwo\r\nthree\r\n", 10));
    stream.next();
    assert!(stream.has_buffered_line());
    stream.next();
    assert!(!stream.has_buffered_line());
}
