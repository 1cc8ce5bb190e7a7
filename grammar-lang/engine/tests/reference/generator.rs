//! What the generator makes must parse.

use crate::compare::seeds;
use crate::grow::{self, Mix};
use cgc_core::internal::category::Cat;
use cgc_engine::internal::generate::Generator;
use cgc_engine::internal::{Cancel, Parser, Status};

#[test]
fn every_generated_sentence_parses() {
    for calculus in cgc_core::internal::CALCULI {
        let (mut grammars, mut sentences) = (0, 0);
        for mut random in seeds(60) {
            let mix = Mix {
                features: random.bool(),
                products: random.u32(..4) == 0,
                variables: random.u32(..4) == 0,
                coordinators: true,
                head_first: true,
                ..Mix::up_to(5)
            };
            let mut rules = crate::ccg::any_rules(&mut random, mix);
            (rules.settings.calculus, rules.settings.sequences) = (calculus, random.u32(..4) == 0);
            let case = grow::case(&mut random, mix, &rules);
            let grammar = case.grammar();
            let mut generator =
                Generator::new(&grammar, &grammar.settings.starts, 100_000, &Cancel::default());
            generator.longest = 5;
            let mut made = generator.shortest(8);
            assert!((0..made.len()).all(|at| !made[..at].contains(&made[at])), "{case}");
            made.extend(generator.sample(8, 1));
            let cat: Cat = grammar.entries("w0")[0].cat;
            made.extend(generator.using("w0", cat));
            for sentence in &made {
                let status = Parser::new(&grammar).with_budget(1_000_000).parse(sentence).status();
                assert_eq!(status, Status::Accepted, "{sentence} from {case}");
            }
            (grammars, sentences) = (grammars + 1, sentences + made.len());
        }
        assert!(sentences > 4 * grammars, "{calculus:?}");
    }
}
