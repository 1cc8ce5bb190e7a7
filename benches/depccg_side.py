"""Run depccg's search on a file of scores, as `cgc parse --tagged` reads them.

It prints the seconds of the search alone, and the categories of each best derivation, as JSON. depccg has its English
rules, and of those the instances that it has seen in CCGbank. It needs neither torch nor a model.
"""

import json
import math
import sys
import time
from importlib import import_module
from pathlib import Path
from types import SimpleNamespace

ROOTS = ["S[dcl]", "S[wq]", "S[q]", "S[qem]", "NP"]
IMPOSSIBLE = -1e32


def main() -> None:
    # They are imported by name so that checking this file's types does not need them installed.
    numpy, cat, config, parsing, types = map(
        import_module, ["numpy", "depccg.cat", "depccg.config", "depccg.parsing", "depccg.types"]
    )
    sentences = [json.loads(line)["tokens"] for line in Path(sys.argv[1]).read_text(encoding="utf-8").splitlines()]
    names = sorted({name for tokens in sentences for token in tokens for name in token["categories"]})
    columns = {name: at for at, name in enumerate(names)}
    scores = []
    for tokens in sentences:
        tags = numpy.full((len(tokens), len(names)), IMPOSSIBLE, dtype=numpy.float32)
        for row, token in enumerate(tokens):
            for name, weight in zip(token["categories"], token["weights"], strict=True):
                tags[row, columns[name]] = math.log(weight)
        scores.append(types.ScoringResult(tags, numpy.zeros((len(tokens), len(tokens) + 1), dtype=numpy.float32)))
    words = [[types.Token.of_word(token["word"]) for token in tokens] for tokens in sentences]
    choices = SimpleNamespace(disable_category_dictionary=True, disable_seen_rules=False)
    binary, unary, *_ = config.read_params(Path(str(config.__file__)).parent / "models" / "grammar_en.json", choices)
    categories, roots = ([cat.Category.parse(name) for name in each] for each in (names, ROOTS))
    most = max(len(token["categories"]) for tokens in sentences for token in tokens)

    start = time.perf_counter()
    results = parsing.run(words, scores, categories, roots, binary, unary, pruning_size=most, max_chunk_size=len(words))
    taken = time.perf_counter() - start
    found = [[str(leaf.cat) for leaf in trees[0].tree.leaves] for trees in results]
    print(json.dumps({"seconds": taken, "categories": found}))


if __name__ == "__main__":
    main()
