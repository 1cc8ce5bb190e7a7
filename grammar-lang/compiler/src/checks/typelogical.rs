//! The checks of type-logical connectives and postulates.

use super::texts::{Faults, Text};
use crate::analysis::Analysis;
use crate::report::code::Code;
use crate::report::diagnostic::{Diagnostic, Fix, Place, Safety};
use cgc_core::internal::Calculus;
use cgc_core::internal::category::{Cat, Categories, has};
use cgc_core::internal::typelogical::{Connective, Ready, Structure, prosody};
use cgc_engine::internal::typelogical::{growing, idle};
use cgc_syntax::Edit;
use cgc_syntax::ast::Body;

/// The fix that makes a grammar type-logical. It keeps what the slashes of the other calculi derive.
pub fn switching(analysis: &Analysis, forms: &str) -> Fix {
    let tree = &analysis.files[0].tree;
    let lines = format!("calculus typelogical{}structure {forms}", tree.newline());
    let stated =
        analysis.statement(|each| matches!(each.body, Body::Calculus(_)).then_some(each.span));
    let (file, edit) = stated
        .map_or_else(|| (0, tree.setting(&lines)), |(file, span)| (file, Edit::new(span, &lines)));
    Fix::of_edits(
        format!("declare `calculus typelogical` and `structure {forms}`"),
        file,
        vec![edit],
    )
    .with(Safety::Unsafe)
}

/// Why no word and no sentence can have `cat`, if that is so.
pub fn fault(structure: &Structure, cats: &Categories, cat: Cat) -> Option<String> {
    if !structure.needs_strings(cats, cat) {
        return None;
    }
    if !structure.has(Ready::Associative) {
        return Some(
            "strings with gaps, `↾` and `structure empty` need `structure associative`".into(),
        );
    }
    if cats.has_sign(cat, Connective::is_of_trees) || !structure.postulates.is_empty() {
        return Some("strings with gaps, `↾` and `structure empty` do not go with modes, `◇`, `□` or postulates".into());
    }
    if let Some((sign, inner)) =
        cats.under(Connective::Prosody, cat).filter(|_| structure.width(cats, cat).is_some())
    {
        return prosody::positions(structure, cats, inner, &cats.sign(sign).name).err();
    }
    match structure.width(cats, cat) {
        Some(2) => None,
        None => Some("a connective here needs a string with a gap where there is none, or a string where there is a `↾`".into()),
        Some(_) if cats.has_sign(cat, |own| own == Connective::Vertical) => Some(r#"a category with `↾` needs a prosodic term, as in `s↾(s↾np) "\P. P(~)"`"#.into()),
        Some(_) => Some("this is a string with a gap, and a word has none; `left(…)` and `right(…)` say which part the word is".into()),
    }
}

/// The errors, and the hints on marks that have no effect.
pub fn check(analysis: &Analysis, texts: &[Text], faults: &mut Faults) -> Vec<Diagnostic> {
    let grammar = &analysis.grammar;
    let cats = &grammar.cats;
    let structure = &grammar.settings.structure;
    if analysis.names.unsettled {
        return Vec::new();
    }
    let is_typelogical = grammar.calculus() == Calculus::Typelogical;
    let error = |cat, place| {
        if is_typelogical {
            return Some(Diagnostic::new(Code::BadCategory, place, fault(structure, cats, cat)?));
        }
        let message = format!(
            "`calculus {}` has no `◇`, `□`, `↑`, `↓`, `↾`, `q` or modes",
            grammar.calculus().name()
        );
        let error = Diagnostic::new(Code::NeedsTypelogical, place, message)
            .help("they belong to `calculus typelogical`");
        cats.has(cat, has::SIGN).then(|| error.fixes([switching(analysis, "associative")]))
    };
    // One missing setting is one error, however many entries show it.
    let lacks_setting = !is_typelogical || !structure.has(Ready::Associative);
    let suspects = texts.iter().filter(|text| is_typelogical || cats.has(text.cat, has::SIGN));
    for (text, error) in suspects.filter_map(|text| Some((text, error(text.cat, text.whole())?))) {
        faults.add(text.file, text.id, error);
        if lacks_setting {
            return Vec::new();
        }
    }
    let starts = analysis.places(|body| matches!(body, Body::Start(_)));
    let goals = analysis.tests.iter().flat_map(|test| test.goals.iter().zip(test.goal_place));
    let mut goals = grammar.settings.starts.iter().zip(starts.into_iter().cycle()).chain(goals);
    Vec::from_iter(
        goals
            .find(|(goal, _)| {
                (is_typelogical || cats.has(**goal, has::SIGN))
                    && error(**goal, Place::default()).is_some()
            })
            .and_then(|(&goal, place)| error(goal, place)),
    )
}

/// Hints at each mark of a slash that the Lambek calculus does not heed.
pub fn ignored_marks(analysis: &Analysis, texts: &[Text], faults: &mut Faults) {
    let grammar = &analysis.grammar;
    for text in texts.iter().filter(|text| {
        grammar.calculus() == Calculus::Lambek && grammar.cats.has(text.cat, has::MODAL)
    }) {
        let hint = Diagnostic::new(
            Code::IgnoredMark,
            text.whole(),
            "`calculus lambek` ignores the mark after this slash",
        );
        let help = "it is a slash mode of CCG; `◇`, `□` and gaps belong to `calculus typelogical`";
        faults.add(text.file, text.id, hint.help(help));
    }
}

/// Warns of the postulates that grow for ever, and of those that nothing can use.
pub fn postulates(analysis: &Analysis, texts: &[Text]) -> Vec<Diagnostic> {
    let grammar = &analysis.grammar;
    if grammar.calculus() != Calculus::Typelogical
        || grammar.settings.structure.postulates.is_empty()
    {
        return Vec::new();
    }
    // They are in the order of their statements.
    let places = analysis.places(|body| matches!(body, Body::Postulate(..)));
    let mut cats: Vec<Cat> = texts.iter().map(|text| text.cat).collect();
    cats.extend(analysis.lexicon.frequencies().keys());
    cats.extend(analysis.tests.iter().flat_map(|test| &test.goals).chain(&grammar.settings.starts));
    let idle = idle(grammar, &cats);
    let unused = idle.iter().map(|(number, sign)| {
        let warning = Diagnostic::new(
            Code::UnusablePostulate,
            places[*number],
            "no proof can use this postulate",
        );
        warning.label(format!("no category and no other postulate gives `{sign}`"))
    });
    let endless = growing(grammar)
        .into_iter()
        .filter(|(number, _)| idle.iter().all(|(own, _)| own != number));
    let endless = endless.map(|(number, larger)| {
        let warning = Diagnostic::new(
            Code::GrowingPostulate,
            places[number],
            "this postulate can make a structure grow for ever",
        );
        warning
            .label(format!("its left side can become `{larger}`, where it applies again"))
            .note("a sentence that needs it may run out of budget")
    });
    unused.chain(endless).collect()
}
