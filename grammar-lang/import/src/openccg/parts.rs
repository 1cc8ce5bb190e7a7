//! `grammar.xml`, the files that it names, and the testbed beside it.

use super::xml::Element;
use super::{Loader, Remark};
use std::path::Path;

const DEFAULT_TOKENIZER: &str = "opennlp.ccg.lexicon.DefaultTokenizer";

/// The root of each file.
pub struct Parts {
    pub grammar: Element,
    pub lexicon: Element,
    pub morphology: Element,
    pub rules: Element,
    pub types: Option<Element>,
    pub testbed: Option<Element>,
}

impl Parts {
    pub fn read(
        path: &Path,
        loader: &mut Loader,
        losses: &mut Vec<Remark>,
    ) -> Result<Parts, Remark> {
        let folder = path.parent().unwrap_or(Path::new(""));
        let grammar = loader.root(path, folder, losses)?.ok_or_else(|| Remark {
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
        let mut named = |part: &str| {
            let mention = grammar.child(part).ok_or_else(|| grammar.lacks(&format!("<{part}>")))?;
            let path = loader.locate(folder, mention.required("file")?);
            let missing = || mention.remark(format!("there is no file `{}`", path.display()));
            loader.root(&path, folder, losses)?.ok_or_else(missing)
        };
        let lexicon = named("lexicon")?;
        let morphology = named("morphology")?;
        let rules = named("rules")?;
        let types = grammar.child("types").map(|_| named("types")).transpose()?;
        let testbed =
            loader.root(&folder.join(testbed_name(path)), folder, losses).unwrap_or_else(|fault| {
                losses.push(fault.left_out());
                None
            });
        Ok(Parts { grammar, lexicon, morphology, rules, types, testbed })
    }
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
