"""pyoxigraph answering one query, as JSON. Arguments: its store on disk, and the query's file."""

import sys
from pathlib import Path

import pyoxigraph as ox

store, query = sys.argv[1:]
solutions = ox.Store.read_only(store).query(Path(query).read_text())
solutions.serialize(sys.stdout.buffer, ox.QueryResultsFormat.JSON)
