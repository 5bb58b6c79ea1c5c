-- Thence plan for duckdb, family 3: join.
-- It reads `delta` (the last round's facts), `old` (the others) and `facts` (both).
--
-- rdfs7: rdfs:isDefinedBy(?x, ?y) -> rdfs:seeAlso(?x, ?y)

WITH match_1 AS (
  SELECT s AS x, o AS y, spelling AS y_spelling
  FROM delta
  WHERE p = 96736353869677 /* rdfs:isDefinedBy */
)
SELECT x AS s, 207994347885037 /* rdfs:seeAlso */ AS p, y AS o, y_spelling AS spelling,
  2217712448733701137 /* rdfs7 */ AS rule, 0 AS mark
FROM match_1;
