//! OpenCCG's XML grammars as `.cg` source.
//!
//! OpenCCG puts a word's categories together when it looks the word up. The import does that for every word
//! ([`lookup`]), finds the features that can block a parse ([`features`]), folds what each entry of a family
//! has become back into a type with parameters ([`template`]), and writes the result ([`writer`]).

mod category;
mod coarticulation;
mod features;
mod forms;
mod hierarchy;
mod inheritance;
mod lexicon;
mod loader;
mod logic;
mod lookup;
mod naming;
mod notation;
mod parts;
mod rules;
mod sharing;
mod tags;
mod template;
mod testbed;
mod tokens;
mod vocabulary;
mod writer;
mod xml;

pub use loader::Loader;

use std::fmt;
use std::path::{Path, PathBuf};

/// Something to tell the user about one of the grammar's files.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Remark {
    pub file: PathBuf,
    pub line: Option<usize>,
    pub message: String,
}

impl Remark {
    pub fn place(&self) -> String {
        let line = self.line.map(|line| format!(":{line}")).unwrap_or_default();
        format!("{}{line}", self.file.display())
    }
}

impl fmt::Display for Remark {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "{}: {}", self.place(), self.message)
    }
}

#[derive(Clone, Debug)]
pub struct Converted {
    /// The grammar, as the formatter would leave it. It is empty if no word has a category.
    pub text: String,
    /// What was left out or changed, by file and line.
    pub losses: Vec<Remark>,
}

/// Converts the grammar whose `grammar.xml` is at `path`. It fails where OpenCCG could not load it either.
pub fn import(path: &Path, loader: &mut Loader) -> Result<Converted, Remark> {
    let mut losses = Vec::new();
    let files = parts::Parts::read(path, loader, &mut losses)?;
    let hierarchy = hierarchy::Hierarchy::read(files.types.as_ref(), &mut losses)?;
    let lexicon = lexicon::Lexicon::read(&files.lexicon, &files.morphology, &mut losses);
    let words = lookup::Words::of(&lexicon, &hierarchy, &mut losses)?;
    let rules = rules::Rules::read(&files.rules, &lexicon, &hierarchy, &mut losses);
    let tests = files.testbed.as_ref().map(|root| testbed::read(root, &mut losses));

    let categories = words.categories.iter().map(|category| &category.atoms[..]);
    let categories: Vec<_> = categories.chain(rules.atoms()).collect();
    let forms = words.categories.iter().map(|category| (&category.atoms[..], &category.form));
    let forms = forms.chain(rules.changes.iter().map(|change| (&change.atoms[..], &change.form)));
    let forms: Vec<_> = forms.filter(|(_, form)| !form.is_empty()).collect();
    let features = features::Features::of(&categories, &forms, &lexicon.distributive, &hierarchy);
    let text = if words.senses.is_empty() {
        String::new()
    } else {
        let vocabulary = vocabulary::Vocabulary::of(&categories, &features)
            .map_err(|cause| files.lexicon.remark(cause))?;
        let name = files.grammar.attribute("name");
        writer::write(name, &words, &rules, &tests.unwrap_or_default(), vocabulary)
    };
    losses.sort();
    losses.dedup();
    Ok(Converted { text, losses })
}
