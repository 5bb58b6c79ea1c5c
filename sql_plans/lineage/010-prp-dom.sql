-- Thence plan for spark, family 10: typing.
-- It reads `delta` (the last round's facts), `old` (the others) and `facts` (both).
--
-- prp-dom: :hasColumn(?x, ?y) -> :Dataset(?x)
-- prp-dom: :name(?x, ?y) -> :Column(?x)
-- prp-dom: :reads(?x, ?y) -> :Job(?x)
-- prp-dom: :writes(?x, ?y) -> :Job(?x)

WITH match_1 AS (
  SELECT DISTINCT s AS x, p AS k0
  FROM delta
  WHERE
    p IN (
      62511934376080921, /* :writes */
      1657756187066160832, /* :hasColumn */
      7706106827091075402, /* :name */
      8032501478930736685 /* :reads */
    )
), joined_2 AS (
  SELECT /*+ BROADCAST(match_1, parameters) */
    match_1.x, match_1.k0, parameters.instance, parameters.k1
  FROM match_1
  JOIN VALUES
    (0, 4524963186569235882, /* :Dataset */1657756187066160832 /* :hasColumn */),
    (1, 1000816224261546194, /* :Column */7706106827091075402 /* :name */),
    (2, 7787566286640262609, /* :Job */8032501478930736685 /* :reads */),
    (3, 7787566286640262609, /* :Job */62511934376080921 /* :writes */) AS parameters(instance, k1, k0)
    ON match_1.k0 = parameters.k0
)
SELECT x AS s, 232906924929984 /* rdf:type */ AS p, k1 AS o, 0 AS spelling,
  5752809305451090764 /* prp-dom */ AS rule, 1 AS mark
FROM joined_2;
