"""Violations as a table, and as a SHACL validation report."""

from collections.abc import Iterator, Mapping, Sequence

from thence._audit.text import table
from thence._audit.validation import Result, Validation, Violation, own_path, violation
from thence._audit.wording import shortened
from thence._formats.locations import absolute, access_to
from thence._formats.writing import atomic_output, check_output
from thence._plurals import plural
from thence._rules.printing import local_name, term_text
from thence._terms.text import literal
from thence._terms.vocabulary import SH
from thence.errors import InputError

_WIDEST = 60


def message_of(found: Violation) -> str:
    """The one in no language or in English, if there is one."""
    best = min(found["messages"], key=lambda m: (m["language"] or "en")[:2] != "en")
    return " ".join(best["text"].split())


def cells(found: Violation, prefixes: Mapping[str, str]) -> tuple[str, ...]:
    value = found["value"] if found["value"] != found["focus"] or found["path"] else None
    return (
        local_name(found["severity"]),
        term_text(found["focus"], prefixes),
        shortened(found["path"] or "", prefixes),
        term_text(value, prefixes) if value else "",
        shortened(found["shape"], prefixes),
        message_of(found),
    )


def table_lines(report: Validation, prefixes: Mapping[str, str]) -> Iterator[str]:
    rows = [cells(each, prefixes) for each in report["violations"]]
    if rows:
        yield from table(
            ("severity", "focus node", "path", "value", "shape", "message"), rows, _WIDEST
        )
        yield ""
    if unchecked := report["unchecked"]:
        yield f"Not checked ({len(unchecked):,}):"
        yield from (f"  {each['statement']}: {each['reason']}" for each in unchecked)
        yield ""
    version, total, checks = report["version"], report["total"], report["checks"]
    if total:
        listed = len(report["violations"])
        some = f", of which {listed:,} are listed" if listed < total else ""
        yield f"Version {version} has {plural(total, 'violation')}{some}."
    elif checks:
        yield f"Version {version} conforms to {plural(checks, 'constraint')}."
    else:
        yield f"Version {version} has no shape to check."


def write_turtle(results: Sequence[Result], prefixes: Mapping[str, str], path: str) -> None:
    if not path.endswith(".ttl"):
        raise InputError(f"{path}: a validation report is Turtle, so end its name in .ttl")
    check_output(path)
    with access_to(path), atomic_output(absolute(path)) as stream:
        stream.write("".join(f"{line}\n" for line in report_lines(results, prefixes)).encode())


def report_lines(results: Sequence[Result], prefixes: Mapping[str, str]) -> Iterator[str]:
    """In Turtle. https://www.w3.org/TR/shacl/#validation-report"""
    names = {"sh": SH.address}
    yield f"@prefix sh: <{SH.address}> .\n"
    yield f"[] a sh:ValidationReport ;\n  sh:conforms {'false ;' if results else 'true .'}"
    for number, result in enumerate(results, 1):
        found = violation(result, prefixes)
        path = own_path(result) or result.check["path_turtle"]
        terms = [
            ("focusNode", found["focus"]),
            ("value", found["value"]),
            ("resultSeverity", found["severity"]),
            ("sourceShape", found["source_shape"]),
            ("sourceConstraint", found["source_constraint"]),
            ("sourceConstraintComponent", found["component"]),
        ]
        terms += (
            ("resultMessage", literal(each["text"], language=each["language"]))
            for each in found["messages"]
        )
        parts = [f"sh:{name} {term_text(term, names)}" for name, term in terms if term]
        parts[1:1] = [f"sh:resultPath {shortened(path, names)}"] if path else []
        body = " ;\n    ".join(["a sh:ValidationResult", *parts])
        yield f"  sh:result [\n    {body}\n  ] {';' if number < len(results) else '.'}"
