"""Rewrite the files that are made from the product: python -m scripts.generate"""

from pathlib import Path

import thence
from thence._cli import app

ROOT = Path(__file__).resolve().parent.parent

_PLANS = {
    "owl-rl": ("sql_plans/inputs/owl-rl.ttl", {}),
    "rdfs": ("sql_plans/inputs/rdfs.ttl", {"profile": "rdfs"}),
    "lineage": ("examples/lineage/inputs", {"engine": "spark"}),
}
_COMMANDS = """# Commands

Results go to standard output, and progress and warnings to standard error. An INPUT is a file, a
folder or a glob, and may mix ontology, rules and data. This page is the commands' own help.

| exit status | meaning |
|---|---|
| 0 | done |
| 1 | the answer is no: not entailed, no such fact, a violated shape, or a damaged store |
| 2 | bad usage or input |
| 3 | the inputs are inconsistent |
| 4 | a limit was reached, or a service failed |

Unless the status is 0, the store's facts are as they were.
"""


def plans() -> dict[Path, str]:
    return {
        ROOT / "sql_plans" / folder / name: text
        for folder, (source, options) in _PLANS.items()
        for name, text in thence.plan(ROOT / source, classifier="never", **options).items()
    }


def command_reference() -> dict[Path, str]:
    sections = [_COMMANDS]
    for name, command in app.commands.items():
        context = command.context_class(command, info_name=f"thence {name}", terminal_width=100)
        sections.append(f"## {name}\n\n```text\n{command.get_help(context)}\n```\n")
    return {ROOT / "docs/commands.md": "\n".join(sections)}


if __name__ == "__main__":
    for stale in ROOT.glob("sql_plans/*/*.sql"):
        stale.unlink()
    for path, text in (plans() | command_reference()).items():
        path.parent.mkdir(exist_ok=True)
        path.write_text(text)
