"""YAML as nodes, which know their lines and keep their text: `no` and `007` stay as they are."""

import yaml
from yaml import MappingNode, Node, ScalarNode, SequenceNode

from thence._formats.faults import ContentError
from thence._tables.model import suggestion


def composed(text: str) -> Node:
    try:
        document: Node | None = yaml.compose(text, yaml.BaseLoader)
    except yaml.MarkedYAMLError as error:
        line = error.problem_mark.line + 1 if error.problem_mark else None
        raise ContentError(f"it is not valid YAML: {error.problem}", line) from None
    except (yaml.YAMLError, RecursionError):
        raise ContentError("it is not valid YAML") from None
    if document is None:
        raise ContentError("it is empty")
    return document


def line_of(node: Node) -> int:
    return int(node.start_mark.line) + 1


def text_of(node: Node) -> str:
    if not isinstance(node, ScalarNode):
        raise ContentError("a single value belongs here", line_of(node))
    return str(node.value)


def items(node: Node | None) -> list[Node]:
    """A list's members. One value stands for a list of one."""
    if node is None or node.value == "":
        return []
    return list(node.value) if isinstance(node, SequenceNode) else [node]


def entries(node: Node | None) -> dict[str, Node]:
    if node is None or node.value == "":
        return {}
    if not isinstance(node, MappingNode):
        raise ContentError("keys with values belong here", line_of(node))
    found: dict[str, Node] = {}
    for key, value in node.value:
        if text_of(key) in found:
            raise ContentError(f"{key.value} is given twice", line_of(key))
        found[key.value] = value
    merged = [each for each in items(found.pop("<<", None)) if each.end_mark != node.end_mark]
    return {key: value for each in merged for key, value in entries(each).items()} | found


def fields(node: Node, keys: str) -> dict[str, Node]:
    """Entries under their full names. `keys` is like "subjects subject s, graphs graph g"."""
    names = {word: key.split()[0] for key in keys.split(",") for word in key.split()}
    found: dict[str, Node] = {}
    for key, value in entries(node).items():
        if key in ("function", "fn") and key not in names:
            cause = "functions are not run: compute the value in a query, or in a rule"
            raise ContentError(cause, line_of(value))
        if key not in names:
            known = suggestion(key, dict.fromkeys(names.values()))
            raise ContentError(f"{key} is no key that belongs here{known}", line_of(value))
        if names[key] in found:
            raise ContentError(f"{names[key]} is given twice", line_of(value))
        found[names[key]] = value
    return found
