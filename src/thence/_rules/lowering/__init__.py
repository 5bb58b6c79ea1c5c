"""From a SPARQL pattern to rules, for SHACL, SPIN and SPARQL-RL alike.

A rule's body is one conjunction, so a pattern becomes a list of `branches`, and each of those a
rule. `patterns` walks the tree, with `conditions`, `groups` and `paths`. `heads` is the way in.
"""
