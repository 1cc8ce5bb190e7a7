//! NLTK's lexicon format, converted line by line so that its order and comments survive.
//!
//! The whole lexicon is looked at first, to settle its [`names`] and [`features`]. Then each line
//! becomes a statement. Whatever cannot be carried over is noted, and stays as a comment.

mod categories;
mod choice;
mod features;
mod line;
mod names;
mod rules;
mod statements;
mod term;

pub use choice::choose_lexicon;

use super::Notes;
use super::python::Script;
use super::written::{excerpt, is_name};
use categories::{Categories, Outline};
use cgc_core::internal::text::normal_word;
use features::Features;
use line::{Content, Cut, Definition};
use names::{Names, Symbol, Symbols};
use rustc_hash::FxHashMap;
use statements::{Statement, Statements};

const SETTINGS: &str = "notation steedman\ncalculus ccg\nmatching inclusion";

/// `place` is that of the lexicon among those of a script.
pub fn import(text: &str, place: Option<usize>, notes: &mut Notes) -> Option<String> {
    let script = Script::read(text);
    let lexicon = choice::chosen(&script.lexicons, place, notes)?;
    let lines: Vec<Cut> = lexicon.lines.iter().map(Cut::of).collect();
    let (names, symbols) = Names::of(&lines);
    let features = Features::survey(lines.iter().filter_map(Cut::category));
    let categories =
        Categories { names, features, inventory: Default::default(), declared: Default::default() };
    let mut converter = Converter { categories, termless: Default::default() };
    let mut statements = Statements::default();
    for (cut, symbols) in lines.iter().zip(&symbols) {
        let mut remarks = Remarks::default();
        let statement = converter.statement(&cut.content, symbols, &mut remarks);
        let own_comment = if statement.is_ok() { cut.comment } else { None };
        let statement = statement.unwrap_or_else(|cause| {
            remarks = Remarks::default();
            remarks.lose(cut.line.text.trim(), &cause);
            Statement::Nothing
        });
        statements.push(statement, remarks.comment(own_comment));
        for message in remarks.messages {
            notes.add(cut.line.number, message);
        }
    }
    for stray in &script.strays {
        notes.left_out(stray.number, "an entry that is no part of the lexicon's text");
        statements.push(Statement::Nothing, Some(format!(" Left out: {}", stray.text.trim())));
    }
    let settings = format!("{SETTINGS}\n{}", rules::lines(&lexicon.parsers, notes));
    statements.write(&settings, &converter.categories.inventory.signature())
}

/// What there is to say about one line.
#[derive(Default)]
struct Remarks {
    messages: Vec<String>,
    /// The parts of it that the grammar lacks.
    lost: Vec<String>,
}

impl Remarks {
    fn note(&mut self, message: String) {
        if self.messages.last() != Some(&message) {
            self.messages.push(message);
        }
    }

    fn lose(&mut self, text: &str, cause: &str) {
        self.note(format!("left out: {cause}"));
        self.lost.push(text.into());
    }

    /// What follows the `#` of the statement, where the line had the comment `own`.
    fn comment(&self, own: Option<&str>) -> Option<String> {
        let lost = (!self.lost.is_empty()).then(|| format!(" Left out: {}", self.lost.join(" ")));
        match (lost, own) {
            (Some(lost), Some(own)) => Some(format!("{lost} #{own}")),
            (lost, own) => lost.or(own.map(String::from)),
        }
    }
}

struct Converter {
    categories: Categories,
    /// For each word and category without a term, whether some such entry has lost one.
    termless: FxHashMap<(String, String), bool>,
}

impl Converter {
    fn statement(
        &mut self,
        content: &Content,
        symbols: &Symbols,
        remarks: &mut Remarks,
    ) -> Result<Statement, String> {
        match content {
            Content::Nothing => Ok(Statement::Nothing),
            Content::Primitives(names) => Ok(self.primitives(names, &symbols.defined, remarks)),
            Content::Family(family) => self.family(family, symbols, remarks),
            Content::Entry(entry) => self.entry(entry, symbols, remarks),
            Content::Unreadable(cause) => Err(cause.to_string()),
        }
    }

    /// The name that `symbol` has in the grammar, unless it gives way to another of its name.
    fn spelled(&self, symbol: Symbol, remarks: &mut Remarks) -> Option<String> {
        let names = &self.categories.names;
        let written = names.written(symbol);
        let spelled = names.spelled(symbol)?;
        if written != spelled {
            remarks.note(format!(
                "`{written}` has another meaning too, so this one is called `{spelled}`"
            ));
        }
        Some(spelled.into())
    }

    fn primitives(&mut self, names: &[String], new: &[Symbol], remarks: &mut Remarks) -> Statement {
        for name in names.iter().filter(|name| !is_name(name)) {
            let cause = format!("the primitive {}, which no category can mention", excerpt(name));
            remarks.lose(name, &cause);
        }
        let mut atoms = Vec::new();
        for &symbol in new {
            // A family has taken its place, as it does in NLTK, so nothing is lost.
            let Some(atom) = self.spelled(symbol, remarks) else { continue };
            match self.categories.inventory.add_all(std::slice::from_ref(&atom), &[]) {
                Ok(()) => {
                    self.categories.declared.insert(symbol, Outline::atom());
                    atoms.push(atom);
                }
                Err(cause) => remarks.lose(&atom, &format!("further primitives: {cause}")),
            }
        }
        if atoms.is_empty() { Statement::Nothing } else { Statement::Atoms(atoms) }
    }

    fn family(
        &mut self,
        family: &Definition,
        symbols: &Symbols,
        remarks: &mut Remarks,
    ) -> Result<Statement, String> {
        let name = excerpt(family.name);
        let &[symbol] = &symbols.defined[..] else {
            return Err(format!("no category can mention a family called {name}"));
        };
        let written = family.category.as_ref()?;
        let alias = self.spelled(symbol, remarks);
        let alias =
            alias.ok_or(format!("this {name} is never used, and another line defines it too"))?;
        let (category, outline) = self.categories.convert(written, &symbols.mentioned, remarks)?;
        if !family.term.is_empty() {
            let lost = [family.term, family.tail].join(" ");
            remarks.lose(lost.trim_end(), "the meaning of a family, which NLTK ignores too");
        }
        self.categories.declared.insert(symbol, outline);
        Ok(Statement::Type(format!("type {alias} = {category}")))
    }

    fn entry(
        &mut self,
        entry: &Definition,
        symbols: &Symbols,
        remarks: &mut Remarks,
    ) -> Result<Statement, String> {
        let written = entry.category.as_ref()?;
        let (mut text, outline) = self.categories.convert(written, &symbols.mentioned, remarks)?;
        let word = normal_word(entry.name).into_owned();
        let mut allowed = Vec::new();
        // A `coordinator` would draw no warning, but it treats features and meanings in another way.
        if outline.is_conjunction() {
            allowed.push("nonlinear-type");
        }
        match (!entry.term.is_empty()).then(|| term::convert(entry.term, remarks)) {
            Some(Ok(term)) => text += &format!(" {{ {term} }}"),
            lost => {
                if let Some(Err(cause)) = &lost {
                    remarks
                        .lose(entry.term, &format!("the meaning of {}: {cause}", excerpt(&word)));
                }
                // Two senses that have lost their terms look alike, and `--fix` would delete one.
                let key = (word.clone(), text.clone());
                let earlier = self.termless.get(&key).copied();
                let has_lost = lost.is_some() || earlier == Some(true);
                if earlier.is_some() && has_lost {
                    allowed.push("duplicate-entry");
                }
                self.termless.insert(key, has_lost);
            }
        }
        if !entry.tail.is_empty() {
            let cause = format!("{} after the term, which NLTK ignores too", excerpt(entry.tail));
            remarks.lose(entry.tail, &cause);
        }
        if !allowed.is_empty() {
            text += &format!(" @allow({})", allowed.join(", "));
        }
        Ok(Statement::Entry { word, alternatives: vec![text] })
    }
}
