"""The grammar of https://www.w3.org/TR/sparql11-query/#sparqlGrammar, by recursive descent.

rdflib's parser is not used: it respells bare numbers, fails on negative decimals, and is slow.
"""
