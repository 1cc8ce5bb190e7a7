//! The semantic and the prosodic terms of an entry.

use super::clauses::Term as Prolog;
use cgc_core::internal::meaning::{Op, Term};

/// A variable that no lambda binds becomes a constant, as the referents of a DRS do.
pub fn meaning<'a>(term: &'a Prolog, bound: &mut Vec<&'a str>) -> Term {
    let call = |head: Term, arguments: &[&'a Prolog], bound: &mut Vec<&'a str>| {
        arguments.iter().fold(head, |all, each| all.app(meaning(each, bound)))
    };
    let lambda = |variable: &'a str, body, bound: &mut Vec<&'a str>| {
        bound.push(variable);
        let body = meaning(body, bound);
        bound.pop();
        Term::lam(bound.len() as u32, body)
    };
    let (name, arguments) = match term {
        Prolog::Variable(name) => {
            return bound
                .iter()
                .rposition(|own| own == name)
                .map_or_else(|| Term::constant(name), |at| Term::var(at as u32));
        }
        Prolog::Text(text) => return Term::constant(text),
        Prolog::Compound(name, arguments) => (name.as_str(), &arguments[..]),
    };
    match (name, arguments) {
        ("lambda" | "^", [Prolog::Variable(variable), body]) => lambda(variable, body, bound),
        ("quant", [quantifier, Prolog::Variable(variable), body]) => {
            let head = match quantifier.split().0 {
                "forall" => Op::All.into(),
                "exists" => Op::Exists.into(),
                "iota" => Op::Iota.into(),
                _ => meaning(quantifier, bound),
            };
            Term::app(head, lambda(variable, body, bound))
        }
        ("appl" | "@", [function, argument]) => {
            meaning(function, bound).app(meaning(argument, bound))
        }
        ("bool", [left, connective, right]) => {
            let head = match connective.split().0 {
                "&" | "/\\" => Op::And.into(),
                "\\/" => Op::Or.into(),
                "->" => Op::Implies.into(),
                "<->" => Op::Iff.into(),
                "=" => Op::Equal.into(),
                _ => meaning(connective, bound),
            };
            call(head, &[left, right], bound)
        }
        ("pair", [first, second]) => call(Op::Pair.into(), &[first, second], bound),
        ("fst" | "pi1", [pair]) => call(Op::First.into(), &[pair], bound),
        ("snd" | "pi2", [pair]) => call(Op::Second.into(), &[pair], bound),
        ("not" | "neg", [inner]) => call(Op::Not.into(), &[inner], bound),
        ("debox" | "dedia" | "conbox" | "condia", [inner]) => meaning(inner, bound),
        ("[]", _) => arguments.iter().rev().fold(Term::constant("nil"), |rest, first| {
            call(Term::constant("cons"), &[first], bound).app(rest)
        }),
        _ => call(Term::constant(name), &Vec::from_iter(arguments), bound),
    }
}

/// With `~` for `word`, which is the only word that it may have.
pub fn prosody(term: &Prolog, word: &str) -> Result<String, String> {
    let part = |part| prosody(part, word);
    let operand = |own| {
        part(own).map(|text| {
            if matches!(own.split().0, "lambda" | "^" | "+") { format!("({text})") } else { text }
        })
    };
    Ok(match (term, term.split()) {
        (Prolog::Variable(name), _) => format!("v{name}"),
        (_, ("lambda" | "^", [variable, body])) => {
            format!("\\{}. {}", part(variable)?, part(body)?)
        }
        (_, ("appl" | "@", [function, argument])) => {
            format!("{}({})", operand(function)?, part(argument)?)
        }
        (_, ("+", [first, second])) => format!("{} + {}", operand(first)?, operand(second)?),
        (_, ("epsilon", [])) => "0".into(),
        (_, (own, [])) if own == word => "~".into(),
        _ => return Err(format!("its prosodic term has `{term}`, which is not its word")),
    })
}
