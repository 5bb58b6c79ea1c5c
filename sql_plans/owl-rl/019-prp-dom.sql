-- Thence plan for duckdb, family 19: typing.
-- It reads `delta` (the last round's facts), `old` (the others) and `facts` (both).
--
-- prp-dom: :typed(?x, ?y) -> :Domain(?x)

WITH match_1 AS (
  SELECT DISTINCT s AS x
  FROM delta
  WHERE p = 2885127847962488017 /* :typed */
)
SELECT x AS s, 232906924929984 /* rdf:type */ AS p, 2336768319869578924 /* :Domain */ AS o,
  0 AS spelling, 5752809305451090764 /* prp-dom */ AS rule, 1 AS mark
FROM match_1;
