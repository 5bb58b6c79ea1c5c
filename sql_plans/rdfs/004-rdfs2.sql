-- Thence plan for duckdb, family 4: join.
-- It reads `delta` (the last round's facts), `old` (the others) and `facts` (both).
--
-- rdfs2: :typed(?x, ?y) -> :Domain(?x)
-- rdfs2: rdf:first(?x, ?y) -> rdf:List(?x)
-- rdfs2: rdf:object(?x, ?y) -> rdf:Statement(?x)
-- rdfs2: rdf:predicate(?x, ?y) -> rdf:Statement(?x)
-- rdfs2: rdf:rest(?x, ?y) -> rdf:List(?x)
-- rdfs2: rdf:subject(?x, ?y) -> rdf:Statement(?x)
-- rdfs2: rdfs:domain(?x, ?y) -> rdf:Property(?x)
-- rdfs2: rdfs:range(?x, ?y) -> rdf:Property(?x)
-- rdfs2: rdfs:subClassOf(?x, ?y) -> rdfs:Class(?x)
-- rdfs2: rdfs:subPropertyOf(?x, ?y) -> rdf:Property(?x)

WITH match_1 AS (
  SELECT DISTINCT s AS x, p AS k0
  FROM delta
  WHERE
    p IN (
      36235905847451, /* rdfs:range */
      80745209142342, /* rdf:first */
      103849702368476, /* rdf:object */
      121825133971537, /* rdf:rest */
      153758762143399, /* rdfs:subPropertyOf */
      158057570007757, /* rdfs:subClassOf */
      214566758972493, /* rdf:subject */
      228522596914203, /* rdfs:domain */
      279832284790680, /* rdf:predicate */
      2885127847962488017 /* :typed */
    )
), joined_2 AS (
  SELECT match_1.x, match_1.k0, parameters.instance, parameters.k1
  FROM match_1
  JOIN (VALUES
    (0, 99596390444301, /* rdf:List */80745209142342 /* rdf:first */),
    (1, 73308944024870, /* rdf:Statement */103849702368476 /* rdf:object */),
    (2, 73308944024870, /* rdf:Statement */279832284790680 /* rdf:predicate */),
    (3, 99596390444301, /* rdf:List */121825133971537 /* rdf:rest */),
    (4, 73308944024870, /* rdf:Statement */214566758972493 /* rdf:subject */),
    (5, 67240870212875, /* rdf:Property */228522596914203 /* rdfs:domain */),
    (6, 67240870212875, /* rdf:Property */36235905847451 /* rdfs:range */),
    (7, 141848856243624, /* rdfs:Class */158057570007757 /* rdfs:subClassOf */),
    (8, 67240870212875, /* rdf:Property */153758762143399 /* rdfs:subPropertyOf */),
    (9, 2336768319869578924, /* :Domain */2885127847962488017 /* :typed */)) AS parameters(instance, k1, k0)
    ON match_1.k0 = parameters.k0
)
SELECT x AS s, 232906924929984 /* rdf:type */ AS p, k1 AS o, 0 AS spelling,
  2132292474091459723 /* rdfs2 */ AS rule, 0 AS mark
FROM joined_2;
