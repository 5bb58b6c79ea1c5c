"""SQL trees as an engine's text."""

from typing import Any, ClassVar

from sqlglot import exp
from sqlglot.generators.spark import SparkGenerator


class _SparkWithNestedSteps(SparkGenerator):
    """sqlglot would hoist every WITH to the top, where the statements' step names collide."""

    EXPRESSIONS_WITHOUT_NESTED_CTES: ClassVar[set[type[exp.Expr]]] = set()


def render(tree: exp.Expr, dialect: str, **options: Any) -> str:
    """The tree may be changed."""
    if dialect == "spark":
        return _SparkWithNestedSteps(dialect=dialect, **options).generate(tree, copy=False)
    return tree.sql(dialect, copy=False, **options)
