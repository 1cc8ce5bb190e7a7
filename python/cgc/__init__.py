r"""Categorial grammars: compile one, and parse with it.

>>> import cgc
>>> grammar = cgc.compile(r'''
... notation lambek
... atoms s, np
... Ann : np
... rows : np\s { \x. row(x) }
... ''')
>>> [str(meaning) for meaning in grammar.parse("Ann rows").meanings()]
['row(Ann)']
"""

from ._cgc import VERSION as __version__
from ._converting import Conversion, convert, convert_files
from ._derivation import Derivation, Entry
from ._errors import CannotContinue, CompileError, Diagnostic, Error, FileError, Note
from ._grammar import Grammar, compile, load
from ._incremental import Incremental
from ._meaning import Meaning
from ._parse import Explanation, Parse
from ._sentences import Tagged

__all__ = [
    "CannotContinue",
    "CompileError",
    "Conversion",
    "Derivation",
    "Diagnostic",
    "Entry",
    "Error",
    "Explanation",
    "FileError",
    "Grammar",
    "Incremental",
    "Meaning",
    "Note",
    "Parse",
    "Tagged",
    "__version__",
    "compile",
    "convert",
    "convert_files",
    "load",
]
