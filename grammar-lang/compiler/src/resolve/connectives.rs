//! The connectives of `calculus typelogical`, as they are written.

use super::categories::bad;
use super::open::{Form, Open, Slash};
use super::resolver::{Resolver, Scope};
use cgc_core::internal::category::{Mode, Side};
use cgc_core::internal::text::counted;
use cgc_core::internal::typelogical::{Connective, GAP, Sign};
use cgc_syntax::Span;
use cgc_syntax::ast::{Argument, unquoted};
use cgc_syntax::group::{self, Grouped};

/// The sign of a prefix, or of a prosodic term in its quotes.
pub fn mark(text: &str) -> Sign {
    Sign::read(text, true).unwrap_or_else(|| Sign::new(Connective::Prosody, unquoted(text).trim()))
}

/// How many arguments the connective that is written as a call of `name` takes.
pub fn arity(name: &str) -> Option<usize> {
    let is_unary = name == GAP || Connective::CALLED.iter().any(|(_, own)| *own == name);
    if name == "q" { Some(3) } else { is_unary.then_some(1) }
}

fn functor(result: Open, side: Side, connective: Connective, arg: Open) -> Open {
    let slash = Slash { side, sign: Some(Sign::new(connective, "")), ..Slash::of_rule() };
    Form::Fun { result, arg, slash }.into()
}

impl Resolver<'_> {
    /// `name` has an [`arity`].
    pub(super) fn called(
        &mut self,
        scope: Scope,
        name: &str,
        whole: Span,
        arguments: &[Argument],
    ) -> Option<Open> {
        let parts = arguments.iter().map(|argument| {
            let category = self.one_category(scope, argument, false)?;
            self.constituent(scope, category)
        });
        let parts: Vec<Open> = parts.collect::<Option<_>>()?;
        let marked = |connective, mode, inner: Open| {
            Open::from(Form::Marked(Sign::new(connective, mode), inner))
        };
        match (&parts[..], Connective::CALLED.iter().find(|(_, own)| *own == name)) {
            ([inner], Some(&(connective, _))) => Some(marked(connective, "", inner.clone())),
            ([inner], None) if name == GAP => {
                Some(marked(Connective::Diamond, GAP, marked(Connective::Box, GAP, inner.clone())))
            }
            ([local, scope, result], None) if name != GAP => {
                let context =
                    functor(scope.clone(), Side::Right, Connective::InPlace, local.clone());
                Some(functor(result.clone(), Side::Left, Connective::Scope, context))
            }
            _ => {
                let takes = counted(arity(name)?, "argument");
                self.fail(bad(
                    scope.at(whole),
                    format!("`{name}` takes {takes}, and is given {}", parts.len()),
                ))
            }
        }
    }

    /// The slash at `span`. Under `calculus typelogical` it has none of the marks of CCG.
    pub(super) fn slash(&mut self, scope: Scope, span: Span) -> Option<Slash> {
        let text = span.of(scope.text);
        let slash = Slash::read(text);
        if let Some(sign) = Sign::read(text, self.names.is_typelogical) {
            return Some(Slash { side: slash.side, sign: Some(sign), ..Slash::of_rule() });
        }
        let is_plain = (slash.mode == Mode::default() && slash.variable.is_none())
            || slash.mode.is(Mode::UNDIRECTED);
        match text {
            _ if is_plain || !self.names.is_typelogical => Some(slash),
            "/◇" | "\\◇" => Some(Slash { side: slash.side, ..Slash::of_rule() }),
            "/!" | "\\!" => {
                let error = bad(scope.at(span), "`calculus typelogical` has no `!`");
                self.fail(
                    error
                        .help("for a gap anywhere, write as in `s/gap(np)`, with `structure gaps`"),
                )
            }
            _ => {
                let error =
                    bad(scope.at(span), format!("`calculus typelogical` has no slash `{text}`"));
                self.fail(
                    error.help("its slashes are `/`, `\\`, `/@mode`, `\\@mode`, `↑`, `↓` and `↾`"),
                )
            }
        }
    }

    /// `operand`, under the diamond that was read as the end of the slash before it, if there is one.
    pub(super) fn after_slash(
        &mut self,
        scope: Scope,
        slash: Span,
        written: &Grouped,
        operand: Open,
    ) -> Option<Open> {
        if !self.names.is_typelogical
            || !slash.of(scope.text).ends_with('◇')
            || written.span.start < slash.end
        {
            return Some(operand);
        }
        let is_enclosed = scope.text[slash.end as usize..written.span.start as usize].contains('(');
        if !is_enclosed && !matches!(written.form, group::Form::Leaf(..) | group::Form::Marked(..))
        {
            return self.fail(bad(
                scope.at(slash),
                "put parentheses round this `◇` and what it stands before",
            ));
        }
        Some(Form::Marked(Sign::new(Connective::Diamond, ""), operand).into())
    }
}
