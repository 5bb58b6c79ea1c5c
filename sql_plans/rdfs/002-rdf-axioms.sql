-- Thence plan for duckdb, family 2: join.
-- It reads `delta` (the last round's facts), `old` (the others) and `facts` (both).
--
-- rdf-axioms: -> rdf:List(rdf:nil)

SELECT 124736033799561 /* rdf:nil */ AS s, 232906924929984 /* rdf:type */ AS p,
  99596390444301 /* rdf:List */ AS o, 0 AS spelling, 7373530850502393069 /* rdf-axioms */ AS rule,
  0 AS mark;
