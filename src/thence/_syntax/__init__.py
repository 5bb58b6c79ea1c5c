"""Text into tokens, and SPARQL into its syntax tree."""
