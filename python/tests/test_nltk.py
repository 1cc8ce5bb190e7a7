"""`cgc.nltk` does what scripts do with `nltk.ccg`."""

# ruff: noqa: S102

import copy
import pickle
import random
import subprocess
import sys
from itertools import islice, product

import nltk
import pytest
from nltk.ccg import chart as stock
from nltk.sem import drt, logic

import cgc.nltk
from cgc.nltk import Unsupported, api, chart, combinator, lexicon

ROWING = r"""
:- S, NP, N
TV :: (S\NP)/NP
Ann => NP[sg,nom] {ann}
Bo => NP[sg] {'Bo'}
boat => N {boat}
oar => N {oar}
rows => S\NP[sg] {\x.row(x)}
sees => TV {\y x.'@See'(x,y)}
the => NP/N {\P.the(P)}
every => (S/(S\NP))/N {\P Q.all x.(P(x) -> Q(x))}
with => (NP\NP)/NP {\y x.with(x,y)}
that => (N\N)/(S/NP) {\P Q x.(P(x) & Q(x))}
and => var\.,var/.,var {\Q P.both(P,Q)}
"""
read = logic.Expression.fromstring


@pytest.fixture
def lex():
    return lexicon.fromstring(ROWING, True)


def parses(lex, sentence, rules=chart.DefaultRuleSet):
    return list(chart.CCGChartParser(lex, rules).parse(sentence.split()))


def meanings(trees):
    return [str(tree.label()[0].semantics()) for tree in trees]


def by_hand(*combinators):
    return chart.ApplicationRuleSet + [chart.BinaryCombinatorRule(each) for each in combinators]


def test_each_reading_has_one_tree(lex):
    sentence = "Ann sees the boat with the oar with Bo"
    rules = chart.ApplicationRuleSet + chart.CompositionRuleSet
    theirs = meanings(stock.CCGChartParser(lex, rules).parse(sentence.split()))
    ours = meanings(parses(lex, sentence, rules))
    assert sorted(ours) == sorted(set(theirs))
    assert len(theirs) > len(ours)


def test_a_tree_is_made_of_nltks_objects(lex):
    (tree,) = parses(lex, "Ann sees Bo")
    assert type(tree) is nltk.Tree
    assert tree.leaves() == ["Ann", "sees", "Bo"]
    assert [token for _, token in tree.pos()] == [lex.categories(word)[0] for word in tree.leaves()]
    token, rule = tree[1].label()
    assert isinstance(token, lexicon.Token)
    assert (rule, token._token, token.categ()) == (">", ["sees", "Bo"], lex.categories("sees")[0].categ().res())
    assert type(token.semantics()) is logic.LambdaExpression
    assert str(token) == r"(S\NP) {\x.'@See'(x,'Bo')}"


def test_trees_and_parsers_can_be_copied_and_pickled(lex):
    parser = chart.CCGChartParser(lex, chart.DefaultRuleSet)
    tree = parser.parse_one(["Ann", "rows"])
    for twin in (pickle.loads(pickle.dumps(tree)), copy.deepcopy(tree)):
        assert meanings([twin]) == ["row(ann)"]
    assert meanings(pickle.loads(pickle.dumps(parser)).parse_all(["Bo", "rows"])) == ["row('Bo')"]


def test_the_names_of_nltk_are_all_there():
    for ours, theirs in [("cgc.nltk", "nltk.ccg"), ("cgc.nltk.chart", "nltk.ccg.chart")]:
        names, expected = {}, {}
        exec(f"from {ours} import *", names)
        exec(f"from {theirs} import *", expected)
        assert names.keys() >= expected.keys()
        assert names["CCGChartParser"] is chart.CCGChartParser
    assert cgc.nltk.chart is chart is not stock
    exec("from cgc.nltk.lexicon import Token, augParseCategory; import cgc.nltk.api, cgc.nltk.combinator")


def loaded(module, text, has_terms):
    try:
        whole = module.fromstring(text, has_terms)
        return str(whole), whole.start(), whole._primitives, list(whole._families), list(whole._entries)
    except Exception as error:  # noqa: BLE001
        return type(error), str(error)


def test_a_lexicon_is_read_as_nltk_reads_it():
    chance = random.Random(1)
    lines = [*ROWING.splitlines(), "TV :: S/NP", ":- PP", "to=>PP/NP{\\x.to(x)} # a remark", "or --> var/var {or2}"]
    readable = 0
    for _ in range(400):
        text = ROWING + "\n".join(chance.choices(lines, k=8))
        at = chance.randrange(len(text))
        text = text[:at] + chance.choice(["", "", *"{}#(:>- \tx", "all "]) + text[at + chance.randrange(2) :]
        for has_terms in (False, True):
            theirs = loaded(nltk.ccg.lexicon, text, has_terms)
            assert loaded(lexicon, text, has_terms) == theirs, text
            readable += isinstance(theirs[0], str)
    assert 100 < readable < 700


def test_what_is_set_in_the_lexicon_module_reaches_nltk(monkeypatch):
    class Mine(lexicon.Token):
        pass

    monkeypatch.setattr(lexicon, "Token", Mine)
    assert nltk.ccg.lexicon.Token is Mine
    assert type(lexicon.fromstring(ROWING, True).categories("Ann")[0]) is Mine


def test_entries_may_change_between_parses(lex):
    parser = chart.CCGChartParser(lex, chart.DefaultRuleSet)
    assert parser.parse_all(["Cy", "rows"]) == []
    lex._entries["Cy"].append(lexicon.Token("Cy", api.PrimitiveCategory("NP", ["sg", "new"]), read("cy")))
    assert meanings(parser.parse(["Cy", "rows"])) == ["row(cy)"]
    lex.categories("Cy")[0]._semantics = read("cyril")
    assert meanings(parser.parse(["Cy", "rows"])) == ["row(cyril)"]
    lex._entries.update(
        lexicon.fromstring(":- S, Adv, NP\nrows => S\\NP/Adv {\\y x.y}\nfast => Adv {fast}", True)._entries
    )
    assert meanings(parser.parse(["Cy", "rows", "fast"])) == ["fast"]
    del lex._entries["Cy"]
    assert parser.parse_all(["Cy", "rows", "fast"]) == []


@pytest.mark.parametrize("word", [3, 2.5, "3.5", '"New York"', "'s", "", " ", "a\nb", "\ud800", ("a", "b")])
def test_a_lexicon_may_make_entries_for_any_word(lex, word):
    listed = lex.categories
    entry = lexicon.Token(word, listed("Bo")[0].categ(), logic.ConstantExpression(logic.Variable(str(word))))
    lex.categories = lambda asked: [entry] if asked == word else listed(asked)
    (tree,) = chart.CCGChartParser(lex, chart.DefaultRuleSet).parse([word, "rows"])
    assert tree.leaves() == [word, "rows"]
    assert meanings([tree]) == [f"row({word})"]


def test_words_are_taken_as_they_stand(lex):
    assert parses(lex, "ann rows") == parses(lex, "Ann rows.") == parses(lex, "") == []


def test_each_sense_of_a_word_is_a_reading(lex):
    for name in ("annie", "ann"):
        lex._entries["Ann"].append(lexicon.Token("Ann", lex.categories("Ann")[0].categ(), read(name)))
    assert len(set(meanings(parses(lex, "Ann sees Ann")))) == len(parses(lex, "Ann sees Ann")) == 4


def test_the_senses_of_a_raised_word_are_not_multiplied(lex):
    lex._start = api.PrimitiveCategory("N")
    lex._entries["Ann"].append(lexicon.Token("Ann", lex.categories("Ann")[0].categ(), read("annie")))
    assert sorted(meanings(parses(lex, "boat that Ann sees"))) == [
        rf"\x.('@See'({name},x) & boat(x))" for name in ("ann", "annie")
    ]


def test_parses_can_be_ranked_by_what_a_script_puts_on_its_tokens():
    lex = lexicon.fromstring(":- S, N\nfish => N\nfish => S\\N\nfish => S/N")
    for token, weight in zip(lex.categories("fish"), [1, 2, 3], strict=True):
        token.weight = weight
    trees = parses(lex, "fish fish")
    assert max(trees, key=lambda tree: sum(token.weight for _, token in tree.pos())).label()[1] == ">"
    assert meanings(trees) == ["None", "None"]


def test_a_meaning_can_be_evaluated_in_a_model(lex):
    valuation = nltk.Valuation([("boat", {"b", "c"}), ("row", {"b", "c"}), ("oar", {"d"})])
    model = nltk.Model(valuation.domain, valuation)
    lex._entries["rows"] = lexicon.fromstring(":- S, NP\nrows => S\\NP {\\x.row(x)}", True).categories("rows")
    for noun, is_true in [("boat", True), ("oar", False)]:
        (tree,) = parses(lex, f"every {noun} rows")
        assert model.satisfy(tree.label()[0].semantics(), nltk.Assignment(model.domain)) is is_true


@pytest.mark.parametrize(
    ("function", "argument"),
    [
        (r"\P.exists x.(P(x) & all y.P(y))", r"\z.exists x.of(z,x)"),
        (r"\P x.P(x)", r"\y.near(x,y)"),
        (r"\P.P(a)", "(p & q)"),
        (r"\P.-(P = iota e.run(e))", r"\R t F.R(F(t))"),
    ],
)
def test_a_meaning_prints_as_nltks_does(function, argument):
    lex = lexicon.fromstring(f":- S, A\nf => S/A {{{function}}}\na => A {{{argument}}}", True)
    (ours,), (theirs,) = parses(lex, "f a"), stock.CCGChartParser(lex, stock.DefaultRuleSet).parse(["f", "a"])
    assert ours.label()[0].semantics() == theirs.label()[0].semantics()
    assert "x,y" in argument or meanings([ours]) == meanings([theirs])


def test_other_logics_and_replaced_functions_are_left_to_nltk(lex, monkeypatch):
    lex.categories("rows")[0]._semantics = drt.DrtExpression.fromstring(r"\x.([e],[row(e,x)])")
    assert meanings(parses(lex, "Ann rows")) == ["([e],[row(e,ann)])"]
    monkeypatch.setattr(chart, "compute_function_semantics", lambda function, argument: f"{function} of {argument}")
    assert meanings(parses(lex, "Ann sees Bo")) == [r"\y x.'@See'(x,y) of 'Bo' of ann"]


def test_a_function_that_is_replaced_in_nltks_own_module_counts(lex, monkeypatch):
    monkeypatch.setattr(stock, "compute_function_semantics", lambda function, argument: argument)
    assert meanings(parses(lex, "Ann rows")) == ["ann"]


def test_the_start_may_be_any_category(lex):
    lex._start = lex.categories("rows")[0].categ()
    assert meanings(parses(lex, "rows")) == [r"\x.row(x)"]
    assert not list(parses(lex, "Ann rows"))
    lex._start = api.PrimitiveCategory("NP", ["nom"])
    assert meanings(parses(lex, "Ann")) == ["ann"]
    assert not list(parses(lex, "Bo"))


def test_a_meaning_that_grows_for_ever_is_an_error():
    lex = lexicon.fromstring(
        ":- S\nboth => S/S {\\x.pair(x,x)}\ntwice => S/S {\\F x.F(F(x))}\nit => S {\\x.it(x)}\nso => S {so}", True
    )
    for sentence in ("both " * 40 + "so", "twice " * 40 + "it"):
        with pytest.raises(ValueError, match="this meaning has"):
            meanings(parses(lex, sentence))


def test_the_rules_are_those_in_the_list(lex):
    lex._start = api.PrimitiveCategory("N")
    extraction = "boat that Ann sees"
    assert parses(lex, extraction, chart.ApplicationRuleSet + chart.CompositionRuleSet) == []
    assert parses(lex, extraction, [*by_hand(combinator.ForwardComposition), chart.BackwardTypeRaiseRule()]) == []
    (tree,) = parses(lex, extraction, [*by_hand(combinator.ForwardComposition), chart.ForwardTypeRaiseRule()])
    assert [part.label()[1] for part in (tree, tree[1], tree[1, 1], tree[1, 1, 0])] == ["<", ">", ">B", ">T"]
    assert meanings([tree]) == [r"\x.('@See'(ann,x) & boat(x))"]


def test_composition_crosses_only_if_its_predicate_lets_it():
    lex = lexicon.fromstring(":- S, A, B\na => A\nf => S/B\ng => B\\A")
    harmonic = combinator.ForwardCombinator(combinator.UndirectedComposition(), combinator.bothForward)
    assert len(parses(lex, "a f g", by_hand(combinator.ForwardComposition))) == 1
    assert parses(lex, "a f g", by_hand(harmonic)) == []


def test_an_application_that_is_not_listed_is_not_used():
    lex = lexicon.fromstring(":- S, A\na => A\nf => S/A\nf => S\\A\nyes => S")
    forward = chart.ApplicationRuleSet[:1]
    assert [len(parses(lex, each, forward)) for each in ("f a", "a f")] == [1, 0]
    assert [len(parses(lex, each, chart.CompositionRuleSet)) for each in ("f a", "yes")] == [0, 1]


def test_what_cgc_cannot_do_is_refused(lex, monkeypatch):
    class Loose(chart.BinaryCombinatorRule):
        pass

    anywhere = combinator.ForwardCombinator(combinator.UndirectedComposition(), lambda left, right: True)
    for rules in (by_hand(anywhere), [Loose(combinator.ForwardApplication)], [combinator.ForwardApplication]):
        with pytest.raises(Unsupported, match="not one of NLTK's standard rules"):
            chart.CCGChartParser(lex, rules)
    with pytest.raises(Unsupported, match="one direction"):
        chart.CCGChartParser(lex, chart.DefaultRuleSet[1:])
    lex._entries["it"] = [lexicon.Token("it", api.CCGVar(prim_only=True))]
    with pytest.raises(Unsupported, match="primitives only"):
        parses(lex, "it rows")
    with pytest.raises(Unsupported, match="nests more than"):
        parses(lexicon.fromstring(":- S\ndeep => S" + "/S" * 250), "deep")
    with pytest.raises(Unsupported, match="1000 words"):
        parses(lex, "Ann " * 1001)
    monkeypatch.setattr(chart, "compute_semantics", lambda children, edge: None)
    with pytest.raises(Unsupported, match="compute_semantics"):
        parses(lex, "Ann rows")


def test_a_search_that_gives_up_is_a_timeout(lex, monkeypatch):
    monkeypatch.setattr(chart, "DEFAULT_BUDGET", 10)
    with pytest.raises(TimeoutError, match="max_time=None"):
        parses(lex, "Ann sees Bo")
    assert chart.CCGChartParser(lex, chart.DefaultRuleSet, max_time=None).parse_one(["Ann", "sees", "Bo"])


def test_the_first_of_billions_of_trees_come_without_the_rest(lex):
    words = ("Ann sees Bo" + " with Bo" * 25).split()
    trees = islice(chart.CCGChartParser(lex, chart.ApplicationRuleSet).parse(words), 50)
    assert len(set(meanings(trees))) == 50


def test_the_order_of_the_trees_does_not_depend_on_earlier_sentences():
    lex = lexicon.fromstring(":- S, A, B\nx => A {a}\nx => B {b}\nf => S/A {f}\nf => S/B {g}\nb => B {b}", True)
    used = chart.CCGChartParser(lex, chart.DefaultRuleSet)
    used.parse(["b"])
    assert meanings(used.parse(["f", "x"])) == meanings(parses(lex, "f x"))


def test_without_nltk_the_error_says_what_to_install():
    code = "import sys; sys.modules['nltk'] = None; import cgc; print('cgc works'); import cgc.nltk"
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=False)
    assert "cgc works" in done.stdout
    assert "pip install nltk" in done.stderr


def test_a_scripts_lexicon_can_be_chosen_for_conversion():
    script = "draft = ':- S\\nrain => S'\nfinal = ':- S\\nsnow => S'"
    assert cgc.convert(script, "nltk", lexicon="final").compile().words() == ["snow"]


MODIFIERS = r"""
:- S, N
red => N/N {\x.red(x)}
red => N\N {\x.reddened(x)}
red => N {redness}
here => N\N {\x.here(x)}
box => N {box}
on => (S\S)/N {\y x.while(x,y)}
on => (N\N)/N {\y x.on(x,y)}
moves => S\N {\x.move(x)}
moves => (S\N)/N {\y x.push(x,y)}
too => (S\N)\(S\N) {\V x.also(V(x))}
too => S\S {\x.too(x)}
"""


def shape(tree):
    token, rule = tree.label()
    return str(token) if rule == "Leaf" else (rule, *map(shape, tree))


@pytest.mark.parametrize("rules", [stock.ApplicationRuleSet, stock.DefaultRuleSet])
def test_the_first_meaning_is_nltks_where_application_gives_it(rules):
    words = nltk.ccg.lexicon.fromstring(MODIFIERS, True)
    ours = chart.CCGChartParser(words, rules)
    applying = chart.CCGChartParser(words, stock.ApplicationRuleSet)
    compared = 0
    for subject, rest in product(["red box here", "red red", "box on box"], ["", "too", "red red", "on box"]):
        sentence = f"{subject} moves {rest}".split()
        first = next(stock.CCGChartParser(words, rules).parse(sentence)).label()[0].semantics()
        trees = list(ours.parse(sentence))
        if first in [tree.label()[0].semantics() for tree in applying.parse(sentence)]:
            assert trees[0].label()[0].semantics() == first, sentence
            assert len(set(map(shape, trees))) == len(trees), sentence
            compared += 1
    assert compared >= 8
