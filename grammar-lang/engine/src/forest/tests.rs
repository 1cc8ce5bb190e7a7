use super::*;

fn empty() -> Forest {
    let mut forest = Forest::default();
    forest.clear();
    forest
}

fn any_word(forest: &mut Forest, edges: std::ops::Range<u32>) -> Node {
    let words: Vec<Node> = edges.map(|edge| forest.word(EdgeId(edge))).collect();
    forest.either(&words).unwrap()
}

#[test]
fn ranks_run_through_the_ways_and_the_right_part_turns_fastest() {
    let mut forest = empty();
    let [left, right, other] = [0..2, 2..5, 5..9].map(|edges| any_word(&mut forest, edges));
    let pairs = forest.step(left, right, StepId(7));
    let root = forest.either(&[pairs, other]).unwrap();
    assert_eq!(forest.settle(root), 10);
    let words = |rank| -> Vec<u32> {
        forest.pick(root, rank).iter().filter_map(|(_, way)| Some(way.word()?.0)).collect()
    };
    assert_eq!([0, 1, 3, 5].map(words), [[0, 2], [0, 3], [1, 2], [1, 4]]);
    assert_eq!([6, 9].map(words), [[5], [8]]);
}

#[test]
fn the_total_is_exact_past_128_bits() {
    let mut forest = empty();
    let mut root = any_word(&mut forest, 0..10);
    for _ in 0..6 {
        root = forest.both(root, root);
    }
    assert_eq!(forest.settle(root), u128::MAX);
    assert_eq!(forest.total(root).to_string(), format!("1{}", "0".repeat(64)));
}

#[test]
fn only_what_lies_under_the_root_is_counted() {
    let mut forest = empty();
    let [used, unused] = [0, 1].map(|edge| forest.word(EdgeId(edge)));
    let root = forest.step(used, UNIT, StepId(3));
    forest.settle(root);
    assert_eq!(forest.bottom_up(), [used, root]);
    assert_eq!(forest.count(unused), 0);
    let labels: Vec<Label> = forest.used().map(Way::label).collect();
    assert_eq!(labels, [Label::Word(EdgeId(0)), Label::Step(StepId(3))]);
}

#[test]
fn trivial_products_and_unions_make_no_node() {
    let mut forest = empty();
    let word = forest.word(EdgeId(0));
    assert_eq!(forest.both(UNIT, word), word);
    assert_eq!(forest.either(&[word]), Some(word));
    assert_eq!(forest.either(&[]), None);
    assert_eq!(forest.size(), 2);
}

#[test]
fn labels_stay_apart_at_the_ends_of_their_ranges() {
    let steps = [0, PackedLabel::GROUP - 1].map(|step| Label::Step(StepId(step)));
    let words = [0, PackedLabel::GROUP].map(|edge| Label::Word(EdgeId(edge)));
    for label in steps.into_iter().chain(words).chain([Label::Group]) {
        assert_eq!(PackedLabel::new(label).get(), label);
    }
}

#[test]
#[cfg(debug_assertions)]
#[should_panic(expected = "the forest has a cycle")]
fn a_cycle_is_caught() {
    let mut forest = empty();
    let first = forest.node();
    let second = forest.step(first, UNIT, StepId(0));
    forest.include(first, second);
    forest.settle(first);
}
