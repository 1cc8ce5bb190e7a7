//! The number of readings, after each test that parses and does not state it.

use crate::snapshot::{View, meet};
use cgc_compiler::internal::expectations::run::{Outcome, Test};
use cgc_core::internal::text::counted;
use cgc_engine::internal::Status;
use tower_lsp::lsp_types::{InlayHint, Range, TextEdit};

pub fn hints(view: View, outcomes: &[Outcome], range: Range) -> Vec<InlayHint> {
    let span = view.text().span(range);
    let hint = |(number, test): (usize, &Test)| {
        let outcome = outcomes.get(number).filter(|outcome| outcome.status == Status::Accepted)?;
        let stated = test.readings.as_ref().map(|(count, _)| count);
        let readings =
            outcome.count.exact().map(ToString::to_string).filter(|found| Some(found) != stated)?;
        let position = view.text().position(test.statement.span.end);
        // The count need not be that of the other grammars, so a shared file does not get it written in.
        let pin = TextEdit::new(Range::new(position, position), format!(" readings {readings}"));
        let mut label = counted(readings, "reading");
        if view.is_shared {
            label += &format!(" in {}", view.snapshot.name());
        }
        Some(InlayHint {
            position,
            label: label.into(),
            text_edits: (test.accept && stated.is_none() && !view.is_shared).then(|| vec![pin]),
            padding_left: Some(true),
            padding_right: None,
            kind: None,
            tooltip: None,
            data: None,
        })
    };
    view.tests().filter(|(_, test)| meet(test.statement.span, span)).filter_map(hint).collect()
}
