"""R2RML, RML and YARRRML as one model, which lowers to the algebra."""
