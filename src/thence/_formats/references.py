"""What a file may make Thence read. Imports, catalogs and JSON-LD contexts all ask here."""

import os
import re
from collections.abc import Collection
from urllib.parse import unquote, urldefrag

from thence._formats.locations import absolute, is_local, is_web, is_within
from thence._formats.options import ReadOptions
from thence._terms.iris import resolved

_OBJECT_STORES = ("s3://", "gs://", "abfs://", "hdfs://")


def location_of(address: str, base: str = "") -> str | None:
    """Where an IRI leads, if it can be followed at all. `file:a.owl` is relative too."""
    address = resolved(base, re.sub("^file:(?!/)", "", address))
    try:
        address = urldefrag(address).url
        if "%00" in address:
            return None
        if address.lower().startswith("file:/"):
            return absolute(address)
    except ValueError:
        return None
    if address.startswith(_OBJECT_STORES):
        return unquote(address)
    return address if is_web(address) else None


def refusal(
    location: str, referrer: str, folders: Collection[str], options: ReadOptions
) -> str | None:
    """Why `referrer` may not lead to `location`, given the inputs' folders; None if it may."""
    if is_web(referrer) and not is_web(location):
        return f"a document from the web may not refer to {location}"
    if is_local(location):
        real = os.path.realpath(location)
        roots = (os.path.realpath(folder or "/") for folder in folders if is_local(folder))
        if options.allow_local_files or any(is_within(real, root.rstrip("/")) for root in roots):
            return None
        return f"{location} is outside the inputs' folders (--allow-local-files allows that)"
    is_beside_inputs = (
        not is_web(location)
        and ".." not in location.split("/")
        and any(is_within(location, folder) for folder in folders)
    )
    if options.allow_network or is_beside_inputs:
        return None
    return f"{location} is on the network (--allow-network allows that)"
