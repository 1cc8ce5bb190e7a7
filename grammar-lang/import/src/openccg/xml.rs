//! An XML file as a tree of elements that know their lines.

use super::Remark;
use cgc_core::internal::text::nfc;
use cgc_text::encoding::{Stated, decode_as};
use encoding_rs::{Encoding, UTF_8};
use roxmltree::{Document, Error, ParsingOptions};
use std::cell::RefCell;
use std::path::Path;
use std::rc::Rc;

/// Keeps the recursion here and in every reader of the tree shallow.
const DEEPEST: usize = 100;
/// How many names with an undeclared prefix a file may have. Each costs a parse.
const PREFIXES: usize = 8;

const ENTITY: &str = "<!ENTITY";
/// The name of the instruction that stands for an included file.
const INCLUDE: &str = "cgc-include";

pub struct Element {
    pub name: String,
    pub children: Vec<Element>,
    attributes: Vec<(String, String)>,
    file: Rc<Path>,
    line: usize,
}

impl Element {
    pub fn attributes(&self) -> impl Iterator<Item = (&str, &str)> {
        self.attributes.iter().map(|(name, value)| (name.as_str(), value.as_str()))
    }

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

/// What [`parse`] needs for a document's entities.
pub trait Include {
    /// Fails if entities may not stand for so many more bytes.
    fn spend(&mut self, bytes: usize) -> Result<(), String>;

    /// The elements in the file at `url`, for which an entity in `parent` stands. The file may use
    /// the entities that `prologue` declares.
    fn elements(
        &mut self,
        url: &str,
        prologue: &str,
        parent: &Element,
        depth: usize,
    ) -> Result<Vec<Element>, Remark>;
}

/// The root of `text`, which is from the file at `path` and stands at this `depth`.
pub fn parse(
    path: &Path,
    mut text: String,
    depth: usize,
    include: &mut dyn Include,
) -> Result<Element, Remark> {
    let remark = |line, message| Remark { file: path.into(), line, message };
    include.spend(most_expansion(&text)).map_err(|cause| remark(None, cause))?;
    // An entity for a file becomes an instruction with its number, so that the file can be parsed
    // by itself and its elements know their own lines.
    let marks: Vec<String> =
        (0..text.matches(ENTITY).count()).map(|number| format!("<?{INCLUDE} {number}?>")).collect();
    let mut prefixes_dropped = 0;
    loop {
        let urls = RefCell::new(Vec::new());
        let resolve = |_: Option<&str>, url: &str| {
            let mut urls = urls.borrow_mut();
            urls.push(url.to_owned());
            Ok(marks.get(urls.len() - 1).map(String::as_str))
        };
        let options = ParsingOptions {
            allow_dtd: true,
            entity_resolver: Some(&resolve),
            ..Default::default()
        };
        let error = match Document::parse_with_options(&text, options) {
            Ok(document) => {
                let root = document.root_element();
                let mut builder = Builder {
                    file: path.into(),
                    line_ends: memchr::memchr_iter(b'\n', text.as_bytes()).collect(),
                    prologue: &text[..root.range().start],
                    urls: urls.take(),
                    include,
                };
                return builder.element(root, depth);
            }
            Err(error) => error,
        };
        // OpenCCG knows no namespaces, so it does not mind an `xsi:` that nothing declares.
        if let Error::UnknownNamespace(prefix, _) = &error
            && prefixes_dropped < PREFIXES
            && let Some(plain) = without_prefix(&text, prefix, error.pos().row)
        {
            text = plain;
            prefixes_dropped += 1;
            continue;
        }
        let is_at_end = matches!(error, Error::UnclosedRootNode | Error::UnexpectedEndOfStream);
        let line = if is_at_end { text.lines().count() } else { error.pos().row as usize };
        return Err(remark(Some(line), format!("malformed XML: {error}")));
    }
}

/// `text` with the first `prefix:` from this line on made part of the name after it.
fn without_prefix(text: &str, prefix: &str, line: u32) -> Option<String> {
    let start: usize = text.split_inclusive('\n').take(line as usize - 1).map(str::len).sum();
    let (before, after) = text[start..].split_once(&format!("{prefix}:"))?;
    Some([&text[..start], before, prefix, "_", after].concat())
}

/// A bound on the bytes that the entities which `text` spells out can stand for.
fn most_expansion(text: &str) -> usize {
    /// The parser follows so many references within one.
    const NESTED: usize = 256;
    let value = |(at, _): (usize, &str)| {
        let quoted = &text[at..][text[at..].find(['"', '\''])?..];
        quoted[1..].split(&quoted[..1]).next()
    };
    let references = |text: &str| {
        let built_in = ["#", "lt;", "gt;", "amp;", "apos;", "quot;"];
        text.split('&')
            .skip(1)
            .filter(|rest| !built_in.iter().any(|own| rest.starts_with(own)))
            .count()
    };
    let values: Vec<&str> = text.match_indices(ENTITY).filter_map(value).collect();
    let longest = values.iter().map(|value| value.len()).max().unwrap_or(0);
    let copies = if values.iter().any(|value| references(value) > 0) { NESTED } else { 1 };
    references(text).saturating_mul(longest).saturating_mul(copies)
}

/// The text of an included file as a document that starts with `prologue`. Its lines keep their numbers.
pub fn enclosed(prologue: &str, text: &str) -> String {
    // A declaration may stand only at the start of a document. Further on, it is any instruction.
    let text = text.strip_prefix("<?xml ").map_or(text.into(), |rest| format!("<?was {rest}"));
    format!("{}<included>{text}</included>", prologue.replace('\n', " "))
}

/// The text in the encoding that it declares, or else in the one that is `stated`, with a note if
/// that had to be guessed.
pub fn decoded(bytes: Vec<u8>, stated: Option<Stated>) -> Result<(String, Option<String>), String> {
    if let Some(label) = declared_encoding(&bytes) {
        let encoding = Encoding::for_label_no_replacement(label.as_bytes())
            .ok_or_else(|| format!("it declares the unknown encoding `{label}`"))?;
        // A declaration that reads as ASCII is not in UTF-16, whatever it says.
        if encoding.output_encoding() != UTF_8 {
            let text = encoding.decode_without_bom_handling_and_without_replacement(&bytes);
            let text = text.ok_or_else(|| format!("it is not in {label}, as it declares"))?;
            return Ok((text.into_owned(), None));
        }
    }
    decode_as(bytes, stated).map(|decoded| (decoded.text, decoded.note))
}

fn declared_encoding(bytes: &[u8]) -> Option<&str> {
    let declaration = bytes.strip_prefix(b"<?xml")?.split(|&byte| byte == b'>').next()?;
    let (_, rest) = std::str::from_utf8(declaration).ok()?.split_once("encoding")?;
    rest.split(['"', '\'']).nth(1)
}

/// Makes the elements of one file.
struct Builder<'a> {
    file: Rc<Path>,
    line_ends: Vec<usize>,
    /// What comes before the root, with the declarations of entities.
    prologue: &'a str,
    /// The file of each entity that names one.
    urls: Vec<String>,
    include: &'a mut dyn Include,
}

impl Builder<'_> {
    fn element(&mut self, node: roxmltree::Node, depth: usize) -> Result<Element, Remark> {
        let attributes = node.attributes().filter(|attribute| attribute.namespace().is_none());
        let mut own = Element {
            name: node.tag_name().name().into(),
            children: Vec::new(),
            attributes: attributes
                .map(|each| (each.name().into(), nfc(each.value()).into()))
                .collect(),
            file: self.file.clone(),
            line: 1 + self.line_ends.partition_point(|&end| end < node.range().start),
        };
        if depth >= DEEPEST {
            let limit = format!("elements nest more than {DEEPEST} deep, which is the limit");
            return Err(own.remark(limit));
        }
        for child in node.children() {
            if child.is_element() {
                own.children.push(self.element(child, depth + 1)?);
            } else if let Some(instruction) = child.pi().filter(|own| own.target == INCLUDE)
                && let Some(url) = instruction
                    .value
                    .and_then(|number| self.urls.get(number.parse::<usize>().ok()?))
            {
                let included = self.include.elements(url, self.prologue, &own, depth + 1)?;
                own.children.extend(included);
            }
        }
        Ok(own)
    }
}
