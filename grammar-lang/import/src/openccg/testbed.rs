//! The sentences of `testbed.xml`.

use super::Remark;
use super::forms::Form;
use super::tokens::Token;
use super::xml::Element;

pub struct Test {
    pub sentence: String,
    pub is_grammatical: bool,
    /// The grammar is known to get it wrong.
    pub is_known_failure: bool,
    /// Empty if the test has none, or one with alternatives.
    pub form: Form,
}

pub fn read(root: &Element, losses: &mut Vec<Remark>) -> Vec<Test> {
    let sound = |item| test(item).map_err(|fault| losses.push(fault.left_out())).ok();
    root.all("item").filter_map(sound).collect()
}

fn test(item: &Element) -> Result<Test, Remark> {
    let tokens: Vec<Token> = item.required("string")?.split_whitespace().map(Token::read).collect();
    if tokens.is_empty() || !tokens.iter().all(Token::can_be_typed) {
        return Err(item.remark("this is not a sentence of words"));
    }
    let parses = item.required("numOfParses")?.trim().parse::<u64>();
    let mut form = Form::default();
    let has_choice =
        |lf: &&Element| lf.descendants().any(|each| ["one-of", "opt", "op"].contains(&&*each.name));
    if let Some(lf) = item.child("lf").filter(|lf| !has_choice(lf)) {
        form.add(lf, None);
    }
    Ok(Test {
        form,
        sentence: tokens.iter().map(Token::text).collect::<Vec<_>>().join(" "),
        is_grammatical: parses.map_err(|_| item.remark("`numOfParses` must be a number"))? > 0,
        is_known_failure: item.is_true("known"),
    })
}
