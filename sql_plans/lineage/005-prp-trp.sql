-- Thence plan for spark, family 5: transitive.
-- It reads `delta` (the last round's facts), `old` (the others) and `facts` (both).
--
-- prp-trp: :copiedFrom(?x, ?y) ^ :copiedFrom(?y, ?z) -> :copiedFrom(?x, ?z)
-- prp-trp: :upstreamOf(?x, ?y) ^ :upstreamOf(?y, ?z) -> :upstreamOf(?x, ?z)

WITH match_1 AS (
  SELECT s AS x, p AS k0, o AS y
  FROM delta
  WHERE p IN (480078500243711702, /* :upstreamOf */4236267175942983173 /* :copiedFrom */) AND (
      mark < 2
      OR mark = 3 AND s IN (
        SELECT s
        FROM delta
        WHERE mark = 3
        GROUP BY s
        HAVING
          COUNT(*) <= 4
      )
    )
), match_2 AS (
  SELECT s AS y, p AS k1, o AS z, spelling AS z_spelling
  FROM facts
  WHERE p IN (480078500243711702, /* :upstreamOf */4236267175942983173 /* :copiedFrom */)
), joined_3 AS (
  SELECT /*+ BROADCAST(match_1, parameters, match_2) */
    match_1.x, match_1.k0, match_1.y, match_2.k1, match_2.z, match_2.z_spelling,
    parameters.instance, parameters.k2
  FROM match_1
  JOIN VALUES
    (
      0, 4236267175942983173, /* :copiedFrom */
      4236267175942983173, /* :copiedFrom */
      4236267175942983173 /* :copiedFrom */
    ),
    (
      1, 480078500243711702, /* :upstreamOf */
      480078500243711702, /* :upstreamOf */
      480078500243711702 /* :upstreamOf */
    ) AS parameters(instance, k2, k0, k1) ON match_1.k0 = parameters.k0
  JOIN match_2 ON match_1.y = match_2.y AND parameters.k1 = match_2.k1
)
SELECT x AS s, k2 AS p, z AS o, z_spelling AS spelling, 5005020444614361242 /* prp-trp */ AS rule,
  2 AS mark
FROM joined_3;

WITH match_1 AS (
  SELECT s AS y, p AS k1, o AS z, spelling AS z_spelling
  FROM delta
  WHERE p IN (480078500243711702, /* :upstreamOf */4236267175942983173 /* :copiedFrom */)
), match_2 AS (
  SELECT s AS x, p AS k0, o AS y
  FROM old
  WHERE
    p IN (480078500243711702, /* :upstreamOf */4236267175942983173 /* :copiedFrom */) AND (
      mark < 2
    )
), joined_3 AS (
  SELECT /*+ BROADCAST(match_1, parameters, match_2) */
    match_2.x, match_2.k0, match_2.y, match_1.k1, match_1.z, match_1.z_spelling,
    parameters.instance, parameters.k2
  FROM match_1
  JOIN VALUES
    (
      0, 4236267175942983173, /* :copiedFrom */
      4236267175942983173, /* :copiedFrom */
      4236267175942983173 /* :copiedFrom */
    ),
    (
      1, 480078500243711702, /* :upstreamOf */
      480078500243711702, /* :upstreamOf */
      480078500243711702 /* :upstreamOf */
    ) AS parameters(instance, k2, k0, k1) ON match_1.k1 = parameters.k1
  JOIN match_2 ON parameters.k0 = match_2.k0 AND match_1.y = match_2.y
)
SELECT x AS s, k2 AS p, z AS o, z_spelling AS spelling, 5005020444614361242 /* prp-trp */ AS rule,
  2 AS mark
FROM joined_3;

WITH match_1 AS (
  SELECT s AS x, p AS k0, o AS y
  FROM delta
  WHERE p IN (480078500243711702, /* :upstreamOf */4236267175942983173 /* :copiedFrom */) AND (
      mark < 2
      OR mark = 3 AND s IN (
        SELECT s
        FROM delta
        WHERE mark = 3
        GROUP BY s
        HAVING
          COUNT(*) <= 4
      )
    )
), match_2 AS (
  SELECT s AS y, p AS k1, o AS z, spelling AS z_spelling
  FROM delta
  WHERE p IN (480078500243711702, /* :upstreamOf */4236267175942983173 /* :copiedFrom */) AND (
      mark < 2
      OR mark = 3 AND s IN (
        SELECT s
        FROM delta
        WHERE mark = 3
        GROUP BY s
        HAVING
          COUNT(*) <= 4
      )
    )
), joined_3 AS (
  SELECT /*+ BROADCAST(match_1, parameters, match_2) */
    match_1.x, match_1.k0, match_1.y, match_2.k1, match_2.z, match_2.z_spelling,
    parameters.instance, parameters.k2
  FROM match_1
  JOIN VALUES
    (
      0, 4236267175942983173, /* :copiedFrom */
      4236267175942983173, /* :copiedFrom */
      4236267175942983173 /* :copiedFrom */
    ),
    (
      1, 480078500243711702, /* :upstreamOf */
      480078500243711702, /* :upstreamOf */
      480078500243711702 /* :upstreamOf */
    ) AS parameters(instance, k2, k0, k1) ON match_1.k0 = parameters.k0
  JOIN match_2 ON match_1.y = match_2.y AND parameters.k1 = match_2.k1
)
SELECT x AS s, k2 AS p, z AS o, z_spelling AS spelling, 5005020444614361242 /* prp-trp */ AS rule,
  3 AS mark
FROM joined_3;

WITH match_1 AS (
  SELECT s AS y, p AS k1, o AS z, spelling AS z_spelling
  FROM delta
  WHERE
    p IN (480078500243711702, /* :upstreamOf */4236267175942983173 /* :copiedFrom */) AND (
      mark < 2
    )
), match_2 AS (
  SELECT s AS x, p AS k0, o AS y
  FROM old
  WHERE p IN (480078500243711702, /* :upstreamOf */4236267175942983173 /* :copiedFrom */)
), joined_3 AS (
  SELECT /*+ BROADCAST(match_1, parameters, match_2) */
    match_2.x, match_2.k0, match_2.y, match_1.k1, match_1.z, match_1.z_spelling,
    parameters.instance, parameters.k2
  FROM match_1
  JOIN VALUES
    (
      0, 4236267175942983173, /* :copiedFrom */
      4236267175942983173, /* :copiedFrom */
      4236267175942983173 /* :copiedFrom */
    ),
    (
      1, 480078500243711702, /* :upstreamOf */
      480078500243711702, /* :upstreamOf */
      480078500243711702 /* :upstreamOf */
    ) AS parameters(instance, k2, k0, k1) ON match_1.k1 = parameters.k1
  JOIN match_2 ON parameters.k0 = match_2.k0 AND match_1.y = match_2.y
)
SELECT x AS s, k2 AS p, z AS o, z_spelling AS spelling, 5005020444614361242 /* prp-trp */ AS rule,
  3 AS mark
FROM joined_3;
