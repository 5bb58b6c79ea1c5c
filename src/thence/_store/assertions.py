"""The triples that a version's sources assert, as views.

Most sources are replaced whole. One that changes in place has its triples in `traced`, each with
its origin: a row, or a chunk of lines. When an origin goes, its triples are listed in `withdrawn`.
"""

from thence._engines import Engine
from thence._store.folder import Folder
from thence._store.manifest import COLUMNS, Manifest, Part

PARTS: tuple[Part, ...] = ("assertions", "traced", "withdrawn", "rows")


def attach_assertions(engine: Engine, folder: Folder, manifest: Manifest, prefix: str = "") -> None:
    """Define `assertions`, and if any are traced, `traced` for those of them that stand."""

    def attach(view: str, part: Part) -> None:
        paths = [folder.url(file.path) for file in manifest.files[part]]
        engine.attach(prefix + view, paths, COLUMNS[part])

    if not manifest.files["traced"]:
        attach("assertions", "assertions")
        return
    attach("untraced", "assertions")
    attach("ever_traced", "traced")
    standing = f"SELECT * FROM {prefix}ever_traced"
    if manifest.files["withdrawn"]:
        attach("withdrawn", "withdrawn")
        standing += f" ANTI JOIN {prefix}withdrawn USING (source, origin, partner, since)"
    engine.view(f"{prefix}traced", standing)
    select = f"SELECT {', '.join(COLUMNS['assertions'])} FROM {prefix}"
    engine.view(f"{prefix}assertions", f"{select}untraced UNION ALL {select}traced")
