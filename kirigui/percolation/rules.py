"""Rules that users write in Python."""

import re
from collections.abc import Callable
from typing import Any, Self, TypeAlias

from kirigui.model.errors import InputError
from kirigui.model.options.choices import Rule

Chooser: TypeAlias = Callable[[Any, list[int]], int]  # from a Stepper and the candidates, to one of them

LONGEST_NAME = 60


class OwnRule(str):
    """Its name is all that a results file keeps, and all that tells one from another."""

    function: Chooser | None = None

    @classmethod
    def named(cls, name: str) -> Self:
        """The name goes into those of files, so it is kept plain."""
        if not re.fullmatch(rf"\w{{1,{LONGEST_NAME}}}", name):
            raise InputError(f"a rule's name is up to {LONGEST_NAME} letters, digits and _, not {name!r}")
        if name.lower() in list(Rule):
            raise InputError(f"there is a built-in rule named {name}; give your function another name")
        return cls(name)

    @classmethod
    def of(cls, function: Chooser) -> Self:
        inner = getattr(function, "func", function)  # of a partial
        name = getattr(inner, "__name__", type(inner).__name__)
        rule = cls.named(name.strip("<>"))
        rule.function = function
        return rule

    @property
    def in_words(self) -> str:
        return f"rule {self}"


AnyRule: TypeAlias = Rule | OwnRule


def rules_from(given: tuple[Any, ...]) -> list[AnyRule]:
    """Names and functions, each once."""
    rules = [_rule_from(item) for item in dict.fromkeys(given)]
    own = [rule for rule in rules if isinstance(rule, OwnRule)]
    for rule in own:
        if own.count(rule) > 1:
            raise InputError(f"two rules are named {rule}; give each function a name of its own")
    return list(dict.fromkeys(rules))


def _rule_from(item: Any) -> AnyRule:
    return OwnRule.of(item) if callable(item) else Rule.named(item)


def why_no_function(rule: AnyRule) -> str | None:
    """Why no run can be made by the rule, if none can."""
    if isinstance(rule, OwnRule) and rule.function is None:
        return f"the rule {rule} was a Python function, which a results file does not hold"
    return None
