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
    /// With its sign.
    Product(Box<Grouped<'a>>, Box<Grouped<'a>>, Span),
    /// A prefix or a prosodic term, and its category.
    Marked(Span, Box<Grouped<'a>>),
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
    if slash.starts_with(['\\', '↓']) { Side::Left } else { Side::Right }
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
        slash: Span,
        right: Operand<'a>,
    ) -> Result<Operand<'a>, Ungroupable> {
        let (span, depth) = (left.outer.to(right.outer), left.depth.max(right.depth) + 1);
        if depth > limits::NESTING {
            return Err(Ungroupable::TooDeep(span));
        }
        let (a, b) = (Box::new(left.grouped), Box::new(right.grouped));
        let side = self.side(slash);
        let form = if slash.of(self.text).starts_with(['*', '⊗', '⊙']) {
            Form::Product(a, b, slash)
        } else if self.argument_first(slash) {
            Form::Fun { result: b, arg: a, side, slash }
        } else {
            Form::Fun { result: a, arg: b, side, slash }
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
            Kind::Marked(sign, inner) => {
                let Operand { grouped, depth, .. } = self.group(inner)?;
                if depth >= limits::NESTING {
                    return Err(Ungroupable::TooDeep(span));
                }
                let form = Form::Marked(*sign, Box::new(grouped));
                Ok(Operand { grouped: Grouped { span, form }, outer: span, depth: depth + 1 })
            }
            Kind::Product(first, rest) => {
                rest.iter().try_fold(self.group(first)?, |product, (sign, factor)| {
                    self.join(product, *sign, self.group(factor)?)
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
                        self.join(self.group(operand(at))?, rest[at].0, result)
                    })?;
                rest[leading..].iter().try_fold(head, |result, (slash, arg)| {
                    self.join(result, *slash, self.group(arg)?)
                })
            }
        }
    }
}

fn joined(sign: &str, operand: &str) -> String {
    format!("{sign}{}{operand}", if needs_space(sign, operand) { " " } else { "" })
}

impl Grouped<'_> {
    /// The same category in `notation`, keeping the user's names. `turned` is a slash to turn round.
    pub fn rewritten(&self, text: &str, notation: Notation, turned: Option<Span>) -> String {
        let nested = |part: &Grouped| match part.form {
            Form::Leaf(..) | Form::Marked(..) => part.rewritten(text, notation, turned),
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
            Form::Product(a, b, sign) => {
                nested(a) + &joined(&sign.of(text).replace('⊗', "*"), &nested(b))
            }
            Form::Marked(term, inner) if inner.span.start < term.start => {
                format!("{} {}", inner.rewritten(text, notation, turned), term.of(text))
            }
            Form::Marked(sign, inner) => joined(sign.of(text), &nested(inner)),
            Form::Fun { result, arg, slash, .. } if slash.start == slash.end => {
                nested(result) + arg.span.of(text)
            }
            Form::Fun { result, arg, side, slash } => {
                let written = slash.of(text);
                let marks = written
                    .strip_prefix(['/', '\\'])
                    .filter(|marks| !marks.starts_with(['\\', '|']));
                let side =
                    if turned == Some(*slash) && marks.is_some() { side.opposite() } else { *side };
                let (a, b) =
                    if notation.argument_first(side) { (arg, result) } else { (result, arg) };
                let slash =
                    marks.map_or(written.into(), |marks| format!("{}{marks}", side.slash()));
                nested(a) + &joined(&slash, &nested(b))
            }
        }
    }

    /// The result and argument of a functor, or the halves of a product.
    pub fn parts(&self) -> Option<[&Self; 2]> {
        match &self.form {
            Form::Leaf(..) | Form::Marked(..) => None,
            Form::Fun { result: a, arg: b, .. } | Form::Product(a, b, _) => Some([a, b]),
        }
    }
}
