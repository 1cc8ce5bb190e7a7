//! Telling an encoding from bytes.

use super::plausible::{garbled, sample};
use super::{Stated, TextEncoding};
use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{
    Encoding, ISO_2022_JP, ISO_8859_4, ISO_8859_13, UTF_16BE, UTF_16LE, WINDOWS_1252, WINDOWS_1257,
    WINDOWS_1258,
};

pub const BINARY: &str = "this is binary data, not text";
pub const DAMAGED: &str =
    "other parts are, so the file is damaged or mixes encodings; retype that character";

/// How much of a file is evidence enough.
const SAMPLE: usize = 1 << 16;
const FEW_ACCENTS: usize = 8;
const STRAY_NULS: usize = 2;

/// Where a tar archive names its format.
const TAR_MARK_AT: usize = 257;

/// Containers that people mistake for text, by how they start.
const CONTAINERS: [(&[u8], &str); 9] = [
    (b"{\\rtf", "rich text (RTF); save it as plain text, in TextEdit by Format > Make Plain Text"),
    (b"PK\x03\x04", "a zip archive or an Office document; save or unpack it as plain text"),
    (b"\xd0\xcf\x11\xe0", "an Office document; save it as plain text"),
    (b"\x1f\x8b", "compressed with gzip; unpack it first"),
    (b"BZh91AY", "compressed with bzip2; unpack it first"),
    (b"\xfd7zXZ\0", "compressed with xz; unpack it first"),
    (b"\x28\xb5\x2f\xfd", "compressed with zstd; unpack it first"),
    (b"7z\xbc\xaf", "a 7-Zip archive; unpack it first"),
    (b"%PDF-", "a PDF; save it as plain text"),
];

/// The encoding that the first bytes show. It is UTF-8 when they show nothing.
pub fn from_start(bytes: &[u8], stated: Option<Stated>) -> Result<TextEncoding, String> {
    let head = &bytes[..bytes.len().min(SAMPLE)];
    if let Some((_, what)) = CONTAINERS.iter().find(|(magic, _)| head.starts_with(magic)) {
        return Err(format!("this is {what}"));
    }
    let has_nul = memchr::memchr(0, head).is_some();
    if has_nul && head.get(TAR_MARK_AT..).is_some_and(|rest| rest.starts_with(b"ustar")) {
        return Err("this is a tar archive; unpack it first".into());
    }
    if memchr::memmem::find(head, b"\x1b$B").is_some() && head.is_ascii() {
        return match stated {
            Some(Stated(encoding)) if encoding == ISO_2022_JP => {
                Ok(TextEncoding { encoding, bom: false })
            }
            _ => {
                Err("this is ISO-2022-JP; save it as UTF-8, or give `--encoding iso-2022-jp`"
                    .into())
            }
        };
    }
    if has_nul && is_utf32(head) {
        return Err("this is UTF-32, which cgc does not read; save it as UTF-8".into());
    }
    if let Some((encoding, _)) = Encoding::for_bom(head) {
        return Ok(TextEncoding { encoding, bom: true });
    }
    let named = stated.map(|Stated(encoding)| TextEncoding { encoding, bom: false });
    let is_utf8 = || !has_nul && !str::from_utf8(head).is_err_and(|e| e.error_len().is_some());
    if let Some(named) = named.filter(|named| named.is_utf16() && !is_utf8()) {
        return Ok(named);
    }
    let unmarked = if has_nul { unmarked_utf16(head) } else { None };
    Ok(unmarked
        .map_or_else(TextEncoding::default, |encoding| TextEncoding { encoding, bom: false }))
}

fn is_control(code: u32) -> bool {
    matches!(code, 0..=8 | 0x0e..=0x19 | 0x1b..=0x1f)
}

fn is_utf32(head: &[u8]) -> bool {
    let (units, _) = head.as_chunks::<4>();
    let is_text = |code: u32| char::from_u32(code).is_some() && !is_control(code);
    [u32::from_le_bytes, u32::from_be_bytes]
        .into_iter()
        .any(|read| units.len() > 1 && units.iter().all(|&unit| is_text(read(unit))))
}

/// Text in any script has spaces and line ends, and their zero bytes give the byte order away.
fn unmarked_utf16(head: &[u8]) -> Option<&'static Encoding> {
    let (units, _) = head.as_chunks::<2>();
    let ascii = |read: fn([u8; 2]) -> u16| {
        let codes = units.iter().map(|&unit| u32::from(read(unit)));
        if codes.clone().any(is_control) { 0 } else { codes.filter(|&code| code < 0x80).count() }
    };
    let little = ascii(u16::from_le_bytes);
    let big = ascii(u16::from_be_bytes);
    // Bytes that read well as they stand are more likely to be UTF-8 with a stray NUL.
    let is_plain = |text: &str| {
        let is_wordy = 4 * text.chars().filter(|&c| c.is_alphanumeric() || c == ' ').count()
            > 3 * text.chars().count();
        text.bytes().all(|byte| byte == 0 || !is_control(byte.into()))
            && (is_wordy || little.max(big) <= STRAY_NULS)
    };
    // One unit in so many must be ASCII.
    let share = if str::from_utf8(head).is_ok_and(is_plain) { 3 } else { 40 };
    (little.max(big) * share > units.len()).then_some(if little >= big {
        UTF_16LE
    } else {
        UTF_16BE
    })
}

/// A code page, and a word as it reads in that page.
pub struct Guess {
    pub page: &'static Encoding,
    pub sample: String,
}

/// The likeliest code page for bytes that are not UTF-8, or why none should be tried.
pub fn code_page(bytes: &[u8]) -> Result<Guess, String> {
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    let mut valid = 0;
    let mut invalid = 0;
    let mut has_utf8_line = false;
    let mut fed = Vec::new();
    for line in
        bytes.split_inclusive(|byte| matches!(byte, b'\n' | b'\r')).filter(|line| !line.is_ascii())
    {
        if line.iter().any(|&byte| is_control(byte.into())) {
            return Err(BINARY.into());
        }
        let invalid_before = invalid;
        for chunk in line.utf8_chunks() {
            valid += chunk.valid().chars().filter(|c| !c.is_ascii()).count();
            invalid += usize::from(!chunk.invalid().is_empty());
        }
        has_utf8_line |= invalid == invalid_before;
        if fed.len() < SAMPLE {
            fed.extend_from_slice(line);
        }
    }
    detector.feed(&fed, false);
    let guess = detector.guess(None, Utf8Detection::Deny);
    // On a few accents the detector cannot tell the rare Latin pages from the common one.
    let is_rare = [ISO_8859_4, ISO_8859_13, WINDOWS_1257, WINDOWS_1258].contains(&guess);
    let page = if is_rare && invalid < FEW_ACCENTS { WINDOWS_1252 } else { guess };
    // Double-byte code pages spell valid UTF-8 by accident; a whole line in the others hardly can.
    if valid >= invalid || (has_utf8_line && page.is_single_byte()) {
        return Err(DAMAGED.into());
    }
    let text = page.decode_without_bom_handling(&fed).0;
    match garbled(&text, page) {
        Some(word) => Err(format!(
            "its code page cannot be told, as the likeliest, {}, gives `{word}`; it may be from a Mac or DOS, or too short to tell; save it as UTF-8 or give `--encoding`",
            page.name()
        )),
        None => Ok(Guess { page, sample: sample(&text).unwrap_or_default() }),
    }
}
