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
        assert_eq!(
            decoded.note.is_some_and(|note| note.contains(encoding.encoding.name())),
            is_guess
        );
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
    let utf32: Vec<u8> =
        "\u{feff}atoms s".chars().flat_map(|c| u32::from(c).to_le_bytes()).collect();
    let cases: [(&[u8], &str); 8] = [
        (b"{\\rtf1\\ansi atoms s}", "rich text"),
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

#[test]
fn a_code_page_that_cannot_be_told_is_refused_and_not_garbled() {
    let mac = encoding_rs::MACINTOSH.encode(FRENCH).0.into_owned();
    let dos = [&b"schl\x84ft : s"[..], b"K\x94ln", b"caf\x82 noir", b"Zo\x8e,NP\rr\x90ve,S"];
    for bytes in dos.map(<[u8]>::to_vec).into_iter().chain([mac]) {
        let error = decode(bytes.clone()).unwrap_err();
        assert!(error.contains("code page cannot be told"), "{error}");
        assert!(lines(&bytes[..])[0].as_ref().is_err_and(|error| error.contains("Mac or DOS")));
    }
    let short = "atoms s, np\nИван : np\nспит : np\\s\n";
    assert!(decode(WINDOWS_1251.encode(short).0.into()).ok().is_none_or(|read| read.text == short));
    assert!(
        decode(encoding_rs::ISO_2022_JP.encode(JAPANESE).0.into())
            .unwrap_err()
            .contains("ISO-2022-JP")
    );
}

#[test]
fn punctuation_from_a_word_processor_is_not_taken_for_garble() {
    for text in
        ["accept “John runs”", "l’été «déjà» – ¿qué? a•b", "„Köln“ kostet 5 € …", "Ærø ÉTÉ l'État"]
    {
        assert_eq!(decode(WINDOWS_1252.encode(text).0.into()).unwrap().text, text);
    }
}

#[test]
fn a_stream_revises_a_guess_that_rested_on_little() {
    let text = format!("№ 1\n{}{}", "plain line\n".repeat(30_000), RUSSIAN.repeat(200));
    let bytes = WINDOWS_1251.encode(&text).0;
    let mut stream = Lines::new(&bytes[..]);
    let read: Vec<String> =
        stream.by_ref().skip(30_001).map(|line| line.unwrap().unwrap() + "\n").collect();
    assert_eq!(read.concat(), RUSSIAN.repeat(200));
    assert!(stream.note().unwrap().contains("windows-1251"));
}

#[test]
fn unmarked_utf16_is_known_even_where_its_bytes_are_valid_utf8() {
    for (text, encoding) in
        [("राम सोता है\n", UTF_16LE), ("राम सोता है\n", UTF_16BE), ("张三 睡觉\n", UTF_16LE)]
    {
        let bytes = TextEncoding { encoding, bom: false }.encode(&text.repeat(5)).unwrap();
        assert_eq!(lines(&bytes[..]), vec![Ok(text.trim_end().to_string()); 5]);
    }
}

#[test]
fn the_marks_and_punctuation_of_a_script_are_not_taken_for_garble() {
    use encoding_rs::{GBK, WINDOWS_874, WINDOWS_1250, WINDOWS_1254, WINDOWS_1255};
    for (text, page) in [
        ("แม่ วิ่ง", WINDOWS_874),
        ("你好，世界。", GBK),
        ("šíří nejtěžší żółć", WINDOWS_1250),
        ("ışığı düşüş", WINDOWS_1254),
        ("ג׳ון בית־ספר", WINDOWS_1255),
        ("СПбГУ", WINDOWS_1251),
        ("na hÉireann, Apple™s jäääär", WINDOWS_1252),
    ] {
        assert_eq!(plausible::garbled(text, page), None);
    }
}

#[test]
fn utf8_with_several_nuls_is_not_taken_for_utf16() {
    assert!(decode(b"John sleeps\0".repeat(4)).unwrap_err().contains("NUL"));
}

#[test]
fn a_stated_encoding_reads_what_no_guess_could() {
    // The first line of the second is UTF-8 by accident, and the last has no ASCII to show its byte order.
    for (label, text) in [
        ("ibm866", "я\n"),
        ("GBK", "一\n联通\n"),
        ("iso_2022_jp", "猫\n犬\n"),
        ("utf-16-le", "猫魚"),
    ] {
        let stated: Stated = label.parse().unwrap();
        let bytes = TextEncoding { encoding: stated.0, bom: false }.encode(text).unwrap();
        let decoded = decode_as(bytes.clone(), Some(stated)).unwrap();
        assert_eq!((decoded.text.as_str(), decoded.note), (text, None));
        let lines = Lines::new(&bytes[..]).with_encoding(Some(stated));
        assert!(lines.map(|line| line.unwrap().unwrap()).eq(text.lines()), "{label}");
    }
}
