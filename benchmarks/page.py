"""The results as Markdown tables and a chart, for docs/performance.md."""

import re
from collections.abc import Iterable, Mapping, Sequence
from html import escape
from pathlib import Path
from typing import Any

Results = Mapping[str, Mapping[str, Sequence[Mapping[str, Any]]]]
"""Each suite's `runs` and `targets`."""

_GENERATED = re.compile(r"(<!-- results -->\n)(.*)(<!-- end of results -->)", re.DOTALL)
_CHARTED = "LUBM 10"
_RATIOS = ("suite", "measure", "result")
_RUNS = ("suite", "workload", "program", "time", "peak memory", "result")


def tables(results: Results, earlier: str = "") -> str:
    """The rows of `earlier` tables stay, but for the suites that have new results."""
    rows = [line[2:-2].split(" | ") for line in earlier.splitlines() if line.startswith("| ")]
    rows = [cells for cells in rows if cells[0] not in ("suite", "---", *results)]
    for name, suite in results.items():
        rows += ([name, row["what"], row["value"]] for row in suite["targets"])
        rows += (
            [name, row["workload"], row["program"], _time(row), _memory(row), row["remark"]]
            for row in suite["runs"]
        )
    order = list(dict.fromkeys([*re.findall(r"^\| (\w+) ", earlier, re.MULTILINE), *results]))
    rows.sort(key=lambda cells: order.index(cells[0]))
    return "\n".join(
        line
        for header in (_RATIOS, _RUNS)
        for line in _table(header, (cells for cells in rows if len(cells) == len(header)))
    )


def update_docs(results: Results, docs: Path) -> None:
    page = docs / "performance.md"
    page.write_text(_GENERATED.sub(lambda m: m[1] + tables(results, m[2]) + m[3], page.read_text()))
    if "peers" in results:
        runs = [row for row in results["peers"]["runs"] if row["workload"] == _CHARTED]
        (docs / "images/performance.svg").write_text(_chart(runs))


def _table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> list[str]:
    lines = (header, ["---"] * len(header), *rows)
    return [*(f"| {' | '.join(cells)} |" for cells in lines), ""]


def _time(row: Mapping[str, Any]) -> str:
    return f"over {row['seconds']:.0f} s" if row["over_limit"] else f"{row['seconds']:.2f} s"


def _memory(row: Mapping[str, Any]) -> str:
    return f"{row['megabytes']:,.0f} MB" if row["megabytes"] >= 1 else ""


def _chart(runs: Sequence[Mapping[str, Any]]) -> str:
    scale = 440 / max(row["seconds"] for row in runs)
    shapes = [f'<text x="10" y="22" font-weight="bold">{_CHARTED}, as a whole process</text>']
    for number, row in enumerate(sorted(runs, key=lambda row: row["seconds"])):
        top, width = 38 + 28 * number, row["seconds"] * scale
        colour = "#2563eb" if row["program"] == "Thence" else "#9ca3af"
        shapes += [
            f'<text x="100" y="{top + 15}" text-anchor="end">{escape(row["program"])}</text>',
            f'<rect x="110" y="{top}" width="{width:.0f}" height="20" fill="{colour}"/>',
            f'<text x="{118 + width:.0f}" y="{top + 15}">{_time(row)}</text>',
        ]
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="640" height="{46 + 28 * len(runs)}" '
        'font-family="sans-serif" font-size="14">\n'
        '<rect width="100%" height="100%" fill="white"/>\n' + "\n".join(shapes) + "\n</svg>\n"
    )
