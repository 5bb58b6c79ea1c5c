"""owlready2's worlds as inputs, and inferences as changes to them. It never loads a file for us."""
