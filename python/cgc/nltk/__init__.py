r"""A stand-in for `nltk.ccg` that parses with cgc, and gives one tree for each reading.

>>> from cgc.nltk import chart, lexicon
>>> lex = lexicon.fromstring(r'''
... :- S, NP
... Ann => NP {ann}
... rows => S\NP {\x.row(x)}
... ''', True)
>>> parser = chart.CCGChartParser(lex, chart.DefaultRuleSet)
>>> [str(tree.label()[0].semantics()) for tree in parser.parse(["Ann", "rows"])]
['row(ann)']

Only the parser and the reading of lexicons are cgc's. Lexicons, categories, rules, trees and expressions are NLTK's own objects.
"""

# mypy: disable-error-code="import-untyped"

import importlib.util
import sys

if importlib.util.find_spec("nltk") is None:
    raise ModuleNotFoundError(
        "`cgc.nltk` gives NLTK's own trees, so it needs NLTK: run `pip install nltk`", name="nltk"
    )

import nltk.ccg
from nltk.ccg import *
from nltk.ccg import api, combinator, logic

from ._lexicon import module as lexicon
from ._rules import Unsupported

# Importing our `chart` also puts it in the place of NLTK's, which the star has brought.
from .chart import CCGChartParser

__all__ = ["CCGChartParser", "Unsupported", "api", "chart", "combinator", "lexicon", "logic"]
__all__ += [name for name in vars(nltk.ccg) if name[0].isupper() and name not in __all__]

# These are the very modules of NLTK, or pass everything on to it, so whatever a script sets in them takes effect.
for _module in (api, combinator, lexicon, logic):
    sys.modules[_module.__name__.replace("nltk.ccg", __name__)] = _module
