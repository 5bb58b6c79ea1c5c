"""Writes the tables of docs/builtins.md. Run `python -m tests.builtins.manual`."""

from pathlib import Path

from thence._builtins.library import BUILTINS
from thence._terms.vocabulary import THENCE, shorten

PAGE = Path(__file__).parents[2] / "docs/builtins.md"
MARKER = "<!-- Generated from here on by `python -m tests.builtins.manual`. -->\n"
# Each section, by the first built-in that its module defines.
HEADINGS = {
    "equal": "Comparisons and booleans",
    "add": "Arithmetic",
    "stringEqualIgnoreCase": "Strings",
    "matches": "Regular expressions",
    "yearMonthDuration": "Dates, times and durations",
    "eval": "Formulas",
    "duration": "Temporal",
    "resolveURI": "URIs",
    "listConcat": "Lists",
}


def engines(builtin):
    dialects = {native.dialect for mode in builtin.modes for native in mode.natives}
    return "both" if None in dialects else "DuckDB" if dialects else ""


def page():
    sections = {heading: [] for heading in HEADINGS.values()}
    for iri, builtin in BUILTINS.items():
        if iri == builtin.iri and iri not in THENCE:
            name = shorten(iri)
            if name != "temporal:add" and (heading := HEADINGS.get(name.partition(":")[2])):
                rows = sections[heading]
            cells = (
                f"`{name}`",
                ", ".join(builtin.parameters),
                builtin.description,
                engines(builtin),
            )
            rows.append(f"| {' | '.join(cells)} |\n")
    header = "| built-in | arguments | meaning | native SQL |\n|---|---|---|---|\n"
    tables = (f"\n### {heading}\n\n{header}{''.join(rows)}" for heading, rows in sections.items())
    return PAGE.read_text("utf-8").partition(MARKER)[0] + MARKER + "".join(tables)


if __name__ == "__main__":
    PAGE.write_text(page(), "utf-8")
