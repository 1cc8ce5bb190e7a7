//! Grouping the slashes of a written category as a notation says.

use crate::ast::{Argument, Category, Kind};
use crate::{Edit, Span, apply_edits};
use cgc_core::internal::category::Side;
use cgc_core::internal::limits;
use cgc_core::internal::notation::{Notation, needs_space};

pub struct Grouped<'a> {
    /// Without any parentheses around it.
    pub span: Span,
    pub form: Form<'a>,
}

pub enum Form<'a> {
    /// A name, a variable or a set, with the categories among its arguments or members.
    Leaf(&'a Category, Vec<Grouped<'a>>),
    Fun {
        result: Box<Grouped<'a>>,
        arg: Box<Grouped<'a>>,
        side: Side,
        slash: Span,
    },
    Product(Box<Grouped<'a>>, Box<Grouped<'a>>),
}

pub enum Ungroupable {
    /// `a/b\c` in `lambek` notation: where its three parts are.
    Ambiguous([Span; 3]),
    TooDeep(Span),
}

pub fn group<'a>(
    category: &'a Category,
    text: &str,
    notation: Notation,
) -> Result<Grouped<'a>, Ungroupable> {
    Ok(Grouper { text, notation }.group(category)?.grouped)
}

/// Where a written slash looks. One that looks both ways counts as looking right.
pub fn side_of(slash: &str) -> Side {
    if slash.starts_with('\\') { Side::Left } else { Side::Right }
}

struct Grouper<'t> {
    text: &'t str,
    notation: Notation,
}

struct Operand<'a> {
    grouped: Grouped<'a>,
    /// With its parentheses.
    outer: Span,
    depth: usize,
}

impl Grouper<'_> {
    fn side(&self, slash: Span) -> Side {
        side_of(slash.of(self.text))
    }

    /// The slash of `s$` is not written, and its result comes first in every notation.
    fn argument_first(&self, slash: Span) -> bool {
        slash.start < slash.end && self.notation.argument_first(self.side(slash))
    }

    fn join<'a>(
        &self,
        left: Operand<'a>,
        slash: Option<Span>,
        right: Operand<'a>,
    ) -> Result<Operand<'a>, Ungroupable> {
        let (span, depth) = (left.outer.to(right.outer), left.depth.max(right.depth) + 1);
        if depth > limits::NESTING {
            return Err(Ungroupable::TooDeep(span));
        }
        let (a, b) = (Box::new(left.grouped), Box::new(right.grouped));
        let form = match slash.map(|slash| (slash, self.side(slash))) {
            None => Form::Product(a, b),
            Some((slash, side)) if self.argument_first(slash) => {
                Form::Fun { result: b, arg: a, side, slash }
            }
            Some((slash, side)) => Form::Fun { result: a, arg: b, side, slash },
        };
        Ok(Operand { grouped: Grouped { span, form }, outer: span, depth })
    }

    fn group<'a>(&self, category: &'a Category) -> Result<Operand<'a>, Ungroupable> {
        let span = category.span;
        match &category.kind {
            Kind::Name(..) | Kind::Call(..) | Kind::Variable => {
                let arguments = category.named().map_or(&[][..], |(_, arguments, _)| arguments);
                let inner = arguments
                    .iter()
                    .flat_map(Argument::categories)
                    .map(|each| Ok(self.group(each)?.grouped));
                let form = Form::Leaf(category, inner.collect::<Result<_, _>>()?);
                Ok(Operand { grouped: Grouped { span, form }, outer: span, depth: 1 })
            }
            Kind::Set(members) => {
                let inner = members.iter().map(|(_, member)| Ok(self.group(member)?.grouped));
                let form = Form::Leaf(category, inner.collect::<Result<_, _>>()?);
                Ok(Operand { grouped: Grouped { span, form }, outer: span, depth: 1 })
            }
            Kind::Parenthesised(inner) => Ok(Operand { outer: span, ..self.group(inner)? }),
            Kind::Product(factors) => {
                factors[1..].iter().try_fold(self.group(&factors[0])?, |product, factor| {
                    self.join(product, None, self.group(factor)?)
                })
            }
            Kind::Slashes(first, rest) => {
                let operand = |at: usize| if at == 0 { &**first } else { &rest[at - 1].1 };
                // Slashes that have their argument first group to the right, and they must all come first.
                let to_the_right = |(slash, _): &&(Span, Category)| self.argument_first(*slash);
                let leading = rest.iter().take_while(to_the_right).count();
                if let Some(late) = (leading..rest.len()).find(|&at| to_the_right(&&rest[at])) {
                    let before = first.span.to(operand(late - 1).span);
                    return Err(Ungroupable::Ambiguous([
                        before,
                        operand(late).span,
                        rest[late].1.span.to(span),
                    ]));
                }
                let head =
                    (0..leading).rev().try_fold(self.group(operand(leading))?, |result, at| {
                        self.join(self.group(operand(at))?, Some(rest[at].0), result)
                    })?;
                rest[leading..].iter().try_fold(head, |result, (slash, arg)| {
                    self.join(result, Some(*slash), self.group(arg)?)
                })
            }
        }
    }
}

impl Grouped<'_> {
    /// The same category in `notation`, keeping the user's names. `turned` is a slash to turn round.
    pub fn rewritten(&self, text: &str, notation: Notation, turned: Option<Span>) -> String {
        let nested = |part: &Grouped| match part.form {
            Form::Leaf(..) => part.rewritten(text, notation, turned),
            Form::Fun { slash, .. } if slash.start == slash.end => {
                part.rewritten(text, notation, turned)
            }
            _ => format!("({})", part.rewritten(text, notation, turned)),
        };
        match &self.form {
            Form::Leaf(_, arguments) => {
                let back = self.span.start.wrapping_neg();
                let edit = |each: &Grouped| {
                    Edit::new(each.span.shifted(back), each.rewritten(text, notation, turned))
                };
                apply_edits(self.span.of(text), arguments.iter().map(edit).collect())
            }
            Form::Product(a, b) => format!("{}*{}", nested(a), nested(b)),
            Form::Fun { result, arg, slash, .. } if slash.start == slash.end => {
                nested(result) + arg.span.of(text)
            }
            Form::Fun { result, arg, side, slash } => {
                let is_turned = turned == Some(*slash) && !slash.of(text).starts_with(r"/\");
                let side = if is_turned { side.opposite() } else { *side };
                let (a, b) =
                    if notation.argument_first(side) { (arg, result) } else { (result, arg) };
                let slash = format!("{}{}", side.slash(), &slash.of(text)[1..]);
                let second = nested(b);
                let space = if needs_space(&slash, &second) { " " } else { "" };
                format!("{}{slash}{space}{second}", nested(a))
            }
        }
    }

    /// The result and argument of a functor, or the halves of a product.
    pub fn parts(&self) -> Option<[&Self; 2]> {
        match &self.form {
            Form::Leaf(..) => None,
            Form::Fun { result: a, arg: b, .. } | Form::Product(a, b) => Some([a, b]),
        }
    }
}
