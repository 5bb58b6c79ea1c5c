-- Thence plan for duckdb: names for the expressions that recur in the other files.
-- A run writes them out in full.

CREATE OR REPLACE MACRO is_plain_integer(term) AS REGEXP_MATCHES(term, '^"(?:[1-9][0-9]{0,8}"\^\^<http://www[.]w3[.]org/2001/XMLSchema#(?:integer|int|long))>$');

CREATE OR REPLACE MACRO is_plain_text(term) AS REGEXP_MATCHES(
  SUBSTRING(term, 2, LENGTH(term) - 2),
  REPLACE('^http://www.w3.org/1999/02/22-rdf-syntax-ns#_[1-9][0-9]*$', '\\', '\')
);
