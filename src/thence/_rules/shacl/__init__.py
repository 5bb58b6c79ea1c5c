"""From SHACL's shapes to SPARQL patterns, and so to rules. https://www.w3.org/TR/shacl/

`conformance` says what breaks a shape. That serves as a rule's `sh:condition`, and in `checks` as
the body of a rule whose conclusions, which stay hidden, are the violations.
"""
