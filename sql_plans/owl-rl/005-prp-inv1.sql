-- Thence plan for duckdb, family 5: join.
-- It reads `delta` (the last round's facts), `old` (the others) and `facts` (both).
--
-- prp-inv1: :forward(?x, ?y) -> :backward(?y, ?x)
-- prp-inv2: :backward(?x, ?y) -> :forward(?y, ?x)
-- prp-symp: :symmetric(?x, ?y) -> :symmetric(?y, ?x)

WITH match_1 AS (
  SELECT s AS x, p AS k0, o AS y
  FROM delta
  WHERE
    p IN (
      2088733974623914972, /* :forward */
      4083078664701375370, /* :backward */
      5517511465625888606 /* :symmetric */
    )
), joined_2 AS (
  SELECT match_1.x, match_1.k0, match_1.y, parameters.rule, parameters.instance, parameters.k1
  FROM match_1
  JOIN (VALUES
    (
      2722545890188773318, /* prp-inv1 */
      0, 4083078664701375370, /* :backward */
      2088733974623914972 /* :forward */
    ),
    (
      3742727794026602078, /* prp-symp */
      1, 5517511465625888606, /* :symmetric */
      5517511465625888606 /* :symmetric */
    ),
    (
      6983805584764582439, /* prp-inv2 */
      2, 2088733974623914972, /* :forward */
      4083078664701375370 /* :backward */
    )) AS parameters(rule, instance, k1, k0) ON match_1.k0 = parameters.k0
)
SELECT y AS s, k1 AS p, x AS o, 0 AS spelling, rule, 0 AS mark
FROM joined_2;
