-- Thence plan for duckdb, family 2: hierarchy.
-- It reads `delta` (the last round's facts), `old` (the others) and `facts` (both).
--
-- cax-sco: :Intersection(?x) -> :A(?x)
-- cax-sco: :Intersection(?x) -> :B(?x)
-- cax-sco: :Intersection(?x) -> :C(?x)
-- cax-sco: :Left(?x) -> :Union(?x)
-- cax-sco: :Right(?x) -> :Union(?x)
-- cax-sco: :Sub(?x) -> :Super(?x)

WITH match_1 AS (
  SELECT s AS x, o AS k0
  FROM delta
  WHERE p = 232906924929984 /* rdf:type */ AND o IN (
      977749280938379280, /* :Left */
      1587613474155366075, /* :Right */
      6973768251326383677, /* :Sub */
      7566798892123692411 /* :Intersection */
    ) AND mark <> 1
), joined_2 AS (
  SELECT match_1.x, match_1.k0, parameters.instance, parameters.k1
  FROM match_1
  JOIN (VALUES
    (0, 702420291611354993, /* :A */7566798892123692411 /* :Intersection */),
    (1, 4089827399200671791, /* :B */7566798892123692411 /* :Intersection */),
    (2, 7194749723917961732, /* :C */7566798892123692411 /* :Intersection */),
    (3, 7066447465838388563, /* :Union */977749280938379280 /* :Left */),
    (4, 7066447465838388563, /* :Union */1587613474155366075 /* :Right */),
    (5, 8035615095261776830, /* :Super */6973768251326383677 /* :Sub */)) AS parameters(instance, k1, k0)
    ON match_1.k0 = parameters.k0
)
SELECT x AS s, 232906924929984 /* rdf:type */ AS p, k1 AS o, 0 AS spelling,
  3367586344649802282 /* cax-sco */ AS rule, 1 AS mark
FROM joined_2;
