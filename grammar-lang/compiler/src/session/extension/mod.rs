//! Adding entries to a grammar that is compiled already.
//!
//! New entries rest on the grammar's declarations, and on none of its other entries. So they are
//! compiled beside a copy of the [`Declarations`] alone, their categories are taken into the
//! grammar's table, and the words go into [`layers`] over the old lexicon, which stays shared.

mod declarations;
mod layers;
mod needed;

pub use declarations::Declarations;

use crate::analysis::Analysis;
use crate::analysis::sequent;
use crate::checks::multimodal::needs_ccg;
use crate::report::code::Code;
use crate::report::diagnostic::{Diagnostic, Place};
use cgc_core::internal::category::{Cat, has};
use cgc_core::internal::grammar::Entry;
use cgc_core::internal::meaning::{self, Dialect, Template};
use cgc_core::internal::pattern::OpenClass;
use cgc_core::internal::settings::TypeChange;
use cgc_core::internal::text::{nfc, normal_word};
use cgc_core::internal::weight::Weight;
use cgc_core::internal::{Calculus, Grammar};
use cgc_syntax::ast::Body;
use cgc_syntax::parse_category;
use layers::{Layered, Words};
use needed::Index;
use rustc_hash::FxHashMap;
use std::sync::{Arc, OnceLock};

/// An entry whose word is data: no character in it is syntax.
pub struct NewEntry {
    pub word: String,
    pub category: String,
    pub term: Option<String>,
    pub weight: f64,
}

/// A grammar with what it takes to add to it.
pub struct Extensible {
    pub grammar: Grammar,
    lexicon: Layered,
    declared: Arc<Declared>,
}

struct Declared {
    source: Declarations,
    analysis: OnceLock<Analysis>,
    index: OnceLock<Index>,
}

impl Declared {
    fn new(source: Declarations) -> Arc<Declared> {
        Arc::new(Declared { source, analysis: OnceLock::new(), index: OnceLock::new() })
    }

    fn index(&self) -> &Index {
        self.index.get_or_init(|| Index::default().grown(&self.source))
    }

    fn analysis(&self) -> &Analysis {
        self.analysis.get_or_init(|| self.source.analyse_with(""))
    }
}

impl Extensible {
    pub fn new(grammar: Grammar, declarations: Declarations) -> Extensible {
        let lexicon = Layered::over(grammar.lexicon.clone());
        Extensible { grammar, lexicon, declared: Declared::new(declarations) }
    }

    pub fn declarations(&self) -> &Declarations {
        &self.declared.source
    }

    /// The grammar with `goal`, which may name its types, in place of its start categories.
    pub fn towards(&self, goal: &str) -> Result<Grammar, String> {
        let mut grammar = self.grammar.clone();
        let cat = sequent::category(&mut grammar, Some(self.declared.analysis()), goal)?;
        grammar.settings.starts = vec![cat];
        Ok(grammar)
    }

    /// With the entries and declarations of `text`. On failure, the analysis has the errors.
    pub fn with_source(&self, text: &str) -> Result<Extensible, Box<Analysis>> {
        let mut added = self.declared.index().needed_by(text).analyse_with(text);
        if added.has_errors() {
            // For a misspelt name, any declaration may be the one to suggest.
            added = self.declarations().analyse_with(text);
        }
        let refusals = refusals(&added);
        added.diagnostics.extend(refusals);
        if added.has_errors() {
            return Err(Box::new(added));
        }
        let own = &added.grammar;
        // New atoms are declared last, so the old ones keep their numbers.
        debug_assert!(own.signature.atoms.starts_with(&self.grammar.signature.atoms));
        let mut grammar = Grammar { signature: own.signature.clone(), ..self.grammar.clone() };
        let mut adopted = |entry: &Entry| Entry {
            cat: grammar.cats.adopt(&own.cats, entry.cat),
            ..entry.clone()
        };
        let mut words = Words::new();
        own.lexicon.for_each(&mut |word, entries| {
            words.entry(word.into()).or_default().extend(entries.iter().map(&mut adopted));
        });
        let class = |class: &OpenClass| OpenClass {
            pattern: class.pattern.clone(),
            entries: class.entries.iter().map(&mut adopted).collect(),
        };
        let classes = own.lexicon.open_classes().iter().map(class).collect();
        let declared = match self.declarations().grown_by(&added) {
            Some(source) => {
                let index = self.declared.index().grown(&source).into();
                Arc::new(Declared { source, index, analysis: OnceLock::new() })
            }
            None => self.declared.clone(),
        };
        Ok(Extensible { declared, ..self.layered(grammar, words, classes) })
    }

    pub fn with_entries(&self, entries: &[NewEntry]) -> Result<Extensible, String> {
        let mut grammar = self.grammar.clone();
        let mut cats = FxHashMap::<&str, Cat>::default();
        let mut words = Words::new();
        for NewEntry { word, category, term, weight } in entries {
            let word = normal_word(word);
            if word.is_empty() {
                return Err(format!("the entry of category `{category}` has no word"));
            }
            let cat = match cats.get(category.as_str()) {
                Some(&cat) => cat,
                None => self.category(&mut grammar, category).map_err(|cause| {
                    format!("cannot read the category `{category}` of `{word}`: {cause}")
                })?,
            };
            cats.insert(category, cat);
            let meaning = term.as_deref().map(|term| term_of(&word, term)).transpose()?;
            let weight = weight_of(&word, *weight)?;
            words.entry(word.into()).or_default().push(Entry { cat, meaning, weight });
        }
        Ok(self.layered(grammar, words, Vec::new()))
    }

    /// With other weights for some listed entries, and for some type changes, each named by its text.
    pub fn with_weights(
        &self,
        entries: &[NewEntry],
        rules: &[(String, f64)],
    ) -> Result<Extensible, String> {
        let mut grammar = self.grammar.clone();
        let mut lexicon = self.lexicon.clone();
        for NewEntry { word, category, term, weight } in entries {
            let word = normal_word(word);
            let mut listed = Vec::new();
            grammar.lexicon.lookup(&word, &mut listed);
            let is_named = |own: &Entry| {
                own.meaning.as_deref() == term.as_deref() && grammar.print(own.cat) == *category
            };
            let entry = listed.into_iter().find(is_named);
            let entry =
                entry.ok_or(format!("`{word}` is not listed as `{category}` with that term"))?;
            lexicon.reweigh(&word, Entry { weight: weight_of(&word, *weight)?, ..entry });
        }
        for (text, weight) in rules {
            let is_named = |rule: &&mut TypeChange| {
                self.grammar.print_change(rule.functor, rule.meaning.as_deref()) == *text
            };
            let rule = grammar.settings.ccg.changes.iter_mut().find(is_named);
            rule.ok_or(format!("there is no rule `{text}`"))?.weight = weight_of(text, *weight)?;
        }
        grammar.lexicon = Arc::new(lexicon.clone());
        Ok(Extensible { grammar, lexicon, declared: self.declared.clone() })
    }

    fn category(&self, grammar: &mut Grammar, text: &str) -> Result<Cat, String> {
        let category = parse_category(text).map_err(|error| error.message)?;
        let notation = grammar.settings.notation;
        let cat = self.declared.analysis().resolve(&mut grammar.cats, text, &category, notation)?;
        if grammar.calculus() != Calculus::Ccg && grammar.cats.has(cat, has::FREE_ORDER) {
            return Err(needs_ccg(grammar.calculus()));
        }
        Ok(cat)
    }

    fn layered(&self, grammar: Grammar, words: Words, classes: Vec<OpenClass>) -> Extensible {
        let lexicon = self.lexicon.with(words, classes);
        let grammar = Grammar { lexicon: Arc::new(lexicon.clone()), ..grammar };
        Extensible { grammar, lexicon, declared: self.declared.clone() }
    }
}

fn weight_of(owner: &str, weight: f64) -> Result<Weight, String> {
    Weight::new(weight).ok_or_else(|| {
        format!("`{owner}` has the weight {weight}; a weight is from 1e-100 to 1e100")
    })
}

fn term_of(word: &str, term: &str) -> Result<Arc<str>, String> {
    let term = nfc(term.trim());
    meaning::parse(&term, Dialect::Cgc)
        .map_err(|error| format!("cannot read the term `{term}` of `{word}`: {}", error.message))?;
    Ok(Template::of(&term).map_or_else(|| term.as_ref().into(), |own| own.fill(word, word).into()))
}

/// An error for each added statement that would change what the old entries do.
fn refusals(added: &Analysis) -> Vec<Diagnostic> {
    let Some(file) = Declarations::added_file(added) else { return Vec::new() };
    let statements = added.files[file].tree.statements.iter().filter(|statement| {
        let is_declaration = statement.body.is_declaration();
        // A tag stands for all features, so a new one would change the categories that have tags.
        matches!(statement.body, Body::Feature(..))
            || !(is_declaration || matches!(statement.body, Body::Notation(_) | Body::Allow(_)))
    });
    let refusal = |span| {
        let message = "this cannot be added to a grammar that is compiled already";
        Diagnostic::new(Code::SyntaxError, Place::new(file, span), message)
            .help("add entries, atoms, types, values and paradigms; put the rest in the source")
    };
    statements.map(|statement| refusal(statement.span)).collect()
}
