//! Formulas and the sides of postulates as categories in Lambek's notation.

use super::clauses::{self, Bindings, Term};
use crate::written::{excerpt, is_reserved};
use cgc_core::internal::limits;
use cgc_core::internal::text::is_letter;
use std::collections::{BTreeMap, BTreeSet};

/// The abbreviations that LinearOne has without being told.
const BUILT_IN: &str = r"
    macro(d_q, ((s/<n)\<s)/cn). macro(d_tv, (n\s)/n). macro(d_vp, n\s).
    macro(h_det, ((s|(s|np))|n)). macro(h_det_c, ((s|(s|np(_)))|n)).
    macro(l_q_sub, s/(np\s)). macro(l_det_sub, (s/(np\s))/n).
    macro(tv, (np\s)/np). macro(vp, np\s). macro(tv_c, (np(nom)\s)/np(acc)). macro(vp_c, np(nom)\s).
    macro(tv_q, (np\s1)/np). macro(vp_q, np\s1). macro(lq12, s1/(np\s2)). macro(ldet12, (s1/(np\s2))/n).
    macro(hq12, (s1|(s2|np))). macro(hdet12, ((s1|(s2|np))|n)).";
/// In LinearOne, each of these can stand for the later ones.
const LEVELS: [&str; 4] = ["s1", "s2", "s3", "s4"];

/// A category, and whether it needs parentheses inside another.
pub struct Written {
    pub text: String,
    is_compound: bool,
}

impl Written {
    fn simple(text: String) -> Written {
        Written { text, is_compound: false }
    }

    fn after(&self, sign: &str) -> String {
        let operand = if self.is_compound { format!("({})", self.text) } else { self.text.clone() };
        let needs_space = cgc_core::internal::notation::needs_space(sign, &operand);
        format!("{sign}{}{operand}", if needs_space { " " } else { "" })
    }

    fn joined(&self, sign: &str, second: &Written) -> Written {
        Written { text: self.after("") + &second.after(sign), is_compound: true }
    }
}

/// What follows the sign of a connective in this mode. Mode 0 is the plain one.
pub fn mode(term: &Term) -> Result<String, String> {
    let name: String = term.to_string().chars().filter(char::is_ascii_alphanumeric).collect();
    match &*name {
        _ if !term.variables().is_empty() || name.is_empty() => {
            Err(format!("the mode {} is no name", excerpt(&term.to_string())))
        }
        "0" => Ok(String::new()),
        _ => Ok(format!("@{name}")),
    }
}

fn name(text: &str) -> String {
    let name: String = text.chars().map(|c| if is_letter(c) { c } else { '_' }).collect();
    if name.is_empty() || name.starts_with('_') || is_reserved(&name) {
        format!("x{name}")
    } else {
        name
    }
}

#[derive(Default)]
pub struct Formulas {
    macros: Vec<[Term; 2]>,
    has_levels: bool,
    pub atoms: Vec<String>,
    /// An atom's first argument is the feature `arg1`, and so on.
    pub features: BTreeMap<String, BTreeSet<String>>,
    /// Each after those that it uses.
    pub types: Vec<(String, String)>,
    /// The signs of the products and diamonds that structures can have.
    pub joints: BTreeSet<String>,
    steps: u32,
}

impl Formulas {
    pub fn new(mut macros: Vec<[Term; 2]>, is_linear_one: bool, all: &[&Term]) -> Formulas {
        let built_in = clauses::read(BUILT_IN)
            .into_iter()
            .filter(|_| is_linear_one)
            .filter_map(|(_, clause)| clause);
        macros.extend(
            built_in.filter_map(|clause| <[Term; 2]>::try_from(clause.split().1.to_vec()).ok()),
        );
        let mut has_levels = false;
        for term in all.iter().filter(|_| is_linear_one) {
            term.walk(&mut |part| {
                has_levels |= LEVELS[1..].contains(&part.split().0)
                    || part.split().0.ends_with("q12")
                    || part.split().0.ends_with("det12")
            });
        }
        Formulas { macros, has_levels, ..Formulas::default() }
    }

    /// `is_given` is false for a goal.
    pub fn category(&mut self, term: &Term, is_given: bool) -> Result<String, String> {
        self.steps = 0;
        Ok(self.formula(term, is_given, 0)?.text)
    }

    fn atom(&mut self, own: &str, arguments: &[Term], is_given: bool) -> Result<Written, String> {
        let level = LEVELS.iter().position(|level| self.has_levels && *level == own);
        let atom = if level.is_some() { "s_level".into() } else { name(own) };
        let mut features = Vec::new();
        if let Some(level) = level {
            self.features.entry("level".into()).or_default().extend(LEVELS.map(String::from));
            features.push(format!(
                "level={}",
                if is_given { LEVELS[level..].join("|") } else { own.into() }
            ));
        }
        for (argument, number) in arguments.iter().zip(1..) {
            let values = self.features.entry(format!("arg{number}")).or_default();
            features.push(match argument {
                Term::Variable(variable) => format!("arg{number}=?{}", name(variable)),
                _ if !argument.variables().is_empty() => {
                    return Err("an argument of an atom has a variable inside it".into());
                }
                _ => {
                    let value = name(argument.to_string().trim_end_matches(')'));
                    values.insert(value.clone());
                    format!("arg{number}={value}")
                }
            });
        }
        if !self.atoms.contains(&atom) {
            self.atoms.push(atom.clone());
        }
        Ok(Written::simple(if features.is_empty() {
            atom
        } else {
            format!("{atom}[{}]", features.join(", "))
        }))
    }

    fn sign(&mut self, mark: &str, of: Option<&Term>) -> Result<String, String> {
        let wrap = if mark == "*" {
            "⊙"
        } else if mark == "/" {
            "↑"
        } else {
            "↓"
        };
        let mode = match of.map(|term| (term, term.split().0)) {
            Some((_, ">")) => return Ok(wrap.into()),
            Some((_, "<")) => return Ok(format!("{wrap}<")),
            Some((term, _)) => mode(term)?,
            None => String::new(),
        };
        self.joints.insert(format!("{}{mode}", if matches!(mark, "◇" | "□") { "◇" } else { "*" }));
        Ok(format!("{mark}{mode}"))
    }

    fn formula(&mut self, term: &Term, is_given: bool, depth: usize) -> Result<Written, String> {
        self.steps += 1;
        if depth >= limits::NESTING || self.steps > limits::CATEGORY_SIZE {
            return Err("its macros expand past the limits on a category".into());
        }
        let depth = depth + 1;
        let (own, arguments) = term.split();
        let index = own
            .get(1..)
            .filter(|index| matches!(*index, "<" | ">"))
            .map(|index| Term::Compound(index.into(), Vec::new()));
        let (mark, of, first, second) = match (own, arguments) {
            ("dr" | "up", [of, first, second]) => ("/", Some(of), first, second),
            ("dl" | "down", [of, first, second]) => ("\\", Some(of), first, second),
            ("p", [of, first, second]) => ("*", Some(of), first, second),
            ("dr" | "/" | "/<" | "/>", [first, second]) => ("/", index.as_ref(), first, second),
            ("dl" | "\\" | "\\<" | "\\>", [first, second]) => ("\\", index.as_ref(), first, second),
            ("p" | "*" | "*<" | "*>", [first, second]) => ("*", index.as_ref(), first, second),
            ("|" | "h", [first, second]) | ("->", [second, first]) => ("↾", None, first, second),
            _ => return self.unary(term, is_given, depth),
        };
        if self.is_macro(term) {
            return self.unary(term, is_given, depth);
        }
        let sign = if mark == "↾" { mark.into() } else { self.sign(mark, of)? };
        let first = self.formula(first, is_given != (mark == "\\"), depth)?;
        Ok(first
            .joined(&sign, &self.formula(second, is_given != matches!(mark, "/" | "↾"), depth)?))
    }

    fn is_macro(&self, term: &Term) -> bool {
        !matches!(term.split().0, "dr" | "dl" | "p")
            && self.macros.iter().any(|[head, _]| head.matches(term, &mut Bindings::new()))
    }

    /// Anything but a binary connective.
    fn unary(&mut self, term: &Term, is_given: bool, depth: usize) -> Result<Written, String> {
        let expansion = self.macros.iter().find_map(|[head, body]| {
            let mut bound = Bindings::new();
            head.matches(term, &mut bound).then(|| body.with(&bound))
        });
        match (term.split(), expansion) {
            (("", _), _) => Err(format!("{} is no formula", excerpt(&term.to_string()))),
            ((own @ ("dia" | "box"), [of, inner]), _) => {
                let sign = self.sign(if own == "dia" { "◇" } else { "□" }, Some(of))?;
                Ok(Written::simple(self.formula(inner, is_given, depth)?.after(&sign)))
            }
            // A type has one category for both sides of a sequent, and shares its variables with its entry.
            ((own, []), Some(body)) if !self.has_levels && body.variables().is_empty() => {
                let own = name(own);
                if self.types.iter().all(|(known, _)| *known != own) {
                    let text = self.formula(&body, is_given, depth)?.text;
                    self.types.push((own.clone(), text));
                }
                Ok(Written::simple(own))
            }
            (_, Some(body)) => {
                let mut size = 0;
                body.walk(&mut |_| size += 1);
                self.steps += size / 8;
                let apart =
                    body.variables().into_iter().filter(|own| !term.variables().contains(own));
                let apart: Bindings = apart
                    .map(|own| (own.into(), Term::Variable(format!("{own}{}", self.steps))))
                    .collect();
                self.formula(&body.with(&apart), is_given, depth)
            }
            ((own @ ("^" | "bridge" | "lproj" | "rproj"), [inner]), _) => {
                let call = if own == "lproj" {
                    "left"
                } else if own == "rproj" {
                    "right"
                } else {
                    "bridge"
                };
                Ok(Written::simple(format!(
                    "{call}({})",
                    self.formula(inner, is_given, depth)?.text
                )))
            }
            (("forall" | "exists" | "impl", [_, _]), _) => {
                Err("cgc has no formulas of first-order linear logic".into())
            }
            (("lit" | "at", [inner]), _) => self.atom(inner.split().0, inner.split().1, is_given),
            (("at", [inner, arguments]), _) => {
                self.atom(inner.split().0, arguments.split().1, is_given)
            }
            ((own, arguments), _) => self.atom(own, arguments, is_given),
        }
    }

    /// One side of a postulate.
    pub fn structure(&mut self, term: &Term) -> Result<Written, String> {
        match (term, term.split()) {
            (Term::Variable(variable), _) => Ok(Written::simple(format!("?{}", name(variable)))),
            (_, ("p", [of, first, second])) => {
                let sign = self.sign("*", Some(of))?;
                Ok(self.structure(first)?.joined(&sign, &self.structure(second)?))
            }
            (_, ("zip", [of, inner])) => {
                let sign = self.sign("◇", Some(of))?;
                Ok(Written::simple(self.structure(inner)?.after(&sign)))
            }
            // A constant is written as a word that has no place.
            (_, ("-", [_, constant])) if term.variables().is_empty() => {
                self.atom(&format!("unit_{constant}"), &[], true)
            }
            (_, (own, [])) => self.atom(&format!("mark_{own}"), &[], true),
            _ => Err(format!("{} is no structure", excerpt(&term.to_string()))),
        }
    }
}
