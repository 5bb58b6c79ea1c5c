-- Thence plan for duckdb, family 5: join.
-- It reads `delta` (the last round's facts), `old` (the others) and `facts` (both).
--
-- rdfs3: :typed(?x, ?y) -> :Range(?y)
-- rdfs3: rdf:rest(?x, ?y) -> rdf:List(?y)
-- rdfs3: rdfs:comment(?x, ?y) -> rdfs:Literal(?y)
-- rdfs3: rdfs:domain(?x, ?y) -> rdfs:Class(?y)
-- rdfs3: rdfs:label(?x, ?y) -> rdfs:Literal(?y)
-- rdfs3: rdfs:range(?x, ?y) -> rdfs:Class(?y)
-- rdfs3: rdfs:subClassOf(?x, ?y) -> rdfs:Class(?y)
-- rdfs3: rdfs:subPropertyOf(?x, ?y) -> rdf:Property(?y)

WITH match_1 AS (
  SELECT DISTINCT p AS k0, o AS y
  FROM delta
  WHERE
    p IN (
      29733787841264, /* rdfs:label */
      36235905847451, /* rdfs:range */
      121825133971537, /* rdf:rest */
      153758762143399, /* rdfs:subPropertyOf */
      158057570007757, /* rdfs:subClassOf */
      228522596914203, /* rdfs:domain */
      276876413827411, /* rdfs:comment */
      2885127847962488017 /* :typed */
    )
), joined_2 AS (
  SELECT match_1.k0, match_1.y, parameters.instance, parameters.k1
  FROM match_1
  JOIN (VALUES
    (0, 99596390444301, /* rdf:List */121825133971537 /* rdf:rest */),
    (1, 118077988528894, /* rdfs:Literal */276876413827411 /* rdfs:comment */),
    (2, 141848856243624, /* rdfs:Class */228522596914203 /* rdfs:domain */),
    (3, 118077988528894, /* rdfs:Literal */29733787841264 /* rdfs:label */),
    (4, 141848856243624, /* rdfs:Class */36235905847451 /* rdfs:range */),
    (5, 141848856243624, /* rdfs:Class */158057570007757 /* rdfs:subClassOf */),
    (6, 67240870212875, /* rdf:Property */153758762143399 /* rdfs:subPropertyOf */),
    (7, 6688321661381880072, /* :Range */2885127847962488017 /* :typed */)) AS parameters(instance, k1, k0)
    ON match_1.k0 = parameters.k0
)
SELECT y AS s, 232906924929984 /* rdf:type */ AS p, k1 AS o, 0 AS spelling,
  1302983979909050321 /* rdfs3 */ AS rule, 0 AS mark
FROM joined_2;
