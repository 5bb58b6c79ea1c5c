"""Short ways to write a mapping and its tables, and to see what they give."""

import textwrap

import thence
from tests.random_graphs import EX
from tests.stores import triples


class Project:
    """A folder with a mapping, and the store that follows it."""

    def __init__(self, root, **options):
        self.folder, self.store = root / "project", root / "store"
        self.folder.mkdir(parents=True)
        self.mapping = self.folder / "mapping.yml"
        self.options = {"profile": "none", **options}

    def put(self, name, content):
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    def map(self, mappings):
        body = textwrap.indent(textwrap.dedent(mappings), "  ")
        self.mapping.write_text(f'prefixes: {{ex: "{EX}"}}\nmappings:\n{body}')

    def map_one(self, source, *pairs, subject="ex:$(id)"):
        """A mapping of one table. A pair is written as in YARRRML, without its brackets."""
        listed = "".join(f"\n  - [{pair}]" for pair in pairs)
        self.map(f"things:\n  sources: [{source}]\n  s: {subject}\n  po:{listed}")

    def reason(self, inputs=(), **options):
        options = {"mapping": self.mapping, **self.options, **options}
        return thence.reason(inputs, self.store, **options).record

    def triples(self, **options):
        self.reason(**options)
        return set(triples(self.store))

    def objects(self, **options):
        return sorted(each.split(" ", 2)[2] for each in self.triples(**options))
