"""The examples of NLTK's own manual, read from the installed NLTK, with only their imports changed."""

# ruff: noqa: S102

import doctest
import re
from importlib.resources import files

import pytest
from nltk.ccg import chart as stock

from cgc.nltk import chart

PAGES = ["ccg.doctest", "ccg_semantics.doctest"]


def page(name):
    return (files("nltk") / "test" / name).read_text(encoding="utf-8")


def parses_in(name, monkeypatch):
    """Runs a page through the stand-in, and gives the lexicon, rules and words of each parse."""
    asked = []
    parse = chart.CCGChartParser.parse

    def recording(parser, words):
        asked.append((parser.lexicon(), parser._rules, list(words)))
        return parse(parser, words)

    names = {}
    with monkeypatch.context() as patched:
        patched.setattr(chart.CCGChartParser, "parse", recording)
        for example in doctest.DocTestParser().get_examples(page(name)):
            code = example.source.replace("from nltk.ccg", "from cgc.nltk")
            later_tree = re.search(r"parses\[(\d+)\]", code)
            if example.exc_msg:
                with pytest.raises(AssertionError):
                    exec(code, names)
            elif not later_tree or int(later_tree[1]) < len(names["parses"]):
                exec(code, names)
    # The prose offers further sentences for the first lexicon.
    offered = re.findall(r'^"([a-z ]+)"$', page(name), flags=re.MULTILINE)
    return asked + [(*asked[0][:2], sentence.split()) for sentence in offered]


def meanings(trees):
    return {str(tree.label()[0].semantics()) for tree in trees}


def drawn(tree, capsys):
    capsys.readouterr()
    chart.printCCGDerivation(tree)
    return capsys.readouterr().out


@pytest.mark.parametrize("name", PAGES)
def test_each_sentence_has_nltks_verdict_and_meanings(name, monkeypatch):
    asked = parses_in(name, monkeypatch)
    assert len(asked) >= 6
    for lexicon, rules, words in asked:
        ours, theirs = (list(module.CCGChartParser(lexicon, rules).parse(words)) for module in (chart, stock))
        assert meanings(ours) == meanings(theirs), words
        assert len(ours) <= len(theirs), words


@pytest.mark.parametrize("name", PAGES)
def test_each_tree_is_drawn_as_one_of_nltks(name, monkeypatch, capsys):
    for lexicon, rules, words in parses_in(name, monkeypatch):
        theirs = {drawn(tree, capsys) for tree in stock.CCGChartParser(lexicon, rules).parse(words)}
        for tree in chart.CCGChartParser(lexicon, rules).parse(words):
            assert drawn(tree, capsys) in theirs
