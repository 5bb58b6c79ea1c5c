"""Where triples come from. A stage knows a source only by `protocol.py`."""
