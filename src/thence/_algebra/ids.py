"""`thence._terms.ids` as SQL."""

from functools import cache

from sqlglot import exp, parse_one

from thence._terms.ids import BLANKS, IRIS, LITERALS, RESERVED, RESERVED_PATTERN

_TEXT_HASH = {
    "duckdb": "CAST(CAST('0x' || SUBSTRING(MD5(:text), 1, 16) AS UBIGINT) >> 1 AS BIGINT)",
    "spark": "SHIFTRIGHTUNSIGNED(CAST(CONV(SUBSTRING(MD5(:text), 1, 16), 16, -10) AS BIGINT), 1)",
}


def term_id_sql(text: exp.Expr, dialect: str) -> exp.Expr:
    """The id of the term whose text is in a column."""
    return exp.replace_placeholders(_template(dialect), text=text)


@cache
def _template(dialect: str) -> exp.Expr:
    def within(kind: range) -> str:
        return f"{kind.start} + {_TEXT_HASH[dialect]} % {kind.stop - kind.start}"

    matches = "REGEXP_MATCHES" if dialect == "duckdb" else "REGEXP_LIKE"
    template = f"""CASE
        WHEN SUBSTRING(:text, 1, 1) = '"' THEN {within(LITERALS)}
        WHEN SUBSTRING(:text, 1, 1) = '_' THEN {within(BLANKS)}
        WHEN {matches}(:text, '{RESERVED_PATTERN}') THEN {within(RESERVED)}
        ELSE {within(IRIS)} END"""
    return parse_one(template, read=dialect)
