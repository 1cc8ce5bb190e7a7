//! Reading a weight.

use super::resolver::{Resolver, Scope};
use crate::report::code::Code;
use crate::report::diagnostic::Diagnostic;
use cgc_core::internal::weight::Weight;
use cgc_syntax::{Span, ast};

impl Resolver<'_> {
    /// 1 if there is none, or after an error.
    pub fn weight(&mut self, scope: Scope, written: Option<Span>) -> Weight {
        let Some(span) = written else { return Weight::ONE };
        ast::weight(span.of(scope.text)).unwrap_or_else(|| {
            let (least, most) = Weight::POWERS.into_inner();
            let message = format!("a weight is a positive number, from 1e{least} to 1e{most}");
            let error = Diagnostic::new(Code::BadWeight, scope.at(span), message);
            self.diagnostics
                .push(error.help("weights multiply, so they are not logarithms; 1 is neutral"));
            Weight::ONE
        })
    }
}
