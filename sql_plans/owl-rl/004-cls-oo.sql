-- Thence plan for duckdb, family 4: join.
-- It reads `delta` (the last round's facts), `old` (the others) and `facts` (both).
--
-- cls-oo: -> :Enumeration(:one)
-- cls-oo: -> :Enumeration(:two)

SELECT k0 AS s, 232906924929984 /* rdf:type */ AS p, 3623892023790301265 /* :Enumeration */ AS o,
  0 AS spelling, 5539472351828949358 /* cls-oo */ AS rule, 0 AS mark
FROM (VALUES
  (0, 6289742799226712532 /* :one */),
  (1, 7594035904421035540 /* :two */)) AS parameters(instance, k0);
