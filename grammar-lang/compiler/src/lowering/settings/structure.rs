//! The statements of `calculus typelogical`.

use super::SettingsReader;
use crate::report::code::Code;
use crate::report::diagnostic::Diagnostic;
use crate::resolve::Scope;
use cgc_core::internal::typelogical::{Connective, Postulate, Ready, Sign, fault_of_postulate};
use cgc_syntax::ast::{Body, Statement};

impl SettingsReader<'_, '_> {
    pub(super) fn structure(&mut self, scope: Scope, statement: &Statement) {
        match &statement.body {
            Body::Structure(forms) => {
                for &form in forms {
                    if let Some(at) = self.choice(
                        scope,
                        form,
                        "a kind of structure",
                        &Ready::ALL.map(Ready::name),
                    ) {
                        self.settings.structure.add(Ready::ALL[at]);
                    }
                }
            }
            Body::Postulate(name, from, to) => {
                let Some(rule) = self.resolver.change(scope, from, to).map(|closed| closed.cat)
                else {
                    return;
                };
                match fault_of_postulate(self.resolver.cats, rule) {
                    None => self
                        .settings
                        .structure
                        .postulates
                        .push(Postulate { name: name.of(scope.text).into(), rule }),
                    Some(fault) => {
                        let message = format!("this is no postulate: {fault}");
                        self.resolver.diagnostics.push(Diagnostic::new(
                            Code::BadPostulate,
                            scope.at(from.span.to(to.span)),
                            message,
                        ));
                    }
                }
            }
            Body::External(signs) => {
                let external = self.settings.structure.external.get_or_insert_default();
                for &span in signs {
                    let sign = Sign::read(span.of(scope.text), true)
                        .unwrap_or(Sign::new(Connective::Moded, ""));
                    if !matches!(sign.connective, Connective::Moded | Connective::Diamond) {
                        let message = "only a `*` or a `◇` can remain in a sentence";
                        self.resolver.diagnostics.push(Diagnostic::new(
                            Code::BadPostulate,
                            scope.at(span),
                            message,
                        ));
                    }
                    external.push(sign);
                }
                external.sort();
                external.dedup();
            }
            Body::Discontinuous(atoms) => {
                let atoms = self.atoms(scope, atoms);
                let all = &mut self.settings.structure.discontinuous;
                all.extend(atoms);
                all.sort_unstable();
                all.dedup();
            }
            _ => {}
        }
    }
}
