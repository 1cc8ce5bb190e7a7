//! A grammar as a lexicon for `nltk.ccg.lexicon.fromstring`.

use super::sorted_lexicon;
use cgc_core::internal::category::{Atom, Cat, FeatureId, Node, Value, ValueId, has};
use cgc_core::internal::grammar::Entry;
use cgc_core::internal::meaning::{Dialect, Form, Term, normalise, parse};
use cgc_core::internal::unify::Matching;
use cgc_core::internal::{Calculus, Grammar};
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::{BTreeMap, BTreeSet};

/// The most lines that the feature variables of one entry may be spelled out into.
const MOST_INSTANCES: usize = 256;

pub struct Exported {
    pub text: String,
    /// What NLTK's format cannot say. The text repeats these as comments.
    pub notes: Vec<String>,
}

pub fn nltk(grammar: &Grammar) -> Exported {
    let lexicon = sorted_lexicon(grammar);
    let mut notes = settings_notes(grammar);
    let is_weighted = lexicon.values().flatten().any(|entry| entry.weight != Default::default());
    if is_weighted || grammar.settings.has_weights() {
        notes.push("left out the weights: NLTK has none".into());
    }
    for class in grammar.lexicon.open_classes() {
        let pattern = class.pattern.source();
        notes.push(format!("left out the open class `{pattern}`: NLTK has no patterns"));
    }
    let speller = Speller::new(
        grammar,
        lexicon.values().flatten().map(|entry| entry.cat).collect(),
        &mut notes,
    );
    let has_meanings = lexicon.values().flatten().any(|entry| entry.meaning.is_some());
    let mut spelled: FxHashMap<Cat, Result<Vec<String>, &str>> = FxHashMap::default();
    let mut entries = String::new();
    for (word, alternatives) in &lexicon {
        let name = word.replace(' ', "_");
        if name.contains('#')
            || name.starts_with(":-")
            || name.ends_with(['-', '='])
            || ["->", "=>", "::"].iter().any(|arrow| name.contains(arrow))
        {
            notes.push(format!("left out `{word}`: NLTK cannot read this word"));
            continue;
        } else if name != *word {
            notes.push(format!("`{word}` is written `{name}`: NLTK's words have no spaces"));
        }
        for entry in alternatives {
            if grammar.cats.clauses(entry.cat).next().is_some() {
                notes.push(format!(
                    "`{word}` joins any two categories: NLTK cannot say which, or change their \
                     features"
                ));
            }
            if grammar.cats.has(entry.cat, has::MODAL)
                && !grammar.cats.has(entry.cat, has::FREE_ORDER)
            {
                notes.push(format!(
                    "the slashes of `{word}` have NLTK's nearest marks for their modes"
                ));
            }
            match spelled.entry(entry.cat).or_insert_with(|| speller.instances(entry.cat)) {
                Ok(instances) => {
                    let meaning = if has_meanings {
                        let is_coordinator = grammar.cats.is_coordinator(entry.cat);
                        format!(" {{{}}}", meaning(word, entry, is_coordinator, &mut notes))
                    } else {
                        String::new()
                    };
                    entries.extend(
                        instances.iter().map(|category| format!("{name} => {category}{meaning}\n")),
                    );
                }
                Err(cause) => {
                    notes.push(format!("left out `{word} : {}`: {cause}", grammar.print(entry.cat)))
                }
            }
        }
    }
    let mut primitives = speller.atoms;
    if let Some(start) = start_atom(grammar) {
        primitives[..=usize::from(start)].rotate_right(1);
    }
    let comments: String = notes.iter().map(|note| format!("# {note}\n")).collect();
    Exported { text: format!("{comments}:- {}\n\n{entries}", primitives.join(", ")), notes }
}

fn start_atom(grammar: &Grammar) -> Option<Atom> {
    grammar.cats.as_atom(grammar.cats.target(*grammar.settings.starts.first()?))
}

fn settings_notes(grammar: &Grammar) -> Vec<String> {
    let settings = &grammar.settings;
    let is_plain =
        |&cat: &Cat| grammar.cats.as_atom(cat).is_some() && grammar.cats.shape(cat) == cat;
    let losses = [
        (
            !matches!(settings.calculus, Calculus::Ab | Calculus::Ccg),
            "NLTK has no such calculus and will use CCG's rules",
        ),
        (settings.unspaced, "left out `spacing optional`: NLTK takes a list of words"),
        (settings.sequences, "left out `coordination sequences`: NLTK joins only constituents"),
        (!settings.ccg.changes.is_empty(), "left out the unary rules: NLTK has none"),
        (!settings.ccg.modal.is_empty(), "left out the restrictions on rules: NLTK has none"),
        (!settings.ccg.absorbed.is_empty(), "left out `absorb`: NLTK does not skip punctuation"),
        (
            settings.starts.len() > 1 || !settings.starts.iter().all(is_plain),
            "NLTK's only sentence category is the first primitive, without features",
        ),
        (
            settings.matching == Matching::Unification && !grammar.signature.features.is_empty(),
            "NLTK matches features by inclusion, so it may reject sentences that rely on a feature left out",
        ),
    ];
    losses.into_iter().filter(|(applies, _)| *applies).map(|(_, note)| note.into()).collect()
}

/// With semantics on, NLTK wants a term on every line, so an entry without one means its word.
fn meaning(word: &str, entry: &Entry, is_coordinator: bool, notes: &mut Vec<String>) -> String {
    let parsed = entry.meaning.as_ref().and_then(|text| parse(text, Dialect::Cgc).ok());
    let term = parsed
        .and_then(|parsed| if is_coordinator { swapped(parsed.term) } else { Some(parsed.term) });
    // With a lambda beyond those for its two conjuncts, the term passes arguments on itself.
    if is_coordinator && term.as_ref().is_some_and(|term| term.lambdas() <= 2) {
        notes.push(format!(
            "the meaning of `{word}` holds only between atoms: NLTK passes on no arguments of the conjuncts"
        ));
    }
    let text = term.and_then(|term| without_operator_names(word, &term, notes).for_nltk());
    text.unwrap_or_else(|| {
        if entry.meaning.is_some() || is_coordinator {
            notes.push(format!("left out the meaning of `{word}`: NLTK's logic cannot express it"));
        }
        let constant: String =
            word.chars().map(|c| if c.is_alphanumeric() { c } else { '_' }).collect();
        // NLTK takes a lone letter for a variable, and words such as `and` for operators.
        let is_constant = constant.trim_end_matches(|c: char| c.is_ascii_digit()).len() > 1
            && !OPERATORS.contains(&word);
        if is_constant { constant } else { format!("_{constant}") }
    })
}

/// `term` with `_all` for the constant `all`, and likewise for NLTK's other operators.
fn without_operator_names(word: &str, term: &Term, notes: &mut Vec<String>) -> Term {
    let mut names = BTreeSet::new();
    let respelled = term.rewrite(&mut |part| match part.form() {
        Form::Const(name) if OPERATORS.contains(&&**name) => {
            names.insert(name.to_string());
            Some(Term::constant(&format!("_{name}")))
        }
        _ => None,
    });
    notes.extend(names.iter().map(|name| {
        format!("the constant `{name}` of `{word}` is written `_{name}`: to NLTK it is an operator")
    }));
    respelled
}

/// A coordinator's term takes the left conjunct first, and that of NLTK's conjunction the right.
fn swapped(term: Term) -> Option<Term> {
    let left = 0;
    let right = 1;
    let joined = term.app(Term::var(left)).app(Term::var(right));
    normalise(&Term::lam(right, Term::lam(left, joined))).ok()
}

const OPERATORS: [&str; 11] =
    ["and", "or", "not", "implies", "iff", "some", "exists", "exist", "all", "forall", "iota"];

/// `names` in the ASCII letters that NLTK allows, all different.
fn lettered<'a>(names: impl Iterator<Item = &'a String>, notes: &mut Vec<String>) -> Vec<String> {
    let mut taken = FxHashSet::from_iter(["var".to_string()]);
    let mut rename = |name: &String| {
        let digit = |c: char| c.to_digit(10).map(|digit| char::from(b'a' + digit as u8));
        let mut letters: String = name
            .chars()
            .filter_map(|c| c.is_ascii_alphabetic().then_some(c).or(digit(c)))
            .collect();
        while letters.is_empty() || !taken.insert(letters.clone()) {
            letters.push('x');
        }
        if letters != *name {
            notes.push(format!(
                "`{name}` is written `{letters}`: NLTK's names are distinct and of ASCII letters"
            ));
        }
        letters
    };
    names.map(&mut rename).collect()
}

struct Speller<'a> {
    grammar: &'a Grammar,
    atoms: Vec<String>,
    /// By feature, then by value.
    values: Vec<Vec<String>>,
    /// The features that each atom is ever given.
    features: FxHashMap<Atom, BTreeSet<FeatureId>>,
    /// Whether some entry takes a sentence with a certain value.
    asks_of_sentences: bool,
}

/// One of the lines that an entry is spelled out into.
struct Instance {
    /// The value of each variable. One that has none is left out, as its feature would be.
    values: BTreeMap<u32, ValueId>,
    /// Whether a sentence that leaves a feature out is given all its values, as other results are.
    /// It can then be taken by what asks for one, but to NLTK it is no longer a sentence.
    opens_sentence: bool,
}

/// The values on the sentences that `cat` takes.
fn asked_of_sentences(grammar: &Grammar, cat: Cat) -> impl Iterator<Item = Value> {
    let cats = &grammar.cats;
    let taken = cats.spine(cat).map(|f| cats.target(f.arg));
    let sentences = taken.filter(|&target| cats.as_atom(target) == start_atom(grammar));
    sentences.flat_map(|target| cats.features_of(target)).map(|&(_, value)| value)
}

impl<'a> Speller<'a> {
    fn new(grammar: &'a Grammar, used: FxHashSet<Cat>, notes: &mut Vec<String>) -> Speller<'a> {
        let signature = &grammar.signature;
        let cats = &grammar.cats;
        let mut tags =
            lettered(signature.features.iter().flat_map(|feature| &feature.values), notes)
                .into_iter();
        let values = signature
            .features
            .iter()
            .map(|f| tags.by_ref().take(f.values.len()).collect())
            .collect();
        let mut features: FxHashMap<Atom, BTreeSet<FeatureId>> = FxHashMap::default();
        let mut asked = used.iter().flat_map(|&cat| asked_of_sentences(grammar, cat));
        let asks_of_sentences = asked.any(|value| cats.allowed(value).is_some());
        for &cat in &used {
            cats.walk(cat, &mut |part| {
                if let Node::Atom(atom, list) = cats.node(part) {
                    features.entry(atom).or_default().extend(
                        cats.features(list)
                            .iter()
                            .filter(|(_, value)| !matches!(value, Value::Tagged(_)))
                            .map(|(feature, _)| feature),
                    );
                }
            });
        }
        let atoms = lettered(signature.atoms.iter(), notes);
        Speller { grammar, atoms, values, features, asks_of_sentences }
    }

    /// `cat` once for each choice of values for its feature variables, which NLTK lacks.
    fn instances(&self, cat: Cat) -> Result<Vec<String>, &'static str> {
        let cats = &self.grammar.cats;
        let mut variables = BTreeSet::new();
        let mut choices = BTreeMap::new();
        let mut has_product = false;
        cats.walk(cat, &mut |part| match cats.node(part) {
            Node::Var(variable) => variables.extend([variable]),
            Node::Product(..) | Node::Marked(..) => has_product = true,
            Node::Atom(atom, list) => {
                // A tag has every feature, even those that this atom never has.
                let is_written = |(feature, _): &&(FeatureId, Value)| {
                    self.features.get(&atom).is_some_and(|own| own.contains(feature))
                };
                for &(feature, value) in cats.features(list).iter().filter(is_written) {
                    let all = || self.grammar.signature.value_ids(feature).collect();
                    let values: Vec<ValueId> =
                        cats.allowed(value).map_or_else(all, |set| set.values().to_vec());
                    let values = Vec::from_iter(values.into_iter().map(Some));
                    choices.extend(value.variable().map(|variable| (variable, values)));
                }
            }
            _ => {}
        });
        if has_product {
            return Err("NLTK has no product");
        } else if cats.has(cat, has::FREE_ORDER) {
            return Err("NLTK has no `$`, sets of arguments or undirected slashes");
        } else if variables.len() > 1 {
            return Err("NLTK has one variable in a category");
        }
        let unifies = self.grammar.settings.matching == Matching::Unification;
        // A variable must also pass on that a sentence has no value.
        for value in asked_of_sentences(self.grammar, cat) {
            if unifies
                && cats.allowed(value).is_none()
                && let Some(values) =
                    value.variable().and_then(|variable| choices.get_mut(&variable))
                && !values.contains(&None)
            {
                values.push(None);
            }
        }
        let count =
            choices.values().fold(1_usize, |count, values| count.saturating_mul(values.len()));
        if count > MOST_INSTANCES {
            return Err(
                "NLTK has no feature variables, and these have too many values to spell out",
            );
        }
        let mut lines = Vec::new();
        for mut number in 0..count {
            let mut instance = Instance { values: BTreeMap::new(), opens_sentence: false };
            for (&variable, values) in &choices {
                instance
                    .values
                    .extend(values[number % values.len()].map(|value| (variable, value)));
                number /= values.len();
            }
            lines.push(self.spell(cat, &instance, true));
            if self.asks_of_sentences {
                instance.opens_sentence = true;
                lines.push(self.spell(cat, &instance, true));
            }
        }
        lines.dedup();
        Ok(lines)
    }

    fn spell(&self, cat: Cat, instance: &Instance, is_result: bool) -> String {
        let cats = &self.grammar.cats;
        match cats.node(cat) {
            Node::Fun(f) => {
                let nested = |part: Cat, is_result| match self.spell(part, instance, is_result) {
                    text if cats.functor(part).is_some() => format!("({text})"),
                    text => text,
                };
                // NLTK can forbid crossing, or all composition. Other modes have no mark there.
                let modality = f.mode.modality();
                let marks: String = match (modality.allows(false), modality.allows(true)) {
                    (false, false) => ".,".into(),
                    (true, false) if f.mode.composes() => ".".into(),
                    _ => f.mode.marks().collect(),
                };
                let slash = f.side.slash();
                format!("{}{slash}{marks}{}", nested(f.result, is_result), nested(f.arg, false))
            }
            Node::Atom(atom, list) => {
                // A result that leaves a feature out suits every value. To NLTK, it must list them all.
                let unifies = self.grammar.settings.matching == Matching::Unification;
                let is_sentence = start_atom(self.grammar) == Some(atom);
                let is_open = unifies && is_result && (!is_sentence || instance.opens_sentence);
                let mut tags: Vec<&str> = Vec::new();
                for &feature in self.features.get(&atom).into_iter().flatten() {
                    let values = &self.values[usize::from(feature)];
                    let stated = cats.features(list).iter().find(|(own, _)| *own == feature);
                    let value = stated.and_then(|&(_, value)| match value {
                        Value::Is(value) => Some(value),
                        _ => instance.values.get(&value.variable()?).copied(),
                    });
                    match value {
                        Some(value) => tags.push(&values[value.index()]),
                        None if is_open => tags.extend(values.iter().map(String::as_str)),
                        None => {}
                    }
                }
                let name = &self.atoms[usize::from(atom)];
                if tags.is_empty() { name.clone() } else { format!("{name}[{}]", tags.join(",")) }
            }
            Node::Coordinator(_) => "(var\\.,var)/.,var".into(),
            _ => "var".into(),
        }
    }
}
