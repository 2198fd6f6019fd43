"""Custom rules: Python functions with which users choose among a step's candidates."""

import re
from collections.abc import Callable
from typing import Any, Self, TypeAlias

from kirigui.model.errors import InputError
from kirigui.model.options.choices import Rule

# A rule function takes a Stepper and the candidate moves, and returns one of the candidates.
RuleFunction: TypeAlias = Callable[[Any, list[int]], int]

MAX_NAME_LENGTH = 60


class CustomRule(str):
    """A `CustomRule` is the name of a user's Python function that picks among a step's candidate moves.

    `function` holds the function, or None if the rule was read from a file. The name is all that a results
    file keeps, and all that tells one custom rule from another.
    """

    function: RuleFunction | None = None  # None for a rule that was read from a file

    @classmethod
    def named(cls, name: str) -> Self:
        """Return a custom rule that has this name and no function.

        The name becomes part of file names, so InputError is raised unless it is a short, plain word. The
        names of built-in rules are refused too.
        """
        if not re.fullmatch(rf"\w{{1,{MAX_NAME_LENGTH}}}", name):
            raise InputError(f"a rule's name is up to {MAX_NAME_LENGTH} letters, digits and _, not {name!r}")
        if name.lower() in list(Rule):
            raise InputError(f"there is a built-in rule named {name}; give your function another name")
        return cls(name)

    @classmethod
    def from_function(cls, function: RuleFunction) -> Self:
        """Return a rule that picks among candidate moves by calling `function`, and is named after it.

        Raises InputError if that name is not a short, plain word, or belongs to a built-in rule.
        """
        inner = getattr(function, "func", function)  # unwraps a functools.partial
        name = getattr(inner, "__name__", type(inner).__name__)
        rule = cls.named(name.strip("<>"))
        rule.function = function
        return rule

    @property
    def in_words(self) -> str:
        """The rule's name as a phrase for labels and captions, such as "rule thrifty"."""
        return f"rule {self}"


AnyRule: TypeAlias = Rule | CustomRule


def parse_rules(given: tuple[Any, ...]) -> list[AnyRule]:
    """Return the distinct rules for picking among candidate moves that `given` lists, in order.

    Each item is a built-in rule's name, such as "most", or a user's function. Raises InputError if a name is
    unknown, or if two different functions have the same name.
    """
    rules = [_parse_rule(item) for item in dict.fromkeys(given)]
    custom = [rule for rule in rules if isinstance(rule, CustomRule)]
    for rule in custom:
        if custom.count(rule) > 1:
            raise InputError(f"two rules are named {rule}; give each function a name of its own")
    return list(dict.fromkeys(rules))


def _parse_rule(item: Any) -> AnyRule:
    """Return the rule for picking moves that `item` stands for: a user's function, or a built-in name."""
    return CustomRule.from_function(item) if callable(item) else Rule.named(item)


def why_rule_cannot_run(rule: AnyRule) -> str | None:
    """Return an error message if the rule is a user's Python function known only by name, or else None.

    That is so after loading a results file, which keeps no code.
    """
    if isinstance(rule, CustomRule) and rule.function is None:
        return f"the rule {rule} was a Python function, which a results file does not hold"
    return None
