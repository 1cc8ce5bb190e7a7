"""Parsing towards a meaning, the hooks for learners, and saying a meaning."""

import pickle
from pathlib import Path

import pytest

import cgc

EXAMPLES = Path(__file__).parents[2] / "examples"
SOURCE = r"""
notation steedman
calculus ccg
atoms s, np, n
rule n => np { some } @0.5
Ann : np
ducks : n { duck } @0.8 | n { dodge } @0.1
sees : (s\np)/np { \y x. see(x, y) }
"""


def test_a_parse_towards_a_meaning_has_only_its_readings():
    grammar = cgc.compile(SOURCE)
    assert grammar.parse("Ann sees ducks").readings == 2
    parse = grammar.parse("Ann sees ducks", means="see(Ann, some(dodge))")
    assert (parse.readings, parse.sentence) == (1, "Ann sees ducks")
    assert [str(meaning) for meaning in parse.meanings()] == ["see(Ann, some(dodge))"]
    assert not grammar.parse("Ann sees ducks", means=cgc.Meaning("see(some(duck), Ann)"))
    with pytest.raises(cgc.Error, match="cannot read the meaning"):
        grammar.parse("Ann sees ducks", means="see(")


def test_the_steps_name_what_can_be_reweighted():
    grammar = cgc.compile(SOURCE)
    derivation = next(grammar.parse("Ann sees ducks", means="see(Ann, some(dodge))").derivations())
    entry = derivation.leaves()[-1].entry
    assert entry == cgc.Entry("ducks", "n", "dodge", 0.1)
    for copy in derivation, pickle.loads(pickle.dumps(derivation)):
        changes = [(step.type_change, step.weight) for step in copy.walk() if step.type_change]
        assert changes == [("n => np { some }", 0.5)]
    other = grammar.reweighted({entry: 4.0}).reweighted({"n => np { some }": 2.0})
    for copy in other, pickle.loads(pickle.dumps(other)):
        best = next(copy.parse("Ann sees ducks", best=True).derivations())
        assert (str(best.meaning), best.score) == ("see(Ann, some(dodge))", pytest.approx(8.0))
    assert entry in grammar.entries("ducks")
    with pytest.raises(cgc.Error, match="not listed"):
        grammar.reweighted({cgc.Entry("ducks", "np"): 1.0})


def test_a_meaning_is_said_and_translated():
    english, german = (cgc.load(EXAMPLES / name) for name in ("english.cg", "german.cg"))
    assert english.say("laugh(the(dog))") == ["the dog laughs"]
    assert english.translate("the dog laughs", german) == {cgc.Meaning("laugh(the(dog))"): ["der Hund lacht"]}
    with pytest.warns(cgc.Note, match="no word has the meaning `unicorn`"):
        assert english.say("laugh(the(unicorn))") == []
