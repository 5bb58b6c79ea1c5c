"""The built-ins that the tests' proofs use, worked out again without Thence's code."""

import operator
import re
from fractions import Fraction
from functools import reduce

_XSD = "http://www.w3.org/2001/XMLSchema#"
_EXACT = "integer|decimal|int|long|short|byte|(non)?(Positive|Negative|positive|negative)Integer"
_COMPARISONS = {
    "equal": operator.eq,
    "notEqual": operator.ne,
    "lessThan": operator.lt,
    "lessThanOrEqual": operator.le,
    "greaterThan": operator.gt,
    "greaterThanOrEqual": operator.ge,
}
_ARITHMETIC = {"add": operator.add, "subtract": operator.sub, "multiply": operator.mul}


def holds(builtin, arguments, lists):
    """None for a call that is not worked out here. `lists` has each cell's first and rest."""
    namespace, _, name = builtin[1:-1].partition("#")
    if namespace != "http://www.w3.org/2003/11/swrlb":
        return None
    if name == "member":
        member, cell = arguments
        while cell in lists and lists[cell][0] != member:
            cell = lists[cell][1]
        return cell in lists
    numbers, texts = list(map(_number, arguments)), list(map(_text, arguments))
    if None not in numbers and name in _COMPARISONS:
        return _COMPARISONS[name](*numbers)
    if None not in numbers and name in _ARITHMETIC:
        return numbers[0] == reduce(_ARITHMETIC[name], numbers[1:])
    if None not in texts and name == "stringConcat":
        return texts[0] == "".join(texts[1:])
    if None not in texts and name == "tokenize":
        return texts[0] in re.split(texts[2], texts[1])
    return None


def _number(term):
    if found := re.fullmatch(rf'"([^"]+)"\^\^<{_XSD}(?:({_EXACT})|double)>', term):
        return Fraction(found[1]) if found[2] else float(found[1])
    return None


def _text(term):
    """A string without escapes, or an integer as XPath casts it."""
    if found := re.fullmatch(r'"([^"\\]*)"', term):
        return found[1]
    number = _number(term)
    return str(number) if isinstance(number, Fraction) and number.denominator == 1 else None
