//! The declarations of a grammar, as source without its entries, rules and tests.

use crate::analysis::Analysis;
use crate::session::Session;
use crate::source::files::Files;
use crate::source::load::File;
use cgc_core::internal::Grammar;
use cgc_syntax::notation::declared_notation;
use std::path::Path;
use std::sync::Arc;

const MAIN: &str = "<grammar>";
/// The name under which errors in added source are shown.
const ADDED: &str = "<extension>";

/// A text for each file that declares something, since each has its own notation and spelling rules.
#[derive(Clone)]
pub struct Declarations {
    /// The first has the calculus, and the notation of what is added.
    pub files: Vec<Arc<str>>,
}

fn settings(grammar: &Grammar) -> String {
    let notation = grammar.settings.notation.name();
    format!("notation {notation}\ncalculus {}\n", grammar.calculus().name())
}

fn declarations_of(file: &File) -> Option<String> {
    let kept = file.tree.statements.iter().filter(|statement| statement.body.is_declaration());
    let lines: Vec<&str> = kept.map(|statement| statement.span.of(file.text())).collect();
    if lines.is_empty() {
        return None;
    }
    Some(format!("notation {}\n{}\n", file.notation.name(), lines.join("\n")))
}

impl Declarations {
    pub fn of_source(analysis: &Analysis) -> Declarations {
        let declared = analysis.files.iter().filter_map(declarations_of);
        Declarations {
            files: [settings(&analysis.grammar)]
                .into_iter()
                .chain(declared)
                .map(Arc::from)
                .collect(),
        }
    }

    /// A `.cgb` keeps its atoms and features, and no types or paradigms.
    pub fn of_compiled(grammar: &Grammar) -> Declarations {
        let mut text = settings(grammar);
        if !grammar.signature.atoms.is_empty() {
            text += &format!("atoms {}\n", grammar.signature.atoms.join(", "));
        }
        for feature in &grammar.signature.features {
            text += &format!("feature {} = {}\n", feature.name, feature.values.join(" | "));
        }
        Declarations { files: vec![text.into()] }
    }

    /// Analyses them with `added` as a last file, which has the grammar's notation unless it
    /// declares one.
    pub(super) fn analyse_with(&self, added: &str) -> Analysis {
        let mut main = self.files.first().map(ToString::to_string).unwrap_or_default();
        let notation = main.lines().next().unwrap_or_default().to_owned();
        let mut files = Files::in_memory();
        for (number, text) in self.files.iter().enumerate().skip(1) {
            main += &format!("import \"<{number}>\"\n");
            files = files.with(format!("<{number}>"), &**text);
        }
        main += &format!("import \"{ADDED}\"\n");
        // At the end, the line leaves the positions of errors as they are.
        let tree = cgc_syntax::Reader::default().read(added.to_owned().into());
        let added = match declared_notation(&tree) {
            Some(_) => added.to_owned(),
            None => format!("{added}\n{notation}\n"),
        };
        let files = &mut files.with(ADDED, added).with(MAIN, main);
        Session::default().analyse(Path::new(MAIN), files).expect("the main file is in memory")
    }

    pub(super) fn added_file(analysis: &Analysis) -> Option<usize> {
        analysis.files.iter().position(|file| file.path == Path::new(ADDED))
    }

    /// With those of the added file of `analysis`, if that has any.
    pub(super) fn grown_by(&self, analysis: &Analysis) -> Option<Declarations> {
        let added = declarations_of(&analysis.files[Declarations::added_file(analysis)?])?;
        Some(Declarations { files: self.files.iter().cloned().chain([added.into()]).collect() })
    }
}
