//! Sentences with one category for each word, and no trees.
//!
//! Each is parsed with CCGbank's [usual rules](usual), and its cheapest derivation is taken for its
//! tree. So the grammar keeps just the rules that the categories need.

mod usual;

use super::Notes;
use super::auto::{Kind, Node};
use super::treebank::{Labels, Trees, wordless};
use super::written::excerpt;
use crate::encoding::numbered_lines;
use crate::picture::without_variables;
use cgc_core::category::Categories;
use cgc_core::limits::SENTENCE_LENGTH;
use cgc_engine::lattice::Lattice;
use cgc_engine::{Derivation, Parser};

const BUDGET: u64 = 5_000_000;

#[derive(Clone, Copy)]
struct Token<'a> {
    word: &'a str,
    tag: &'a str,
    category: &'a str,
}

/// `word|POS|category` or `word|category`. The word may hold bars of its own.
fn token(text: &str) -> Result<Token<'_>, String> {
    let split =
        text.rsplit_once('|').filter(|(rest, category)| !rest.is_empty() && !category.is_empty());
    let (rest, category) =
        split.ok_or_else(|| format!("{} is not `word|POS|category`", excerpt(text)))?;
    let (word, tag) =
        rest.rsplit_once('|').filter(|(word, _)| !word.is_empty()).unwrap_or((rest, ""));
    Ok(Token { word, tag, category })
}

pub fn read<'a>(text: &'a str, notes: &mut Notes) -> Trees<'a> {
    let (mut trees, mut labels, mut sentences) = (Trees::default(), Labels::default(), Vec::new());
    for (number, line) in numbered_lines(text).map(|(number, line)| (number, line.trim())) {
        if line.is_empty() || (line.starts_with('#') && !line.starts_with("#|")) {
            trees.comments.extend(line.strip_prefix('#'));
            continue;
        }
        let read = |text| token(text).and_then(|token| labels.add(token.category).map(|()| token));
        match line.split_whitespace().map(read).collect::<Result<Vec<Token>, String>>() {
            Ok(tokens) if tokens.len() > SENTENCE_LENGTH => {
                notes.left_out(
                    number,
                    &format!("it has more than {SENTENCE_LENGTH} words, which is the limit"),
                );
            }
            Ok(tokens) => sentences.push((number, tokens)),
            Err(cause) => notes.left_out(number, &cause),
        }
    }
    // A noun needs the rule that makes it a noun phrase, even if no word is one.
    if !sentences.is_empty() && labels.add("NP").is_ok() {
        let mut cats = Categories::default();
        let (signature, labels) = labels.interned(&mut cats);
        let [plain, lenient] = [false, true].map(|is_lenient| {
            let mut cats = cats.clone();
            let settings = usual::settings(&signature, &mut cats, is_lenient);
            wordless(&signature, cats, settings)
        });
        let mut parsers =
            [&plain, &lenient].map(|grammar| Parser::new(grammar).with_budget(BUDGET).with_best(1));
        for (number, tokens) in sentences {
            let derivation = parsers.iter_mut().find_map(|parser| {
                let columns = tokens
                    .iter()
                    .map(|token| (token.word, vec![labels[token.category].cat.into()]));
                let goals = parser.grammar().settings.starts.clone();
                let cats = &if goals == plain.settings.starts { &plain } else { &lenient }.cats;
                parser
                    .parse_tagged(Lattice::of_columns(columns), &goals, cats)
                    .derivations(1, false)
                    .pop()
            });
            let mut nodes = Vec::new();
            match derivation {
                Some(derivation) => add_nodes(&derivation, "", &mut tokens.iter(), &mut nodes),
                None => add_chain(&tokens, &mut nodes),
            }
            trees.derivations.push((number, nodes));
        }
    }
    trees
}

fn leaf<'a>(token: &Token<'a>) -> Node<'a> {
    Node { category: token.category.into(), kind: Kind::Word(token.word, token.tag) }
}

/// The tree of a sentence that no rule helps with: each word hangs on those before it.
fn add_chain<'a>(tokens: &[Token<'a>], nodes: &mut Vec<Node<'a>>) {
    nodes.push(leaf(&tokens[0]));
    for token in &tokens[1..] {
        nodes.extend([
            leaf(token),
            Node { category: tokens[0].category.into(), kind: Kind::Binary },
        ]);
    }
}

/// Adds `step` as a treebank has it. `parent` is the category of the step that takes it.
fn add_nodes<'a>(
    step: &Derivation,
    parent: &str,
    tokens: &mut std::slice::Iter<Token<'a>>,
    nodes: &mut Vec<Node<'a>>,
) {
    // The usual rules mark some slashes to keep them out of composition.
    let mut category = without_variables(&step.category).replace("/,", "/").replace("\\,", "\\");
    let is_open = category.contains('?');
    if is_open {
        category = format!("{parent}[conj]");
    }
    step.children.iter().for_each(|child| add_nodes(child, &category, tokens, nodes));
    let kind = match &step.children[..] {
        [] => return nodes.extend(tokens.next().map(leaf)),
        // A treebank has no step for what a conjunction or a comma turns into.
        [only] if is_open || usual::CONNECTIVES.contains(&only.category.as_str()) => return,
        [_] => Kind::Unary,
        _ => Kind::Binary,
    };
    nodes.push(Node { category: category.into(), kind });
}
