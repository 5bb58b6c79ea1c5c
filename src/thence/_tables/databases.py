"""Which databases there are. A URL's text never holds its password, so it can go anywhere."""

from __future__ import annotations

import os
import re
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Self, TypeAlias
from urllib.parse import unquote

from thence.errors import InputError

VARIABLE = "THENCE_DATABASE"
"""Holds the URL of the database with no name. `THENCE_DATABASE_CRM` holds that of `crm`."""

_NAMED = re.compile(r"([A-Za-z_][\w.-]*)=(.*)", re.DOTALL)
_SERVER = re.compile(
    r"postgres(?:ql)?(?:\+\w+)?://(?:(?P<user>[^:@/?]*)(?::(?P<password>[^/]*))?@)?"
    r"(?P<hosts>(?:(?:\[[\w:.%]+\]|[\w.%-]*+)(?::\d++)?,?)*+)(?P<path>/[^?@]*)?"
    r"(?:\?(?P<query>(?:\w+=[^&]*+&?)*+))?",
    re.DOTALL,
)
_FILE = re.compile(r"(?P<kind>sqlite|duckdb):(?:///?)?(?P<path>.+)", re.DOTALL)
_EXTENSIONS = {".sqlite": "sqlite", ".sqlite3": "sqlite", ".db": "sqlite", ".duckdb": "duckdb"}
_SECRET_SETTING = re.compile(r"password|secret|_key$", re.IGNORECASE)


class DatabaseUrl(str):
    """As text, in JSON and in `repr`, it is the URL without its secrets."""

    secrets: Mapping[str, str]
    """libpq's settings, such as `password`. They are pickled, for Spark's executors."""

    @classmethod
    def parse(cls, text: str) -> Self:
        if isinstance(text, cls):
            return text
        secrets: dict[str, str] = {}
        if found := _SERVER.fullmatch(text):
            settings = [each.partition("=") for each in (found["query"] or "").split("&") if each]
            secrets = {k: unquote(v) for k, _, v in settings if _SECRET_SETTING.search(unquote(k))}
            secrets |= {"password": unquote(found["password"])} if found["password"] else {}
            query = "&".join("".join(each) for each in settings if each[0] not in secrets)
            user = f"{found['user']}@" if found["user"] else ""
            text = f"postgresql://{user}{found['hosts']}{found['path'] or ''}?{query}".rstrip("?")
        elif found := _FILE.fullmatch(text):
            text = f"{found['kind']}:///{_file_of(found['path'], text)}"
        elif "://" not in text and (kind := _EXTENSIONS.get(Path(text).suffix.lower())):
            text = f"{kind}:///{Path(text).expanduser().absolute()}"
        else:  # No message repeats a URL that is not understood: it may hold a password.
            raise InputError(
                "write a database's URL as postgresql://USER@HOST:PORT/NAME, sqlite:///FILE or "
                "duckdb:///FILE, with a / or @ in a password as %2F or %40"
            )
        url = cls(text)
        url.secrets = secrets
        return url

    @property
    def kind(self) -> str:
        return self.partition(":")[0]

    @property
    def path(self) -> str:
        """Of a database in a file."""
        return self.partition(":///")[2]

    @property
    def place(self) -> str:
        """What names the database in a store, whoever reads it and however."""
        return re.sub(r"//[^/]*@", "//", self.partition("?")[0]) if self.is_server else self.path

    @property
    def is_server(self) -> bool:
        return self.kind == "postgresql"


Databases: TypeAlias = str | os.PathLike[str] | Iterable[str] | Mapping[str, str]


def named_databases(given: Databases) -> dict[str, DatabaseUrl]:
    """From `URL`, `NAME=URL`, a list of those, or URLs by name."""
    if isinstance(given, Mapping):
        return {name: DatabaseUrl.parse(os.fspath(url)) for name, url in given.items()}
    found: dict[str, DatabaseUrl] = {}
    for text in [os.fspath(given)] if isinstance(given, str | os.PathLike) else given:
        name, url = named.groups() if (named := _NAMED.fullmatch(text)) else ("", text)
        if name in found:
            raise InputError(f"two databases have the name {name!r}: write each as NAME=URL")
        found[name] = DatabaseUrl.parse(url)
    return found


def variable_of(name: str) -> str:
    return f"{VARIABLE}_{re.sub(r'[^A-Za-z0-9]', '_', name).upper()}" if name else VARIABLE


def database_for(name: str, databases: Mapping[str, DatabaseUrl]) -> DatabaseUrl | None:
    """The one of that name, else the one with no name. Options go before the environment."""
    for each in (name, ""):
        if each in databases:
            return databases[each]
        if text := os.environ.get(variable_of(each)):
            return DatabaseUrl.parse(text)
    return next(iter(databases.values())) if len(databases) == 1 and not name else None


def file_stamp(url: DatabaseUrl) -> str | None:
    """Changes whenever a database in a file may have. A server has no such thing."""
    from thence._formats.discovery import inspect

    if url.is_server:
        return None
    logs = [name for name in (f"{url.path}-wal", f"{url.path}.wal") if Path(name).exists()]
    files = [inspect(name) for name in (url.path, *logs)]
    return " ".join(file.stamp for file in files) if all(file.settled for file in files) else None


def _file_of(path: str, url: str) -> Path:
    """`sqlite:///a/b` is SQLAlchemy's relative path and others' absolute one: take what exists."""
    relative, rooted = Path(path).expanduser().absolute(), Path("/", path)
    return rooted if ":///" in url and rooted.exists() and not relative.exists() else relative
