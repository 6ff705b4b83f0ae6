"""Patterns that are compiled on first use."""

import pkgutil
import re
from importlib import import_module

import rusmarc
from rusmarc.language.patterns import lazy_pattern


def test_a_lazy_pattern_acts_as_a_compiled_one():
    word = lazy_pattern("[а-я]+", re.IGNORECASE)
    assert word.pattern == "[а-я]+"
    assert word.findall("Лев Толстой") == word.findall("Лев, Толстой") == ["Лев", "Толстой"]
    assert word.match("1. Лев", 3)[0] == "Лев"


def test_every_lazy_pattern_compiles():
    """Otherwise a slip in a rare one would show only on the field that needs it."""
    lazy = type(lazy_pattern(""))
    names = (module.name for module in pkgutil.walk_packages(rusmarc.__path__, "rusmarc."))
    found = [v for name in names for v in vars(import_module(name)).values() if type(v) is lazy]
    assert found
    for pattern in found:
        pattern.search("")
