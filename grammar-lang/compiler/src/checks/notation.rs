//! `missing-notation`.

use crate::analysis::Analysis;
use crate::report::code::Code;
use crate::report::diagnostic::{Diagnostic, Fix, Place, Safety};
use cgc_core::internal::notation::Notation;
use cgc_syntax::notation::{Evidence, declare_notation, declared_notation, first_backslash};

/// A warning for each file that has a `\` and does not say how to read it.
pub fn undeclared(analysis: &Analysis) -> Vec<Diagnostic> {
    let mut found = Vec::new();
    for (number, file) in analysis.files.iter().enumerate() {
        let tree = &file.tree;
        let is_broken =
            tree.broken.iter().any(|broken| broken.span.of(file.text()).starts_with("notation"));
        if is_broken || declared_notation(tree).is_some() || !file.text().contains('\\') {
            continue;
        }
        let Some(slash) = first_backslash(tree) else { continue };
        let evidence = Evidence::of(tree);
        let mut order = Notation::ALL;
        order.sort_by_key(|&notation| notation != evidence.notation());
        let fix = |notation: Notation| {
            let safety = match evidence {
                _ if notation != order[0] => Safety::Manual,
                // The slashes on a broken line have not been heard.
                Evidence::Sure(_) if tree.broken.is_empty() => Safety::Safe,
                _ => Safety::Unsafe,
            };
            let title = format!("declare `notation {}`", notation.name());
            Fix::of_edits(title, number, vec![declare_notation(tree, notation)]).with(safety)
        };
        let message = "this file has a `\\` and no `notation`, so it is read as `lambek`";
        let note = "what takes an np on its left and gives an s is `np\\s` in lambek notation and `s\\np` in steedman notation";
        let mut warning =
            Diagnostic::new(Code::MissingNotation, Place::new(number, slash), message).note(note);
        if order[0] != file.notation {
            warning = warning.help(format!("it seems to be in {} notation", order[0].name()));
        }
        found.push(warning.fixes(order.map(fix)));
    }
    found
}
