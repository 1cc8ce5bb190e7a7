//! `grammar.xml`, the files that it names, and the testbed beside it.

use super::xml::{self, Element};
use super::{Reader, Remark};
use std::path::Path;

const DEFAULT_TOKENIZER: &str = "opennlp.ccg.lexicon.DefaultTokenizer";

/// The root of each file.
pub struct Files {
    pub grammar: Element,
    pub lexicon: Element,
    pub morphology: Element,
    pub rules: Element,
    pub types: Option<Element>,
    pub testbed: Option<Element>,
}

impl Files {
    pub fn read(path: &Path, read: &mut Reader, losses: &mut Vec<Remark>) -> Result<Files, Remark> {
        let grammar = root(path, read, losses)?.ok_or_else(|| Remark {
            file: path.into(),
            line: None,
            message: "there is no such file".into(),
        })?;
        if grammar.child("lexicon").is_none() {
            return Err(grammar.remark(format!(
                "`<{}>` names no lexicon; import the file that does, usually `grammar.xml`",
                grammar.name
            )));
        }
        losses.extend(settings_left_out(&grammar));
        let folder = path.parent().unwrap_or(Path::new(""));
        let mut named = |part: &str| {
            let mention = grammar.child(part).ok_or_else(|| grammar.lacks(&format!("<{part}>")))?;
            let path = folder.join(mention.required("file")?);
            let missing = || mention.remark(format!("there is no file `{}`", path.display()));
            root(&path, read, losses)?.ok_or_else(missing)
        };
        let lexicon = named("lexicon")?;
        let morphology = named("morphology")?;
        let rules = named("rules")?;
        let types = grammar.child("types").map(|_| named("types")).transpose()?;
        let testbed =
            root(&folder.join(testbed_name(path)), read, losses).unwrap_or_else(|fault| {
                losses.push(fault.left_out());
                None
            });
        Ok(Files { grammar, lexicon, morphology, rules, types, testbed })
    }
}

fn root(
    path: &Path,
    read: &mut Reader,
    losses: &mut Vec<Remark>,
) -> Result<Option<Element>, Remark> {
    let bytes = read(path).map_err(|message| Remark { file: path.into(), line: None, message })?;
    bytes.map(|bytes| xml::parse(path, bytes, losses)).transpose()
}

/// `ccg2xml` can put one prefix before the names of all its files.
fn testbed_name(grammar: &Path) -> String {
    let prefix = grammar.file_name().and_then(|name| name.to_str()?.strip_suffix("grammar.xml"));
    format!("{}testbed.xml", prefix.unwrap_or_default())
}

fn settings_left_out(grammar: &Element) -> impl Iterator<Item = Remark> {
    let tokenizer = grammar.child("tokenizer").and_then(|tokenizer| {
        let class = tokenizer.attribute("classname").filter(|&class| class != DEFAULT_TOKENIZER)?;
        Some(tokenizer.left_out(format!("the tokenizer `{class}`; the default one is assumed")))
    });
    let combinations = grammar.child("rules").and_then(|rules| {
        let file = rules.attribute("combosfile")?;
        Some(rules.left_out(format!("`{file}`; the rules apply to all categories")))
    });
    tokenizer.into_iter().chain(combinations)
}
