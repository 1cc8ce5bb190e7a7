//! `calculus typelogical`: modes, `◇` and `□`, postulates, scope, displacement and the vertical slash.
//!
//! A reading is a proof of linear logic, which says what applies to what, that also puts the words in
//! their order. For each sentence the [`theory`] works out which postulates can matter, and from that
//! how the order is to be checked:
//!
//! | The sentence has | Its proofs are found by | Its order is checked by |
//! | --- | --- | --- |
//! | at most one associative mode, gaps, infixes and `q` | the prover of [L](crate::lambek) | its cells |
//! | strings with gaps, or `↾` | the [`prover`] | the [`points`] where each formula stands |
//! | anything else | the [`prover`] | a [`check`] on the [`trees`] that the proofs build |
//!
//! The first is by far the fastest, and the only one for long sentences.

mod check;
mod context;
mod points;
mod prover;
mod replay;
mod theory;
mod trace;
mod trees;

pub use theory::idle;
pub(crate) use trace::with_structural_steps;
pub use trace::{growing, impasse};

use crate::budget::Metered;
use crate::engine::{Distinct, Engine, Picked, Replayed};
use crate::forest::{Node, Way};
use crate::lambek::lexemes::{Instances, instantiate};
use crate::lambek::{Lambek, readings};
use crate::search::Search;
use cgc_core::internal::category::Cat;
use prover::{Order, Prover, Step};
use theory::{Postulates, Theory};
use trees::Trees;

#[derive(Default)]
pub(crate) struct Typelogical {
    postulates: Option<Postulates>,
    cells: Lambek,
    /// That of the last sentence, unless `cells` has proved it.
    prover: Option<Prover>,
}

/// Each category of the sentence, and whether it is given rather than wanted.
fn categories(Instances { lexemes, goals, .. }: &Instances) -> Vec<(Cat, bool)> {
    let given = lexemes.rows().iter().map(|lexeme| (lexeme.cat, true));
    let mut all = Vec::from_iter(given.chain(goals.rows().iter().map(|&goal| (goal, false))));
    all.sort_unstable();
    all.dedup();
    all
}

fn needs_strings(search: &Search, cats: &[(Cat, bool)]) -> bool {
    cats.iter().any(|&(cat, _)| search.grammar.settings.structure.needs_strings(&search.cats, cat))
}

impl Engine for Typelogical {
    fn run(&mut self, search: &mut Search) -> Metered<Option<Node>> {
        self.prover = None;
        let instances = instantiate(search)?;
        let cats = categories(&instances);
        let mut trees = None;
        let order = if needs_strings(search, &cats) {
            Order::Points
        } else {
            let postulates = self.postulates.get_or_insert_with(|| Postulates::of(&search.grammar));
            let mut theory = Theory::new(postulates, &search.cats, &cats);
            if let Some(links) = theory.links(&search.cats, &cats) {
                return self.cells.run_with(search, instances, links);
            }
            let order = if theory.can_move_words() { Order::Free } else { Order::Fixed };
            trees = Some(Trees::new(theory));
            order
        };
        let prover = self.prover.insert(Prover::new(search, instances.lexemes, order)?);
        let mut roots = Vec::new();
        for (&goal, &cost) in instances.goals.rows().iter().zip(&instances.costs) {
            let mut root = prover.sentence(search, goal)?;
            if let (Some(all), Some(trees)) = (root, &mut trees) {
                root = check::in_order(search, prover, trees, all)?;
            }
            roots.extend(root.map(|root| search.forest.with_toll(root, cost)));
        }
        prover.forget();
        Ok(search.forest.either(&roots))
    }

    fn replay(&self, search: &mut Search, picked: &Picked, _: bool) -> Replayed {
        Replayed::Structured(match &self.prover {
            Some(prover) => replay::proof(search, prover, picked),
            None => self.cells.proof(search, picked),
        })
    }

    fn draws_on_other_entries(&self, search: &Search, _: &Picked) -> bool {
        search.has_open_entry()
    }

    fn distinct(&mut self, search: &mut Search, root: Node) -> Distinct {
        let Some(prover) = &self.prover else { return self.cells.distinct(search, root) };
        let may_repeat =
            search.forest.used().filter_map(Way::step).any(|step| match prover.steps[step] {
                Step::Lexeme(id) => prover.lexemes[id].coordinator,
                step => matches!(step, Step::Unpack(..)),
            });
        if !may_repeat {
            return Distinct::All;
        }
        readings::by_terms(search, root, |search, picked| replay::proof(search, prover, picked))
    }
}
