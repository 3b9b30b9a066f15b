"""The rules that tie a model's tables together. Each yields the keys at fault, and "what is wrong; how to mend it"."""

from collections.abc import Collection, Mapping
from typing import TYPE_CHECKING

from fiberframe.models.rules import frame, limits, loads, stages, supports, tendons
from fiberframe.models.rules.scope import Scope
from fiberframe.models.validation import Problem

if TYPE_CHECKING:
    from fiberframe.models.model import Model


def broken_rules(model: "Model", left_out: Mapping[str, Collection[str | int] | None]) -> list[Problem]:
    scope = Scope(model, left_out)
    if too_large := list(limits.problems(scope)):
        return too_large
    return [problem for rules in (frame, supports, tendons, loads, stages) for problem in rules.problems(scope)]
