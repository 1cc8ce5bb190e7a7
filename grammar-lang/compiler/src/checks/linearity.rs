//! `nonlinear-type`, `unbalanced-variable` and `unpacked-type`.

use super::phrasing::as_author_would;
use super::texts::{Faults, IN_TEXT, Text};
use crate::analysis::Analysis;
use crate::declarations::names::{Named, is_greek};
use crate::report::code::Code;
use crate::report::diagnostic::{Diagnostic, Fix, Place, Safety};
use crate::report::wording::{abridged, number};
use cgc_core::internal::Calculus;
use cgc_core::internal::category::{Cat, Categories, Node, has};
use cgc_core::internal::counts::{Counts, Linearity, meeting_point};
use cgc_syntax::Span;

const UNCOUNTED: &str =
    "so cgc cannot count the atoms of a sentence with this word, and may miss mistakes there";
/// How many of the first atoms are offered in place of a variable.
const ATOMS_OFFERED: usize = 2;

pub fn check(analysis: &Analysis, texts: &[Text], faults: &mut Faults) {
    let cats = &analysis.grammar.cats;
    let ab = analysis.grammar.calculus() == Calculus::Ab;
    let growing = texts.iter().any(|text| grows(cats, text.cat));
    for text in texts {
        if let Some(hint) = lone_stack(cats, text) {
            faults.add(text.file, text.id, hint);
            continue;
        }
        let found = match Linearity::of(cats, text.cat) {
            Linearity::NoVariable if ab && growing && text.cat == Cat::COORDINATOR => unpacked(
                text,
                "a coordinator compares its conjuncts whole, and other entries here build categories up",
            ),
            Linearity::NoVariable => continue,
            Linearity::Linear if cats.has(text.cat, has::STACK) => continue,
            Linearity::Linear => match Counts::of(cats, text.cat).variables[..] {
                [(_, count), ..] => marked(analysis, text, unbalanced(text, count)),
                _ if ab && grows(cats, text.cat) && cats.has(text.cat, has::FEATURE_VARIABLE) => {
                    unpacked(
                        text,
                        "a feature variable can tie the value of its category variable to the rest",
                    )
                }
                _ => continue,
            },
            fault => marked(analysis, text, nonlinear(analysis, text, fault)),
        };
        faults.add(text.file, text.id, found);
    }
}

/// The hint for a `$` that nothing else in its category fixes.
fn lone_stack(cats: &Categories, text: &Text) -> Option<Diagnostic> {
    let mut stacks = Vec::new();
    if cats.has(text.cat, has::STACK) {
        cats.walk(text.cat, &mut |part| {
            stacks.extend(cats.functor(part).and_then(|f| cats.stack(f)))
        });
    }
    stacks.iter().find(|&var| stacks.iter().filter(|other| *other == var).count() == 1)?;
    let message = "a `$` occurs only once here, so it stands for any arguments at all";
    let hint = Diagnostic::new(Code::UnbalancedVariable, text.whole(), message).hint();
    Some(hint.note(UNCOUNTED).help("to pass arguments on, write the `$` twice, as in `s$/s$`"))
}

/// Whether a linear category can give more than it was given.
fn grows(cats: &Categories, cat: Cat) -> bool {
    Linearity::of(cats, cat) == Linearity::Linear
        && cats.functor(meeting_point(cats, cat)).is_some_and(|f| f.result != f.arg)
}

fn unpacked(text: &Text, reason: &str) -> Diagnostic {
    Diagnostic::new(
        Code::UnpackedType,
        text.whole(),
        "sentences with this entry are outside the polynomial bound",
    )
    .note(reason)
    .note("they are still parsed in full, within the budget")
}

fn unbalanced(text: &Text, count: i32) -> Diagnostic {
    let how = if count < 0 { "taken twice and never given" } else { "given twice and never taken" };
    Diagnostic::new(
        Code::UnbalancedVariable,
        text.whole(),
        format!("the variable of this category is {how}"),
    )
    .note(UNCOUNTED)
    .help(
        "give it once and take it once, as `?X/?X` does, or write the category that it stands for",
    )
}

fn nonlinear(analysis: &Analysis, text: &Text, fault: Linearity) -> Diagnostic {
    let how = match fault {
        Linearity::SeveralVariables(count) => format!("it has {} variables", number(count as u32)),
        Linearity::Occurrences(1) => "its variable occurs only once".into(),
        Linearity::Occurrences(count) => {
            format!("its variable occurs {} times", number(count as u32))
        }
        _ => "its variable occurs on the two sides of a product, not of a slash".into(),
    };
    let cats = &analysis.grammar.cats;
    let printed = abridged(&analysis.printer(text.file, cats).print(text.cat));
    let warning = Diagnostic::new(
        Code::NonlinearType,
        text.whole(),
        format!("`{printed}` is not linear: {how}"),
    )
    .note("a linear category has one variable, once on each side of a slash, as `?X/?X` has")
    .note("with any other, a long sentence may be slow to parse, or be given up");
    let joins = match cats.spine(text.cat).collect::<Vec<_>>()[..] {
        [a, b] => {
            a.side != b.side
                && a.arg == b.arg
                && b.arg == b.result
                && matches!(cats.node(a.arg), Node::Var(_))
        }
        _ => false,
    };
    if !joins {
        return warning;
    }
    // It hands further arguments to both conjuncts, so meanings may change.
    let fix = Fix::new("use `coordinator`", text.whole(), "coordinator").with(Safety::Unsafe);
    warning
        .help("`coordinator` joins two constituents of one category, and keeps the bound")
        .fixes([fix])
}

/// Marks each occurrence of a variable, and offers to silence the warning.
fn marked(analysis: &Analysis, text: &Text, mut warning: Diagnostic) -> Diagnostic {
    text.written.category.leaves(&mut |leaf| {
        let name = leaf.span.of(&text.written.text);
        let place = Place::new(IN_TEXT, leaf.span);
        if name.starts_with('?') || is_greek(name) {
            warning.related.push((place, format!("`{name}` occurs here")));
        } else if let Some(Named::Alias(alias)) = analysis.names.get(name)
            && analysis.names.aliases[alias]
                .cat
                .is_some_and(|cat| analysis.grammar.cats.has(cat, has::VARIABLE))
        {
            warning.related.push((place, format!("the type `{name}` brings in a variable")));
        }
    });
    let end = Place::new(IN_TEXT, Span::at(text.whole().span.end));
    let allow = format!("@allow({})", warning.code);
    warning.fixes(simplifications(analysis, text)).fixes([Fix::new(
        format!("add `{allow}`"),
        end,
        format!(" {allow}"),
    )])
}

/// The fixes that leave the category with no variable, or with one that is linear and balanced:
/// one variable for all, or an atom for one or all of them.
fn simplifications(analysis: &Analysis, text: &Text) -> Vec<Fix> {
    let mut cats = analysis.grammar.cats.clone();
    let mut variables = Vec::new();
    cats.walk(text.cat, &mut |part| {
        if matches!(cats.node(part), Node::Var(_)) && !variables.contains(&part) {
            variables.push(part);
        }
    });
    if cats.has(text.cat, has::STACK) {
        return Vec::new();
    }
    let Some(&first) = variables.first() else { return Vec::new() };
    let atoms = analysis.grammar.signature.atom_ids().take(ATOMS_OFFERED);
    let atoms: Vec<Cat> = atoms.map(|atom| cats.atom(atom)).collect();
    let mut simplified = |replaced: &[Cat], by: Cat| {
        let new = cats
            .map_leaves(text.cat, &mut |_, leaf| if replaced.contains(&leaf) { by } else { leaf });
        let is_linear =
            matches!(Linearity::of(&cats, new), Linearity::Linear | Linearity::NoVariable);
        (is_linear && Counts::of(&cats, new).variables.is_empty()).then_some(new)
    };
    let mut found = Vec::from_iter(simplified(&variables, first));
    for atom in atoms {
        let one = variables.iter().find_map(|&variable| simplified(&[variable], atom));
        found.extend(one.or_else(|| simplified(&variables, atom)));
    }
    let names = analysis.lexicon.parts[text.file].texts[text.id as usize]
        .as_ref()
        .map(|closed| closed.names());
    let fix = |new| {
        let written = as_author_would(
            analysis,
            &cats,
            text.file,
            Some(text.written),
            new,
            names.clone().unwrap_or_default(),
        );
        Fix::new(format!("change to `{}`", abridged(&written)), text.whole(), written)
    };
    found.into_iter().map(fix).collect()
}
