//! Text as people save it: with a byte-order mark, in UTF-16 or in a legacy code page.

mod detect;
mod lines;
mod plausible;

pub use lines::Lines;

use encoding_rs::{DecoderResult, Encoding, UTF_8, UTF_16BE, UTF_16LE};
use std::str::FromStr;

/// An encoding that the user names. It takes the place of a guess, so text that is UTF-8 or has a
/// byte-order mark is read as ever. One name then serves a UTF-8 grammar and an older corpus.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Stated(&'static Encoding);

impl FromStr for Stated {
    type Err = String;

    fn from_str(label: &str) -> Result<Stated, String> {
        // Python and iconv spell these as `latin_1`, `utf-16-le` or `euc_kr`.
        let spellings = [label.into(), label.replace('_', "-"), label.replace(['_', '-'], "")];
        let spellings =
            spellings.into_iter().chain([label.replace("16-", "16").replace("-sig", "")]);
        let mut known =
            spellings.filter_map(|own| Encoding::for_label_no_replacement(own.as_bytes()));
        known.next().map(Stated).ok_or_else(|| {
            "expected a WHATWG label, such as `latin2`, `windows-1251`, `macintosh`, `shift_jis` or `utf-16le`".into()
        })
    }
}

/// How a file spells its characters.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TextEncoding {
    encoding: &'static Encoding,
    bom: bool,
}

impl Default for TextEncoding {
    fn default() -> Self {
        TextEncoding { encoding: UTF_8, bom: false }
    }
}

impl TextEncoding {
    /// `text` as a file in this encoding holds it. Fails on a character that a code page lacks.
    pub fn encode(&self, text: &str) -> Result<Vec<u8>, String> {
        let bom = if self.bom { "\u{feff}" } else { "" };
        if self.is_utf16() {
            let spell = if self.encoding == UTF_16LE { u16::to_le_bytes } else { u16::to_be_bytes };
            return Ok(bom.encode_utf16().chain(text.encode_utf16()).flat_map(spell).collect());
        }
        let (bytes, _, lossy) = self.encoding.encode(text);
        if lossy {
            let lacks = |c: &char| self.encoding.encode(c.encode_utf8(&mut [0; 4])).2;
            let missing = text.chars().find(lacks).unwrap_or(char::REPLACEMENT_CHARACTER);
            let name = self.encoding.name();
            return Err(format!(
                "`{missing}` cannot be written in {name}; save the file as UTF-8 first"
            ));
        }
        Ok([bom.as_bytes(), &bytes].concat())
    }

    fn is_utf16(&self) -> bool {
        self.encoding == UTF_16LE || self.encoding == UTF_16BE
    }

    fn bom_length(&self) -> usize {
        if !self.bom {
            0
        } else if self.is_utf16() {
            2
        } else {
            3
        }
    }
}

/// The text of a file, without its byte-order mark and with its line ends as they were.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Decoded {
    pub text: String,
    pub encoding: TextEncoding,
    /// What to tell the user when the encoding is a guess.
    pub note: Option<String>,
}

/// Reads a whole file. The error names the cause and, where there is one, the line.
pub fn decode(bytes: Vec<u8>) -> Result<Decoded, String> {
    decode_as(bytes, None)
}

/// As [`decode`], with no guess if an encoding is stated.
pub fn decode_as(mut bytes: Vec<u8>, stated: Option<Stated>) -> Result<Decoded, String> {
    let encoding = detect::from_start(&bytes, stated)?;
    bytes.drain(..encoding.bom_length());
    if encoding.encoding == UTF_8 {
        refuse_nul(&bytes)?;
        return match String::from_utf8(bytes) {
            Ok(text) => Ok(Decoded { text, encoding, note: None }),
            Err(error) => decode_legacy(
                error.as_bytes(),
                error.utf8_error().valid_up_to(),
                encoding.bom,
                stated,
            ),
        };
    }
    let text = transcode(&bytes, encoding.encoding)?;
    refuse_nul(text.as_bytes())?;
    Ok(Decoded { text, encoding, note: None })
}

/// Reads `bytes`, which stop being UTF-8 at `fault`, in a code page.
fn decode_legacy(
    bytes: &[u8],
    fault: usize,
    has_bom: bool,
    stated: Option<Stated>,
) -> Result<Decoded, String> {
    let refusal = |cause: String| {
        format!(
            "line {} is not UTF-8 (byte 0x{:02X}): {cause}",
            last_line(&bytes[..fault]),
            bytes[fault]
        )
    };
    if has_bom {
        return Err(refusal(detect::DAMAGED.into()));
    }
    let (page, note) = match stated {
        Some(Stated(page)) => (page, None),
        None => {
            let guess = detect::code_page(bytes).map_err(refusal)?;
            (guess.page, Some(guess_note(&[guess])))
        }
    };
    let encoding = TextEncoding { encoding: page, bom: false };
    Ok(Decoded { text: transcode(bytes, page)?, encoding, note })
}

fn guess_note(guesses: &[detect::Guess]) -> String {
    let each: Vec<String> =
        guesses.iter().map(|guess| format!("{} (`{}`)", guess.page.name(), guess.sample)).collect();
    format!(
        "not UTF-8, so read as {}; if letters look wrong, save it as UTF-8 or give `--encoding`",
        each.join(", then as ")
    )
}

fn refuse_nul(bytes: &[u8]) -> Result<(), String> {
    match memchr::memchr(0, bytes) {
        Some(at) => {
            Err(format!("line {} holds a NUL byte: {}", last_line(&bytes[..at]), detect::BINARY))
        }
        None => Ok(()),
    }
}

fn transcode(bytes: &[u8], encoding: &'static Encoding) -> Result<String, String> {
    let mut decoder = encoding.new_decoder_without_bom_handling();
    let room = decoder
        .max_utf8_buffer_length_without_replacement(bytes.len())
        .ok_or("the file is too large")?;
    let mut text = String::with_capacity(room);
    match decoder.decode_to_string_without_replacement(bytes, &mut text, true).0 {
        DecoderResult::InputEmpty => Ok(text),
        _ => Err(format!(
            "line {} is not valid {}: the file is damaged, cut short or in another encoding; save it as UTF-8",
            last_line(text.as_bytes()),
            encoding.name()
        )),
    }
}

/// The number of the line in which `bytes` end.
fn last_line(bytes: &[u8]) -> usize {
    1 + memchr::memchr2_iter(b'\n', b'\r', bytes)
        .filter(|&at| !bytes[at..].starts_with(b"\r\n"))
        .count()
}

/// The lines of `text` with their numbers, whichever way they end.
pub fn numbered_lines(text: &str) -> impl Iterator<Item = (usize, &str)> {
    (1..).zip(text.lines().flat_map(|line| line.strip_suffix('\r').unwrap_or(line).split('\r')))
}

/// Whether `line` opens or closes a block of Markdown, as it does around text from a chat or a README.
pub fn is_code_fence(line: &str) -> bool {
    line.trim().strip_prefix("```").is_some_and(|name| name.chars().all(char::is_alphanumeric))
}

/// Where `part`, which is a slice of `text`, starts in it.
pub fn offset_in(text: &str, part: &str) -> usize {
    part.as_ptr().addr() - text.as_ptr().addr()
}

#[cfg(test)]
mod tests;
