"""The one relational algebra, which rules, queries and mappings lower to, and its SQL.

| module | job |
|---|---|
| `relations` | the operators |
| `joining` | the order of a join's parts |
| `terms` | between the id of a term and its text |
| `aggregates` | SPARQL's aggregates |
| `sorting` | the order of terms |
| `calls` | built-ins and expressions |
| `sql`, `printing` | a relation for an engine, and for a reader |
"""
