//! Sentences with one category for each word, and no trees.
//!
//! Each is parsed with CCGbank's [usual rules](usual), and its cheapest derivation is taken for its
//! tree. So the grammar keeps just the rules that the categories need.

mod usual;

use super::conventions::written;
use super::tree::{Kind, Node, Trees, too_long};
use super::treebank::{Labels, wordless};
use super::written::excerpt;
use super::{Notes, Place, Progress};
use cgc_core::internal::category::Categories;
use cgc_core::internal::limits::SENTENCE_LENGTH;
use cgc_engine::internal::lattice::Lattice;
use cgc_engine::internal::{Derivation, Parser};
use cgc_text::encoding::numbered_lines;

const BUDGET: u64 = 5_000_000;

#[derive(Clone, Copy)]
struct Token<'a> {
    word: &'a str,
    tag: &'a str,
    category: &'a str,
}

/// C&C's longest form: word, lemma, part of speech, chunk, named entity and category.
const LONG_FORM: usize = 6;

/// `word|POS|category`, `word|category` or the long form. The word may hold bars of its own.
fn token(text: &str, is_long: bool) -> Result<Token<'_>, String> {
    if is_long
        && let [category, _, _, tag, _, word] = text.rsplitn(LONG_FORM, '|').collect::<Vec<_>>()[..]
        && !word.is_empty()
    {
        return Ok(Token { word, tag, category });
    }
    let split =
        text.rsplit_once('|').filter(|(rest, category)| !rest.is_empty() && !category.is_empty());
    let (rest, category) =
        split.ok_or_else(|| format!("{} is not `word|POS|category`", excerpt(text)))?;
    let (word, tag) =
        rest.rsplit_once('|').filter(|(word, _)| !word.is_empty()).unwrap_or((rest, ""));
    Ok(Token { word, tag, category })
}

/// The tokens of a line. A wide or no-break space may stand between two, or inside a word such as `10 000`.
fn token_texts(line: &str) -> impl Iterator<Item = &str> + Clone {
    line.split_ascii_whitespace().flat_map(|text| {
        let is_several = text.split_whitespace().all(|part| part.contains('|'));
        text.split(move |c: char| is_several && c.is_whitespace()).filter(|part| !part.is_empty())
    })
}

pub fn is_all_tokens(line: &str) -> bool {
    token_texts(line).all(|text| text.contains('|'))
}

/// `#` and `#MeToo` are words, so a line that is all tokens is no comment.
fn is_comment(line: &str) -> bool {
    line.starts_with('#') && !line.starts_with("#|") && !is_all_tokens(line)
}

/// The sentences of all files, which are parsed together so that they have the same rules.
#[derive(Default)]
pub struct Sentences<'a> {
    comments: Vec<&'a str>,
    labels: Labels,
    sentences: Vec<(Place, Vec<Token<'a>>)>,
}

impl<'a> Sentences<'a> {
    pub fn read(&mut self, text: &'a str, notes: &mut Notes) {
        for (number, line) in numbered_lines(text).map(|(number, line)| (number, line.trim())) {
            let is_name = line.starts_with("ID=") && !line.contains('|');
            if line.is_empty() || is_name || is_comment(line) {
                self.comments.extend(line.strip_prefix('#'));
                continue;
            }
            // C&C's parser starts such a line with a mark.
            let words = token_texts(line.strip_prefix("<c> ").unwrap_or(line));
            let is_long = words.clone().all(|word| word.split('|').count() >= LONG_FORM);
            let read = |text| {
                token(text, is_long)
                    .and_then(|token| self.labels.add(token.category).map(|()| token))
            };
            match words.map(read).collect::<Result<Vec<Token>, String>>() {
                Ok(tokens) if tokens.len() > SENTENCE_LENGTH => notes.left_out(number, &too_long()),
                Ok(tokens) => self.sentences.push((notes.place(number), tokens)),
                Err(cause) => notes.left_out(number, &cause),
            }
        }
    }

    pub fn parse(self, progress: Progress) -> Trees<'a> {
        let Sentences { comments, mut labels, sentences } = self;
        let mut trees = Trees { comments, derivations: Vec::new() };
        // A noun needs the rule that makes it a noun phrase, even if no word is one.
        if !sentences.is_empty() && labels.add("NP").is_ok() {
            let mut cats = Categories::default();
            let (signature, labels) = labels.interned(&mut cats);
            let grammars = [false, true].map(|is_lenient| {
                let mut cats = cats.clone();
                let settings = usual::settings(&signature, &mut cats, is_lenient);
                wordless(&signature, cats, settings)
            });
            let mut parsers = grammars
                .each_ref()
                .map(|grammar| Parser::new(grammar).with_budget(BUDGET).with_best(1));
            for (done, (place, tokens)) in sentences.iter().enumerate() {
                progress("parsing", done, sentences.len());
                let mut nodes = Vec::new();
                for (parser, grammar) in parsers.iter_mut().zip(&grammars) {
                    let columns = tokens
                        .iter()
                        .map(|token| (token.word, vec![labels[token.category].cat.into()]));
                    let lattice = Lattice::of_columns(columns);
                    let mut parse =
                        parser.parse_tagged(lattice, &grammar.settings.starts, &grammar.cats);
                    if let Some(derivation) = parse.derivations(1, false).pop() {
                        let label = |step: &Derivation| {
                            Some(written(step.cat?, &signature, parse.cats())?.print())
                        };
                        add_nodes(&derivation, "", &label, &mut tokens.iter(), &mut nodes);
                        break;
                    }
                }
                if nodes.is_empty() {
                    add_chain(tokens, &mut nodes);
                }
                trees.derivations.push((*place, nodes));
            }
        }
        trees
    }
}

fn leaf<'a>(token: &Token<'a>) -> Node<'a> {
    Node { category: token.category.into(), kind: Kind::Word(token.word.into(), token.tag) }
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
/// `label` gives a step's category, unless that has a variable, as a conjunction's does.
fn add_nodes<'a>(
    step: &Derivation,
    parent: &str,
    label: &dyn Fn(&Derivation) -> Option<String>,
    tokens: &mut std::slice::Iter<Token<'a>>,
    nodes: &mut Vec<Node<'a>>,
) {
    let own = label(step);
    let is_open = own.is_none();
    let category = own.unwrap_or_else(|| format!("{parent}[conj]"));
    let is_connective = |step| {
        label(step).is_some_and(|own| usual::CONNECTIVES.iter().any(|(name, _)| *name == own))
    };
    for child in &step.children {
        add_nodes(child, &category, label, tokens, nodes);
    }
    let kind = match &step.children[..] {
        [] => return nodes.extend(tokens.next().map(leaf)),
        // A treebank has no step for what a conjunction or a comma turns into.
        [only] if is_open || is_connective(only) => return,
        [_] => Kind::Unary,
        _ => Kind::Binary,
    };
    nodes.push(Node { category: category.into(), kind });
}
