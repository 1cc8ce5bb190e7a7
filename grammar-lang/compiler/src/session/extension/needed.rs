//! Leaving out the declarations that some added source cannot need, so that it does not pay for them.
//!
//! A type or a paradigm is needed if the source names it, or a needed declaration does. Spelling
//! rules are needed if it inflects. Atoms, features and sets always are, as they have numbers.

use super::Declarations;
use cgc_core::internal::text::nfc;
use cgc_syntax::ast::Body;
use cgc_syntax::lexer::{Token, tokens};
use cgc_syntax::{Span, Tree};
use rustc_hash::FxHashSet;
use std::sync::Arc;

/// What the spelling rules go by. No declaration can have this name.
const SPELLING: &str = "@inflect";

struct Statement {
    /// `None` if it is always needed.
    name: Option<String>,
    text: String,
    mentions: Vec<String>,
}

/// The statements of each file of some [`Declarations`].
#[derive(Clone, Default)]
pub struct Index(Vec<Arc<[Statement]>>);

fn names_in(text: &str) -> Vec<String> {
    let names = tokens(text, Span::new(0, text.len())).filter_map(|(token, span)| match token {
        Token::Word => Some(nfc(span.of(text)).into()),
        Token::Inflect => Some(SPELLING.into()),
        _ => None,
    });
    names.collect()
}

impl Index {
    /// With the files that `declarations` have gained since this was made.
    pub fn grown(&self, declarations: &Declarations) -> Index {
        let mut grown = self.clone();
        for file in &declarations.files[self.0.len()..] {
            let tree = Tree::new(&**file);
            let statements = tree.statements.iter().map(|statement| {
                let name = match statement.body {
                    Body::Type(name, ..) | Body::Paradigm(name, _) => {
                        Some(nfc(name.of(file)).into())
                    }
                    Body::Spelling(..) => Some(SPELLING.into()),
                    _ => None,
                };
                let text = statement.span.of(file);
                Statement { name, text: text.into(), mentions: names_in(text) }
            });
            grown.0.push(statements.collect());
        }
        grown
    }

    pub fn needed_by(&self, added: &str) -> Declarations {
        let own = names_in(added);
        let mut wanted: FxHashSet<&str> = own.iter().map(String::as_str).collect();
        let is_needed = |statement: &Statement, wanted: &FxHashSet<&str>| {
            statement.name.as_deref().is_none_or(|name| wanted.contains(name))
        };
        // Declarations mostly name earlier ones, so going backwards takes few rounds.
        loop {
            let before = wanted.len();
            for statement in self.0.iter().flat_map(|file| file.iter()).rev() {
                if is_needed(statement, &wanted) {
                    wanted.extend(statement.mentions.iter().map(String::as_str));
                }
            }
            if wanted.len() == before {
                break;
            }
        }
        let mut files = Vec::new();
        for file in &self.0 {
            let needed = || file.iter().filter(|statement| is_needed(statement, &wanted));
            // Each file starts with its notation, which by itself declares nothing.
            if needed().nth(1).is_some() {
                files.push(needed().flat_map(|each| [&each.text, "\n"]).collect::<String>().into());
            }
        }
        Declarations { files }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_what_is_named_is_kept() {
        let files = [
            "notation lambek\ncalculus ab\n",
            "notation lambek\ntype a = s\ntype b = c/a\ntype c = s\ntype d = s\n",
            "notation lambek\nparadigm p = \"~\"\nspelling `x` => \"y\"\n",
        ];
        let index = Index::default().grown(&Declarations { files: files.map(Arc::from).to_vec() });
        let kept = |added| index.needed_by(added).files[1..].concat();
        assert_eq!(kept("w : s"), "");
        assert_eq!(kept("w : b"), files[1].replace("type d = s\n", ""));
        assert_eq!(kept("w : s @inflect(p)"), files[2]);
    }
}
