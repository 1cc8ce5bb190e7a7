import itertools
import math
import xml.dom.minidom

import pytest

import cgc

AMBIGUOUS = "Ann sees Bo" + " with Bo" * 40


def test_readings_are_lazy_counted_exactly_and_best_first(rowing):
    parse = rowing.parse(AMBIGUOUS)
    assert parse.readings == math.comb(82, 41) // 42 > 2**64
    scores = [each.log_score for each in parse.derivations(50, meanings=False)]
    assert scores == sorted(scores, reverse=True)
    assert scores[0] == pytest.approx(40 * math.log(0.7))
    best = rowing.parse(AMBIGUOUS, best=3)
    assert best.readings is None
    assert [each.log_score for each in best.derivations()] == scores[:3]


def test_parses_can_be_read_side_by_side(rowing):
    sentences = ["Ann sees Bo" + " with Bo" * count for count in range(3, 10)]
    alone = [list(rowing.parse(sentence).meanings(14)) for sentence in sentences]
    together = zip(*(rowing.parse(sentence).meanings(14) for sentence in sentences), strict=True)
    assert list(map(list, zip(*together, strict=True))) == alone


def test_options(rowing):
    assert rowing.parse("sees Bo", goal="iv").readings == 1
    assert rowing.parse("sees Bo").status == "rejected"
    assert rowing.parse("Ann sees", goal="s/np", calculus="lambek")
    assert rowing.parse(AMBIGUOUS, budget=10).status == "gave-up"
    with pytest.raises(cgc.Error, match="cannot read the category `vp`"):
        rowing.parse("rows", goal="vp")
    with pytest.raises(cgc.Error, match="no calculus `hpsg`"):
        rowing.parse("rows", calculus="hpsg")
    with pytest.raises(ValueError, match="budget"):
        rowing.parse("rows", budget=-1)


def test_the_words_of_a_list_stay_as_they_are(rowing):
    assert rowing.parse("The boat rows.")
    assert rowing.parse(["The", "boat", "rows."]).unknown_words == ["The", "rows."]
    assert rowing.parse(["New York", "rows"])
    assert rowing.parse(iter(["New", "York", "rows"]))
    assert rowing.parse(["", "rows"]).status == "unknown-word"
    assert rowing.extend("`[0-9.]+` : np").parse([2.5, "rows"])
    for wrong in (None, b"Ann rows", [None], [["Ann"]]):
        with pytest.raises(TypeError):
            rowing.parse(wrong)


def test_a_taggers_scores(rowing):
    words = [("Eve", ["np", "zz"], [0.5, 0.5]), ("rows", "np\\s")]
    with pytest.warns(cgc.Note, match="`zz`"):
        parse = rowing.parse_tagged(words)
    assert [(each.score, str(each.meaning)) for each in parse.derivations()] == [(0.5, "row(Eve)")]
    unlisted = [("a", "(s/s)/(s/s)"), ("b", "s")]
    assert rowing.parse_tagged(unlisted).explain().details["words"][0]["categories"][0]["category"] == "(s/s)/(s/s)"
    assert [each.status for each in rowing.parse_all([words[1:], unlisted[1:]], tagged=True)] == [
        "rejected",
        "accepted",
    ]
    with pytest.raises(cgc.Error, match="not logarithms"):
        rowing.parse_tagged([("Eve", {"np": -0.1})])


def test_meanings_have_parts():
    term = r"\x. exists y. -(f(x, <y, a>) | (all z. z = fst(y))) -> \P. P(\u v. g(v, u))"
    grammar = cgc.compile("atoms s").extend([("w", "s", term)])
    (meaning,) = grammar.parse("w").meanings()
    assert str(next(meaning.walk())) == str(meaning)
    kinds = "lambda exists implies not or application constant variable pair variable constant all equals"
    assert [part.kind for part in itertools.islice(meaning.walk(), 13)] == kinds.split()
    assert [part.name for part in meaning.walk() if part.kind == "constant"] == ["f", "a", "g"]
    assert "(all z. (z = fst(y)))" in str(meaning.children[0].children[0].children[0])


def test_pictures_keep_words_as_text(rowing):
    parse = rowing.extend([("<b>&", "np")]).parse(["<b>&", "rows"])
    for drawn in (next(parse.derivations()), parse, rowing.parse("<b>& rows")):
        texts = xml.dom.minidom.parseString(drawn._repr_svg_()).getElementsByTagName("text")
        assert "rows" in [text.firstChild.data for text in texts]
        assert "<b>" not in drawn._repr_svg_()
    assert "row(" in next(parse.derivations()).text(meanings=True)
    assert "\\documentclass" in next(parse.derivations()).latex()
    assert [piece.category for piece in rowing.parse("the boat the").pieces()] == ["np", "np/n"]


def test_word_by_word(rowing):
    sentence = rowing.incremental()
    sentence.push("Ann")
    fork = sentence.copy()
    for word, status in [("Bo", "rejected"), ("swims", "unknown-word")]:
        with pytest.raises(cgc.CannotContinue) as raised:
            sentence.push(word)
        assert raised.value.status == status
    sentence.push("sees")
    assert (sentence.expected, sentence.is_complete) == (["np"], False)
    fork.push("rows")
    assert (fork.words, fork.is_complete, sentence.words) == (["Ann", "rows"], True, ["Ann", "sees"])


def test_meanings_are_equal_where_a_means_test_says_so(rowing):
    found = next(rowing.parse("Ann sees Bo").meanings())
    assert {found, cgc.Meaning("see(Ann,Bo)"), cgc.Meaning(r"(\x. see(x, Bo))(Ann)")} == {found}
    assert found != cgc.Meaning("see(Bo, Ann)")
    assert found.children[0] == cgc.Meaning(r"\x. see(x)")
    with pytest.raises(cgc.Error, match="cannot read the meaning"):
        cgc.Meaning("f(a,,")


def test_meanings_of_a_logical_grammar_compare_without_the_order_of_conjuncts():
    source = "notation lambek\natoms s\nit : s { b & a & 1 < 2 }\n"
    (written,) = cgc.compile(source).parse("it").meanings()
    (logical,) = cgc.compile("equivalence logical\n" + source).parse("it").meanings()
    other = cgc.Meaning("1 < 2 & a & b")
    assert written != other
    assert logical == other
    assert other in {logical}
    assert logical.children[1].kind == "less"
