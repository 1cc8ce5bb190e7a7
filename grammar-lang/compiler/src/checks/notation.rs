//! `missing-notation`.

use super::Text;
use crate::{Analysis, Diagnostic, Fix, Place};
use cgc_core::notation::Notation;
use cgc_syntax::Span;
use cgc_syntax::notation::{declare_notation, declared_notation};

/// A warning for each file that has a `\` and does not say how to read it.
pub fn undeclared(analysis: &Analysis, texts: &[Text]) -> Vec<Diagnostic> {
    let mut found = Vec::new();
    for (number, file) in analysis.files.iter().enumerate() {
        let broken = file
            .tree
            .broken
            .iter()
            .any(|broken| broken.span.of(file.text()).starts_with("notation"));
        if broken || declared_notation(&file.tree).is_some() || !file.text().contains('\\') {
            continue;
        }
        let slanted =
            |at, id: u32| at == number && file.tree.written[id as usize].text.contains('\\');
        let entry = analysis.lexicon.sites(slanted).next().map(|site| site.category().span);
        let others = file
            .tree
            .statements
            .iter()
            .flat_map(|statement| statement.categories())
            .map(|category| category.span);
        let slashes = others
            .chain(entry)
            .filter_map(|span| Some(span.start as usize + span.of(file.text()).find('\\')?));
        let Some(slash) = slashes.min() else { continue };

        // A verb gives a sentence, so a file whose functors take one from the left is likely Steedman's.
        let (cats, start) = (&analysis.grammar.cats, analysis.grammar.settings.starts.first());
        let is_start = |cat| Some(cats.shape(cat)) == start.map(|&start| cats.shape(start));
        let left =
            texts.iter().filter(|text| text.file == number).flat_map(|text| cats.spine(text.cat));
        let left = left.filter(|f| f.side == cgc_core::category::Side::Left);
        let lean: i32 =
            left.map(|f| i32::from(is_start(f.arg)) - i32::from(is_start(f.result))).sum();
        let mut order = Notation::ALL;
        order.swap(0, usize::from(lean > 0));
        let fix = |notation: Notation| {
            let fix = Fix::of_edits(
                format!("declare `notation {}`", notation.name()),
                number,
                vec![declare_notation(&file.tree, notation)],
            );
            Fix { automatic: notation == order[0], ..fix }
        };
        let place = Place::new(number, Span::new(slash, slash + 1));
        let warning = Diagnostic::new(
            "missing-notation",
            place,
            "this file has a `\\` and no `notation`, so it is read as `lambek`",
        );
        let note = "what takes an np on its left and gives an s is `np\\s` in lambek notation and `s\\np` in steedman notation";
        found.push(warning.note(note).fixes(order.map(fix)));
    }
    found
}
