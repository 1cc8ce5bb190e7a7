//! Semantic tokens. They cover the whole language, for editors that have no other grammar of it.

use crate::snapshot::{View, meet};
use crate::symbol::{Mention, Role, Usage, mentions};
use crate::text::utf16_length;
use cgc_compiler::internal::declarations::names::Named;
use cgc_syntax::Span;
use cgc_syntax::lexer::{self, Token};
use std::collections::HashMap;
use tower_lsp::lsp_types::{
    Position, SemanticToken, SemanticTokenModifier, SemanticTokenType as Type, SemanticTokens,
    SemanticTokensLegend,
};

/// Clients ask after every edit. For more bytes than this they must ask for the part that is in view.
const LARGEST: usize = 256 << 10;

const TYPES: [Type; 12] = [
    Type::KEYWORD,
    Type::COMMENT,
    Type::STRING,
    Type::NUMBER,
    Type::OPERATOR,
    Type::TYPE,
    Type::INTERFACE,
    Type::TYPE_PARAMETER,
    Type::PROPERTY,
    Type::ENUM_MEMBER,
    Type::FUNCTION,
    Type::MACRO,
];

pub fn legend() -> SemanticTokensLegend {
    SemanticTokensLegend {
        token_types: TYPES.to_vec(),
        token_modifiers: vec![SemanticTokenModifier::DECLARATION],
    }
}

fn type_of(view: View, Mention { symbol, usage, .. }: &Mention) -> Option<Type> {
    Some(match symbol.role {
        _ if *usage == Usage::InSentence => return None,
        Role::Category if symbol.name == "coordinator" => Type::KEYWORD,
        Role::Category => match view.analysis().names.get(&symbol.name)? {
            Named::Atom(_) => Type::TYPE,
            Named::Alias(_) => Type::INTERFACE,
        },
        Role::Feature => Type::PROPERTY,
        Role::Sort => Type::TYPE,
        Role::Constant => Type::FUNCTION,
        Role::Value(_) | Role::Set => Type::ENUM_MEMBER,
        Role::Paradigm => Type::MACRO,
        Role::Variable(_) | Role::Parameter(_) => Type::TYPE_PARAMETER,
        Role::Word => Type::FUNCTION,
    })
}

/// What the lexer cannot tell, by the start of the token: its type, and whether it declares something.
fn roles(view: View, span: Span) -> HashMap<u32, (Type, bool)> {
    let tree = view.tree();
    let mut roles = HashMap::new();
    let statements = tree.statements.iter().map(|statement| statement.span);
    let constants = tree.constants().map(|(offset, each)| each.span.shifted(offset));
    for statement in statements
        .chain(constants)
        .chain(tree.broken.iter().map(|broken| broken.span))
        .filter(|&each| meet(each, span))
    {
        for (token, at) in lexer::significant(&tree.text, statement) {
            let kind = match token {
                Token::Keyword(_) => Type::KEYWORD,
                Token::Word if at.of(&tree.text).bytes().all(|byte| byte.is_ascii_digit()) => {
                    Type::NUMBER
                }
                _ => continue,
            };
            roles.insert(at.start, (kind, false));
        }
    }
    mentions(view, span, |mention| {
        let declares = mention.usage == Usage::Declaration;
        if let Some(kind) = type_of(view, &mention) {
            roles.insert(mention.place.span.start, (kind, declares));
        }
    });
    roles
}

/// Tokens of a type that `legend` lacks are left out.
pub fn tokens(view: View, span: Span, legend: &SemanticTokensLegend) -> Option<SemanticTokens> {
    let text = view.tree().text.as_str();
    let span = view.tree().lines_around(span);
    if span.range().len() > LARGEST {
        return None;
    }
    let mut roles = roles(view, span);
    let mut data = Vec::new();
    let mut last = Position::default();
    let mut here = view.text().position(span.start);
    let mut counted = span.start;
    for (token, at) in lexer::tokens(text, span) {
        let (kind, declares) = match (roles.remove(&at.start), token) {
            (_, Token::Newline) => {
                here = Position::new(here.line + 1, 0);
                counted = at.end;
                continue;
            }
            (Some(role), _) => role,
            (_, Token::Comment) => (Type::COMMENT, false),
            (_, Token::Quoted | Token::Pattern) => (Type::STRING, false),
            (_, Token::Variable | Token::Stack) => (Type::TYPE_PARAMETER, false),
            (_, Token::Weight) => (Type::NUMBER, false),
            (_, Token::Allow | Token::Inflect) => (Type::MACRO, false),
            (_, Token::Slash | Token::Product | Token::Bar | Token::Arrow | Token::Dots) => {
                (Type::OPERATOR, false)
            }
            _ => continue,
        };
        let Some(number) = legend.token_types.iter().position(|known| *known == kind) else {
            continue;
        };
        here.character += utf16_length(&text[counted as usize..at.start as usize]);
        data.push(SemanticToken {
            delta_line: here.line - last.line,
            delta_start: here.character - if here.line == last.line { last.character } else { 0 },
            length: utf16_length(at.of(text)),
            token_type: number as u32,
            token_modifiers_bitset: (declares && !legend.token_modifiers.is_empty()).into(),
        });
        last = here;
        counted = at.start;
    }
    Some(SemanticTokens { result_id: None, data })
}
