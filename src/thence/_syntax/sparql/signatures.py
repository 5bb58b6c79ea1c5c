"""The functions that an expression may call, and what each takes."""

from thence._syntax.sparql.tree import Call, Expression, apply, is_variable
from thence._terms.text import Term, is_literal, split_literal
from thence._terms.vocabulary import THENCE, XSD, Namespace

AGGREGATES = ("COUNT", "SUM", "AVG", "MIN", "MAX", "SAMPLE", "GROUP_CONCAT")
COMPARISONS = ("=", "!=", "<", ">", "<=", ">=")
INFIX = ("||", "&&", *COMPARISONS, "+", "-", "*", "/")
PREFIX = {"!": "!", "positive": "+", "negative": "-"}
VARYING = ("NOW", "RAND", "UUID", "STRUUID", "BNODE")
"""The functions whose result does not follow from their arguments."""

FN = Namespace("http://www.w3.org/2005/xpath-functions#")
MATH = Namespace("http://www.w3.org/2005/xpath-functions/math#")

# fmt: off
TESTS = {
    "||", "&&", "!", *COMPARISONS, "IN", "BOUND", "CONTAINS", "ISBLANK", "ISIRI", "ISLITERAL",
    "ISNUMERIC", "ISURI", "LANGMATCHES", "REGEX", "SAMETERM", "STRENDS", "STRSTARTS",
    THENCE.hasDatatype,
}
"""The functions that give a boolean."""

_XPATH_NAMES = {
    "abs": "ABS", "ceiling": "CEIL", "floor": "FLOOR", "round": "ROUND", "not": "!",
    "string": "STR", "string-length": "STRLEN", "substring": "SUBSTR", "upper-case": "UCASE",
    "lower-case": "LCASE", "starts-with": "STRSTARTS", "ends-with": "STRENDS",
    "contains": "CONTAINS", "substring-before": "STRBEFORE", "substring-after": "STRAFTER",
    "encode-for-uri": "ENCODE_FOR_URI", "matches": "REGEX", "replace": "REPLACE",
    "current-dateTime": "NOW",
    **{
        f"{field}-from-{kind}": field.upper()
        for part, fields in (("date", "year month day"), ("time", "hours minutes seconds"))
        for field in (*fields.split(), "timezone")
        for kind in (part, "dateTime")
    },
}
_SQL_NAMES = {"LOWER": "LCASE", "UPPER": "UCASE", "LENGTH": "STRLEN", "LEN": "STRLEN"}
ARITIES: dict[str, tuple[int, ...] | None] = {
    **dict.fromkeys(("NOW", "RAND", "STRUUID", "UUID"), (0,)),
    **dict.fromkeys((
        "ABS", "BOUND", "CEIL", "DATATYPE", "DAY", "ENCODE_FOR_URI", "FLOOR", "HOURS", "IRI",
        "ISBLANK", "ISIRI", "ISLITERAL", "ISNUMERIC", "ISURI", "LANG", "LCASE", "MD5", "MINUTES",
        "MONTH", "ROUND", "SECONDS", "SHA1", "SHA256", "SHA384", "SHA512", "STR", "STRLEN",
        "TIMEZONE", "TZ", "UCASE", "URI", "YEAR",
    ), (1,)),
    **dict.fromkeys((
        "CONTAINS", "LANGMATCHES", "SAMETERM", "STRAFTER", "STRBEFORE", "STRDT", "STRENDS",
        "STRLANG", "STRSTARTS",
    ), (2,)),
    **dict.fromkeys(("SUBSTR", "REGEX"), (2, 3)),
    **dict.fromkeys(("CONCAT", "COALESCE")),
    "BNODE": (0, 1),
    "IF": (3,),
    "REPLACE": (3, 4),
    "!": (1,),
    **{MATH[name]: (1,) for name in ("sin", "cos", "tan", "sqrt", "log")},
    MATH.pow: (2,),
    THENCE.resolve: (2,),
    THENCE.hasDatatype: (2,),
    **dict.fromkeys((THENCE.blank, THENCE.random, THENCE.uuid)),
}
"""How many arguments each function takes, or None for any number."""
# fmt: on


def call_of(name: str, arguments: tuple[Expression, ...]) -> Call:
    """The call under SPARQL's own name for the function, if this is XPath's."""
    if name == FN.concat:
        return apply("CONCAT", *(apply(XSD.string, argument) for argument in arguments))
    if name in FN:
        name = _XPATH_NAMES.get(name[len(FN.address) + 1 : -1], name)
    return Call(name, arguments)


def is_cast(name: Term) -> bool:
    from thence._terms.datatypes.values import READERS

    return name == XSD.string or (name in XSD and name in READERS)


def check_call(call: Call) -> None:
    """Raises ValueError with the rest of a sentence that starts with the function's name."""
    if call.name not in ARITIES and not is_cast(call.name):
        guess = _nearest(call.name)
        raise ValueError(f"is not a function of SPARQL 1.1, nor a cast to an XSD type{guess}")
    counts, arguments = ARITIES.get(call.name, (1,)), call.arguments
    if counts and len(arguments) not in counts:
        noun = "argument" if counts == (1,) else "arguments"
        raise ValueError(f"takes {' or '.join(map(str, counts))} {noun}, not {len(arguments)}")
    if call.name == "BOUND" and not (isinstance(arguments[0], str) and is_variable(arguments[0])):
        raise ValueError("takes a variable")
    if call.name in ("REGEX", "REPLACE"):
        given = arguments[1:] if call.name == "REGEX" else arguments[1::2]
        texts = [each for each in given if isinstance(each, str) and is_literal(each)]
        if len(texts) == len(given):
            _check_pattern(texts)


def _nearest(name: str) -> str:
    from difflib import get_close_matches

    words = [each for each in (*ARITIES, *AGGREGATES) if each.isalnum()]
    near = get_close_matches(_SQL_NAMES.get(name, name), words, n=1, cutoff=0.8)
    return f"; did you mean {near[0]}?" if near else ""


def _check_pattern(pattern_and_flags: list[Term]) -> None:
    from thence._terms.datatypes.patterns import compile_pattern

    try:
        compile_pattern(*(split_literal(term).lexical for term in pattern_and_flags))
    except ValueError as error:
        raise ValueError(f"cannot use this regular expression: {error}") from None
