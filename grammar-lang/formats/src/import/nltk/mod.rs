//! NLTK's lexicon format, converted line by line so that its order and comments survive.

use super::Notes;
use super::inventory::Inventory;
use super::output::Output;
use super::written::{Written, excerpt, is_name, is_reserved};
use cgc_core::meaning::{Dialect, parse};
use cgc_core::text::{nfc, normal_word};
use rustc_hash::{FxHashMap, FxHashSet};

const SETTINGS: &str = "notation steedman
calculus ccg
matching inclusion
# NLTK's DefaultRuleSet. For its ApplicationRuleSet, write `rules application`.
rules composition 1, crossed 1, substitution, inner-raising";

enum Statement {
    Nothing,
    Atoms(Vec<String>),
    Family(String),
    Entry { word: String, alternatives: Vec<String> },
}

pub fn import(text: &str, notes: &mut Notes) -> Option<String> {
    let lines = super::python::lexicon(text, notes);
    let mut reader = Reader::default();
    // cgc's names hold for the whole file, so no family may take the name of a later primitive.
    for (_, line) in &lines {
        let primitives = split_comment(line).0.strip_prefix(":-").unwrap_or_default();
        reader.taken.extend(primitives.split(',').map(|name| nfc(name.trim()).into_owned()));
    }
    let mut statements: Vec<(Statement, Option<String>)> = Vec::new();
    for &(number, ref line) in &lines {
        let (code, comment) = split_comment(line);
        let (statement, comment) = match reader.statement(code, number, notes) {
            Ok(statement) => (statement, comment.map(String::from)),
            Err(cause) => {
                notes.left_out(number, &cause);
                (Statement::Nothing, Some(format!(" Left out: {}", line.trim())))
            }
        };
        match (statements.last_mut(), statement) {
            (
                Some((Statement::Entry { word: last, alternatives: all }, None)),
                Statement::Entry { word, alternatives },
            ) if *last == word && comment.is_none() => {
                all.extend(alternatives);
            }
            (_, statement) => statements.push((statement, comment)),
        }
    }
    let has_entry =
        statements.iter().any(|(statement, _)| matches!(statement, Statement::Entry { .. }));
    (has_entry && !reader.primitives.is_empty()).then(|| write(statements, &reader.inventory))
}

fn write(statements: Vec<(Statement, Option<String>)>, inventory: &Inventory) -> String {
    let mut out = Output::default();
    let mut is_first = true;
    for (statement, comment) in statements {
        let opens = matches!(statement, Statement::Atoms(_)) && std::mem::take(&mut is_first);
        if opens {
            out.blank();
            out.line(SETTINGS);
            out.blank();
        }
        match (&statement, &comment) {
            (Statement::Nothing, None) => out.blank(),
            (Statement::Nothing, Some(comment)) => out.comment(comment),
            (Statement::Atoms(atoms), _) => out.list("atoms", ',', atoms),
            (Statement::Family(line), _) => out.line(line),
            (Statement::Entry { word, alternatives }, _) => out.entry(word, alternatives),
        }
        if let Some(comment) = comment.filter(|_| !matches!(statement, Statement::Nothing)) {
            out.comment_on_last_line(&comment);
        }
        if opens {
            out.features(&inventory.signature());
        }
    }
    out.finish()
}

fn split_comment(line: &str) -> (&str, Option<&str>) {
    line.split_once('#').map_or((line.trim(), None), |(code, comment)| (code.trim(), Some(comment)))
}

/// The name, whether it is a family's, and what follows the arrow. The name is as short as it can be.
fn split_definition(code: &str) -> Option<(&str, bool, &str)> {
    let first_space = code.find(char::is_whitespace).unwrap_or(code.len());
    let ends = code[..first_space].char_indices().skip(1).map(|(at, _)| at).chain([first_space]);
    ends.filter(|&end| end == first_space || !code[..end].ends_with(['-', '='])).find_map(|end| {
        let (name, rest) = (&code[..end], code[end..].trim_start());
        let shaftless = rest.trim_start_matches(['-', '=']);
        let arrow = shaftless.strip_prefix('>').filter(|_| shaftless.len() < rest.len());
        let entry =
            arrow.or_else(|| rest.strip_prefix(['→', '⇒'])).map(|right| (name, false, right));
        entry.or_else(|| Some((name, true, rest.strip_prefix("::")?)))
    })
}

#[derive(Default)]
struct Reader {
    /// What each primitive and each family, as last defined, is called in the output.
    primitives: FxHashMap<String, String>,
    families: FxHashMap<String, String>,
    taken: FxHashSet<String>,
    renamed: usize,
    inventory: Inventory,
}

impl Reader {
    fn statement(
        &mut self,
        code: &str,
        line: usize,
        notes: &mut Notes,
    ) -> Result<Statement, String> {
        if code.is_empty() {
            return Ok(Statement::Nothing);
        }
        if let Some(names) = code.strip_prefix(":-") {
            return self.declare(names, line, notes);
        }
        let (name, is_family, right) = split_definition(code)
            .ok_or("expected `word => category`, `Family :: category` or `:- S, NP`")?;
        let (category, meaning) =
            right.split_once('{').map_or((right, None), |(left, right)| (left, Some(right)));
        let mut category = self.category(category.trim(), line, notes)?;
        if is_family {
            if meaning.is_some() {
                notes.left_out(line, "the meaning of a family, which NLTK ignores too");
            }
            let name = nfc(name);
            if !is_name(&name) {
                return Err(format!("no category can mention a family called {}", excerpt(&name)));
            }
            let is_free = !is_reserved(&name) && self.taken.insert(name.to_string());
            let alias = if is_free { name.to_string() } else { self.rename(&name, line, notes) };
            self.families.insert(name.into(), alias.clone());
            return Ok(Statement::Family(format!("type {alias} = {category}")));
        }
        match meaning.map(term) {
            Some(Ok(term)) => category += &format!(" {{ {term} }}"),
            Some(Err(cause)) => {
                notes.left_out(line, &format!("the meaning of {}: {cause}", excerpt(name)))
            }
            None => {}
        }
        Ok(Statement::Entry { word: normal_word(name).into(), alternatives: vec![category] })
    }

    fn declare(
        &mut self,
        names: &str,
        line: usize,
        notes: &mut Notes,
    ) -> Result<Statement, String> {
        let mut atoms = Vec::new();
        for name in nfc(names).split(',').map(str::trim).filter(|name| !name.is_empty()) {
            if !is_name(name) {
                notes.left_out(
                    line,
                    &format!("the primitive {}, which no category can mention", excerpt(name)),
                );
            } else if !self.primitives.contains_key(name) {
                let atom =
                    if is_reserved(name) { self.rename(name, line, notes) } else { name.into() };
                if let Err(cause) = self.inventory.add_all(std::slice::from_ref(&atom), &[]) {
                    notes.left_out(
                        line,
                        &format!("the primitives from {} on: {cause}", excerpt(name)),
                    );
                    break;
                }
                self.primitives.insert(name.into(), atom.clone());
                atoms.push(atom);
            }
        }
        Ok(if atoms.is_empty() { Statement::Nothing } else { Statement::Atoms(atoms) })
    }

    fn rename(&mut self, name: &str, line: usize, notes: &mut Notes) -> String {
        loop {
            self.renamed += 1;
            let fresh = format!("{name}{}", self.renamed + 1);
            if self.taken.insert(fresh.clone()) {
                notes.add(
                    line,
                    format!(
                        "`{name}` already has a meaning, so from here on it is called `{fresh}`"
                    ),
                );
                return fresh;
            }
        }
    }

    fn category(&mut self, text: &str, line: usize, notes: &mut Notes) -> Result<String, String> {
        let mut category = Written::parse(text)?;
        let (mut fault, mut used) = (None, Vec::new());
        category.for_each_name(&mut |name, tags| {
            if name == "var" && tags.is_empty() {
                *name = "?X".into();
            } else if let Some(alias) = self.families.get(name) {
                if !std::mem::take(tags).is_empty() {
                    notes.left_out(
                        line,
                        &format!("the features on the family `{name}`, which NLTK ignores too"),
                    );
                }
                name.clone_from(alias);
            } else if let Some(atom) = self.primitives.get(name) {
                used.push(tags.clone());
                name.clone_from(atom);
            } else {
                fault.get_or_insert(format!(
                    "no line above declares {} as a primitive or a family",
                    excerpt(name)
                ));
            }
        });
        fault.map_or_else(|| self.inventory.add_all(&[], &used), Err).map(|()| category.print())
    }
}

/// The term that `text`, which follows a `{`, holds, in cgc's dialect.
fn term(text: &str) -> Result<String, String> {
    let inside = text.trim_end().strip_suffix('}').ok_or("expected `}` at the end of the line")?;
    let parsed =
        parse(&inside.replace("\\\\", "\\"), Dialect::Nltk).map_err(|error| error.message)?;
    Ok(parsed.term.to_string())
}
