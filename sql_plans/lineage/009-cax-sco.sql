-- Thence plan for spark, family 9: hierarchy.
-- It reads `delta` (the last round's facts), `old` (the others) and `facts` (both).
--
-- cax-sco: :Dashboard(?x) -> :Dataset(?x)
-- cax-sco: :PersonalColumn(?x) -> :Column(?x)
-- cax-sco: :Table(?x) -> :Dataset(?x)
-- cax-sco: _:f1_-9d8880d4b8825def-1(?x) -> :HoldsPersonalData(?x)

WITH match_1 AS (
  SELECT s AS x, o AS k0
  FROM delta
  WHERE p = 232906924929984 /* rdf:type */ AND o IN (
      100599078530938883, /* :Dashboard */
      609112509811288183, /* :PersonalColumn */
      6993226382938811991, /* :Table */
      9026238986952625727 /* _:f1_-9d8880d4b8825def-1 */
    ) AND mark <> 1
), joined_2 AS (
  SELECT /*+ BROADCAST(match_1, parameters) */
    match_1.x, match_1.k0, parameters.instance, parameters.k1
  FROM match_1
  JOIN VALUES
    (0, 4524963186569235882, /* :Dataset */100599078530938883 /* :Dashboard */),
    (1, 1000816224261546194, /* :Column */609112509811288183 /* :PersonalColumn */),
    (2, 4524963186569235882, /* :Dataset */6993226382938811991 /* :Table */),
    (3, 3553238638285166163, /* :HoldsPersonalData */9026238986952625727 /* _:f1_-9d8880d4b8825def-1 */) AS parameters(instance, k1, k0)
    ON match_1.k0 = parameters.k0
)
SELECT x AS s, 232906924929984 /* rdf:type */ AS p, k1 AS o, 0 AS spelling,
  3367586344649802282 /* cax-sco */ AS rule, 1 AS mark
FROM joined_2;
