-- Thence plan for duckdb: names for the expressions that recur in the other files.
-- A run writes them out in full.

CREATE OR REPLACE MACRO is_plain_integer(term) AS REGEXP_MATCHES(term, '^"(?:[1-9][0-9]{0,8}"\^\^<http://www[.]w3[.]org/2001/XMLSchema#(?:integer|int|long))>$');
