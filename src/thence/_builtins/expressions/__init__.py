"""SPARQL's functions of terms, on top of the XPath functions that SWRL's built-ins define.

Each raises one of `FAILURES` for what the standard calls an error.
"""

from thence._builtins.model import BuiltinError

FAILURES = (ValueError, OverflowError, BuiltinError)
