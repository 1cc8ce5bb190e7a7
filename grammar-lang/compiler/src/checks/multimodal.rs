//! `needs-ccg`: categories that only `calculus ccg` can parse with.

use super::texts::{Faults, Text};
use crate::analysis::Analysis;
use crate::report::code::Code;
use crate::report::diagnostic::{Diagnostic, Fix, Place, Safety};
use cgc_core::internal::Calculus;
use cgc_core::internal::category::has;
use cgc_syntax::Edit;
use cgc_syntax::ast::Body;

pub fn needs_ccg(calculus: Calculus) -> String {
    format!("`calculus {}` has no `$`, sets of arguments or undirected slashes", calculus.name())
}

pub fn check(analysis: &Analysis, texts: &[Text], faults: &mut Faults) -> Option<Diagnostic> {
    let cats = &analysis.grammar.cats;
    let calculus = analysis.grammar.calculus();
    if calculus == Calculus::Ccg || analysis.names.unsettled {
        return None;
    }
    let error = |place| {
        let stated =
            analysis.statement(|each| matches!(each.body, Body::Calculus(_)).then_some(each.span));
        let (file, edit) = match stated {
            Some((file, span)) => (file, Edit::new(span, "calculus ccg")),
            None => (0, analysis.files[0].tree.setting("calculus ccg")),
        };
        let fix = Fix::of_edits("declare `calculus ccg`", file, vec![edit]).with(Safety::Unsafe);
        Diagnostic::new(Code::NeedsCcg, place, needs_ccg(calculus))
            .help("they belong to `calculus ccg`")
            .fixes([fix])
    };
    // One missing setting is one error, however many entries show it.
    if let Some(text) = texts.iter().find(|text| cats.has(text.cat, has::FREE_ORDER)) {
        faults.add(text.file, text.id, error(text.whole()));
        return None;
    }
    let goals =
        analysis.tests.iter().flat_map(|test| &test.goals).chain(&analysis.grammar.settings.starts);
    goals.copied().find(|&goal| cats.has(goal, has::FREE_ORDER))?;
    let (file, span) = analysis.statement(|each| {
        let is_goal = matches!(each.body, Body::Start(_) | Body::Test(_));
        (is_goal && !each.categories().is_empty()).then_some(each.span)
    })?;
    Some(error(Place::new(file, span)))
}
