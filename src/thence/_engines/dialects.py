"""SQL trees as an engine's text."""

from typing import Any, ClassVar

from sqlglot import exp
from sqlglot.generators.spark import SparkGenerator


class _Spark(SparkGenerator):
    # sqlglot would hoist every WITH to the top, where the statements' step names collide.
    EXPRESSIONS_WITHOUT_NESTED_CTES: ClassVar[set[type[exp.Expr]]] = set()

    def groupconcat_sql(self, expression: exp.GroupConcat) -> str:
        """Spark's optimiser fails on an ordered LISTAGG beside two DISTINCT aggregates."""
        if not isinstance(order := expression.this, exp.Order):
            return super().groupconcat_sql(expression)
        keys = ", ".join(self.sql(key, "this") for key in order.expressions)
        rows = f"SORT_ARRAY(COLLECT_LIST(STRUCT({keys}, {self.sql(order, 'this')} AS member)))"
        return f"ARRAY_JOIN({rows}.member, {self.sql(expression, 'separator')})"


def render(tree: exp.Expr, dialect: str, **options: Any) -> str:
    """The tree may be changed."""
    if dialect == "spark":
        return _Spark(dialect=dialect, **options).generate(tree, copy=False)
    return tree.sql(dialect, copy=False, **options)
