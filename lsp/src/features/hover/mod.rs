//! Hovers. Each is a list of sections in Markdown.

mod category;
mod sentence;
mod word;

use crate::markdown::{block, code, shortened};
use crate::snapshot::View;
use crate::symbol::{Mention, Role, Usage, mention_at};
use cgc_compiler::internal::declarations::names::Named;
use cgc_compiler::internal::report::wording::abridged;
use cgc_compiler::internal::typing::lookup;
use cgc_core::internal::grammar::Feature;
use cgc_syntax::Span;
use cgc_syntax::ast::Body;
use tower_lsp::lsp_types::{Hover, HoverContents, MarkupContent, MarkupKind};

pub fn hover(view: View, offset: u32) -> Option<Hover> {
    let mention = mention_at(view, offset);
    let test = view.test_at(offset);
    if let Some((place, of)) = lookup::type_at(view.analysis(), view.file, offset) {
        let part = format!("{} : {of}", abridged(view.analysis().text(place)));
        let declared = mention.and_then(|mention| name(view, &mention));
        return Some(shown(view, place.span, &[declared.unwrap_or_else(|| block("cg", &part))]));
    }
    let mut span = mention.as_ref().map(|mention| mention.place.span);
    let mut sections = Vec::from_iter(mention.as_ref().and_then(|mention| name(view, mention)));
    match (&mention, test) {
        (Some(mention @ Mention { usage: Usage::InSentence, .. }), Some(test)) => {
            sections.extend(sentence::conjunction(view, test, mention.place));
            sections.push(sentence::summary(view, test, sentence::GLANCE));
        }
        _ => match (category::at(view, offset), test) {
            (Some((whole, section)), _) => {
                sections.extend(section);
                span = Some(whole);
            }
            (None, Some(test)) => {
                sections.push(sentence::summary(view, test, sentence::STUDY));
                span = Some(test.statement.span);
            }
            (None, None) => {}
        },
    }
    span.filter(|_| !sections.is_empty()).map(|span| shown(view, span, &sections))
}

fn shown(view: View, span: Span, sections: &[String]) -> Hover {
    let contents =
        MarkupContent { kind: MarkupKind::Markdown, value: sections.join("\n\n---\n\n") };
    Hover { contents: HoverContents::Markup(contents), range: Some(view.text().range(span)) }
}

fn feature(feature: &Feature) -> String {
    if feature.is_index() {
        return block("cg", &format!("index {}", feature.name));
    }
    block("cg", &abridged(&format!("feature {} = {}", feature.name, feature.values.join(" | "))))
}

/// What the name under the cursor stands for.
fn name(view: View, Mention { symbol, usage, place }: &Mention) -> Option<String> {
    let analysis = view.analysis();
    let name = symbol.name.as_ref();
    let named =
        |name: &str| analysis.names.signature.features.iter().find(|feature| feature.name == name);
    match symbol.role {
        Role::Word => word::entries(view, name, (*usage == Usage::Declaration).then_some(*place)),
        Role::Feature => named(name).map(feature),
        Role::Value(owner) => named(owner?).map(feature),
        Role::Variable(_) | Role::Parameter(_) => None,
        Role::Constant => {
            let (of, is_declared) = lookup::type_of_constant(analysis, name)?;
            let statement = block("cg", &format!("constant {} : {of}", analysis.text(*place)));
            let origin = if is_declared { "" } else { "\n\nThe type is inferred from its uses." };
            Some(statement + origin)
        }
        Role::Sort => {
            let mut statements = analysis.files.iter().flat_map(|file| {
                file.tree.statements.iter().map(|statement| (statement, file.text()))
            });
            let (statement, text) = statements.find(|(statement, text)| {
                matches!(&statement.body, Body::Sort(sorts, _) if sorts.iter().any(|sort| sort.of(text) == name))
            })?;
            Some(block("cg", &abridged(statement.span.of(text))))
        }
        Role::Set => {
            let (feature, values) =
                analysis.names.sets[analysis.names.set_named(name)?].values.as_ref()?;
            let values = analysis
                .grammar
                .printer(&analysis.grammar.cats)
                .values(*feature, values)
                .replace('|', " | ");
            Some(block("cg", &abridged(&format!("values {name} = {values}"))))
        }
        Role::Paradigm => {
            let paradigm = &analysis.names.paradigms[analysis.names.paradigm_named(name)?];
            let cells: Vec<&str> = paradigm
                .body
                .cells
                .iter()
                .take(word::FORMS_SHOWN)
                .map(|cell| analysis.text(paradigm.place.with(cell.span)))
                .collect();
            let more = if paradigm.body.cells.len() > cells.len() { "\n  | …" } else { "" };
            Some(block("cg", &format!("paradigm {name} = {}{more}", cells.join("\n  | "))))
        }
        Role::Category => match analysis.names.get(name)? {
            Named::Alias(alias) => {
                let alias = &analysis.names.aliases[alias];
                let printed = alias
                    .cat
                    .map(|cat| analysis.printer(view.file, &analysis.grammar.cats).print(cat));
                let written = || {
                    (!alias.parameters.is_empty())
                        .then(|| analysis.text(alias.place.with(alias.body.span)).into())
                };
                Some(block(
                    "cg",
                    &format!("type {} = {}", alias.heading, shortened(&printed.or_else(written)?)),
                ))
            }
            Named::Atom(_) if *usage != Usage::Declaration => None,
            Named::Atom(atom) => {
                let cats = &analysis.grammar.cats;
                let starts = &analysis.grammar.settings.starts;
                let is_start = starts.iter().any(|&start| cats.as_atom(start) == Some(atom));
                Some(format!(
                    "{} is an atom{}.",
                    code(name),
                    if is_start { ", the category of sentences" } else { "" }
                ))
            }
        },
    }
}
