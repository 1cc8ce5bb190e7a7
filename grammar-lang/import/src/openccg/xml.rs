//! An XML file as a tree of elements that know their lines.

use super::Remark;
use cgc_core::internal::text::nfc;
use cgc_text::encoding::{Stated, decode, decode_as};
use encoding_rs::{Encoding, UTF_8};
use std::path::Path;
use std::rc::Rc;

/// Keeps the recursion here and in every reader of the tree shallow.
const DEEPEST: usize = 100;

pub struct Element {
    pub name: String,
    pub children: Vec<Element>,
    attributes: Vec<(String, String)>,
    file: Rc<Path>,
    line: usize,
}

impl Element {
    pub fn attribute(&self, name: &str) -> Option<&str> {
        self.attributes.iter().find(|(own, _)| own == name).map(|(_, value)| value.as_str())
    }

    /// An attribute that OpenCCG also knows by its first letter.
    pub fn abbreviated(&self, name: &str) -> Option<&str> {
        self.attribute(name).or_else(|| self.attribute(&name[..1]))
    }

    pub fn required(&self, name: &str) -> Result<&str, Remark> {
        self.attribute(name).ok_or_else(|| self.lacks(name))
    }

    pub fn lacks(&self, what: &str) -> Remark {
        self.remark(format!("`<{}>` has no `{what}`", self.name))
    }

    pub fn is_true(&self, name: &str) -> bool {
        self.attribute(name).is_some_and(|value| value.eq_ignore_ascii_case("true"))
    }

    /// The names in an attribute that holds a list.
    pub fn list(&self, name: &str) -> impl Iterator<Item = &str> {
        self.attribute(name).unwrap_or_default().split_whitespace()
    }

    pub fn all<'a>(&'a self, name: &'a str) -> impl Iterator<Item = &'a Element> {
        self.children.iter().filter(move |child| child.name == name)
    }

    pub fn child(&self, name: &str) -> Option<&Element> {
        self.children.iter().find(|child| child.name == name)
    }

    pub fn first_child(&self) -> Result<&Element, Remark> {
        self.children.first().ok_or_else(|| self.remark(format!("`<{}>` is empty", self.name)))
    }

    /// This element and all inside it, in the order of the file.
    pub fn descendants(&self) -> impl Iterator<Item = &Element> {
        let mut waiting = vec![self];
        std::iter::from_fn(move || {
            let next = waiting.pop()?;
            waiting.extend(next.children.iter().rev());
            Some(next)
        })
    }

    pub fn remark(&self, message: impl Into<String>) -> Remark {
        Remark { file: self.file.to_path_buf(), line: Some(self.line), message: message.into() }
    }

    pub fn left_out(&self, cause: impl Into<String>) -> Remark {
        self.remark(cause).left_out()
    }
}

impl Remark {
    /// This fault as the reason why something is missing from the import.
    pub(super) fn left_out(self) -> Remark {
        Remark { message: format!("left out: {}", self.message), ..self }
    }
}

/// The root of the file at `path`, which holds `bytes`.
pub fn parse(path: &Path, bytes: Vec<u8>, losses: &mut Vec<Remark>) -> Result<Element, Remark> {
    let remark = |line, message| Remark { file: path.into(), line, message };
    let (text, guess) = text(bytes).map_err(|cause| remark(None, cause))?;
    losses.extend(guess.map(|guess| remark(None, guess)));
    // An entity could name another file, or expand without measure.
    let options =
        roxmltree::ParsingOptions { allow_dtd: !text.contains("<!ENTITY"), ..Default::default() };
    let document =
        roxmltree::Document::parse_with_options(&text, options).map_err(|error| match error {
            roxmltree::Error::DtdDetected => {
                remark(None, "it declares entities, which are not read; write them out".into())
            }
            roxmltree::Error::UnclosedRootNode | roxmltree::Error::UnexpectedEndOfStream => {
                remark(Some(text.lines().count()), format!("malformed XML: {error}"))
            }
            _ => remark(Some(error.pos().row as usize), format!("malformed XML: {error}")),
        })?;
    let line_ends: Vec<usize> = memchr::memchr_iter(b'\n', text.as_bytes()).collect();
    element(document.root_element(), &path.into(), &line_ends, 0)
}

/// The text in the encoding that it declares, with a note if that had to be guessed.
fn text(bytes: Vec<u8>) -> Result<(String, Option<String>), String> {
    let Some(label) = declared_encoding(&bytes) else {
        return decode(bytes).map(|decoded| (decoded.text, decoded.note));
    };
    let encoding = Encoding::for_label_no_replacement(label.as_bytes())
        .ok_or_else(|| format!("it declares the unknown encoding `{label}`"))?;
    // A declaration that reads as ASCII is not in UTF-16, whatever it says.
    if encoding.output_encoding() == UTF_8 {
        return decode(bytes).map(|decoded| (decoded.text, decoded.note));
    }
    let text = encoding.decode_without_bom_handling_and_without_replacement(&bytes);
    Ok((text.ok_or_else(|| format!("it is not in {label}, as it declares"))?.into_owned(), None))
}

/// The bytes of a file as UTF-8, if an encoding is stated and the file declares no other.
pub fn recoded(bytes: Vec<u8>, stated: Option<Stated>) -> Result<Vec<u8>, String> {
    let declared = declared_encoding(&bytes).and_then(|own| Encoding::for_label(own.as_bytes()));
    if stated.is_none() || declared.is_some_and(|own| own.output_encoding() != UTF_8) {
        return Ok(bytes);
    }
    decode_as(bytes, stated).map(|decoded| decoded.text.into_bytes())
}

fn declared_encoding(bytes: &[u8]) -> Option<&str> {
    let declaration = bytes.strip_prefix(b"<?xml")?.split(|&byte| byte == b'>').next()?;
    let (_, rest) = std::str::from_utf8(declaration).ok()?.split_once("encoding")?;
    rest.split(['"', '\'']).nth(1)
}

fn element(
    node: roxmltree::Node,
    file: &Rc<Path>,
    line_ends: &[usize],
    depth: usize,
) -> Result<Element, Remark> {
    let attributes = node.attributes().filter(|attribute| attribute.namespace().is_none());
    let mut own = Element {
        name: node.tag_name().name().into(),
        children: Vec::new(),
        attributes: attributes.map(|each| (each.name().into(), nfc(each.value()).into())).collect(),
        file: file.clone(),
        line: 1 + line_ends.partition_point(|&end| end < node.range().start),
    };
    if depth >= DEEPEST {
        return Err(
            own.remark(format!("elements nest more than {DEEPEST} deep, which is the limit"))
        );
    }
    for child in node.children().filter(roxmltree::Node::is_element) {
        own.children.push(element(child, file, line_ends, depth + 1)?);
    }
    Ok(own)
}
