-- Thence plan for spark, family 11: typing.
-- It reads `delta` (the last round's facts), `old` (the others) and `facts` (both).
--
-- prp-rng: :ageInHours(?x, ?y) -> xsd:integer(?y)
-- prp-rng: :copiedFrom(?x, ?y) -> :Column(?y)
-- prp-rng: :hasColumn(?x, ?y) -> :Column(?y)
-- prp-rng: :maxAgeInHours(?x, ?y) -> xsd:integer(?y)
-- prp-rng: :name(?x, ?y) -> xsd:string(?y)
-- prp-rng: :ownedBy(?x, ?y) -> :Team(?y)
-- prp-rng: :reads(?x, ?y) -> :Dataset(?y)
-- prp-rng: :writes(?x, ?y) -> :Dataset(?y)

WITH match_1 AS (
  SELECT DISTINCT p AS k0, o AS y
  FROM delta
  WHERE
    p IN (
      62511934376080921, /* :writes */
      1289431967443506366, /* :ownedBy */
      1657756187066160832, /* :hasColumn */
      3290878451728067861, /* :maxAgeInHours */
      4236267175942983173, /* :copiedFrom */
      7706106827091075402, /* :name */
      7814759385249370112, /* :ageInHours */
      8032501478930736685 /* :reads */
    )
), joined_2 AS (
  SELECT /*+ BROADCAST(match_1, parameters) */
    match_1.k0, match_1.y, parameters.instance, parameters.k1
  FROM match_1
  JOIN VALUES
    (0, 163898377278471, /* xsd:integer */7814759385249370112 /* :ageInHours */),
    (1, 1000816224261546194, /* :Column */4236267175942983173 /* :copiedFrom */),
    (2, 1000816224261546194, /* :Column */1657756187066160832 /* :hasColumn */),
    (3, 163898377278471, /* xsd:integer */3290878451728067861 /* :maxAgeInHours */),
    (4, 190660957678721, /* xsd:string */7706106827091075402 /* :name */),
    (5, 2855595439426984572, /* :Team */1289431967443506366 /* :ownedBy */),
    (6, 4524963186569235882, /* :Dataset */8032501478930736685 /* :reads */),
    (7, 4524963186569235882, /* :Dataset */62511934376080921 /* :writes */) AS parameters(instance, k1, k0)
    ON match_1.k0 = parameters.k0
)
SELECT y AS s, 232906924929984 /* rdf:type */ AS p, k1 AS o, 0 AS spelling,
  3877384051619667431 /* prp-rng */ AS rule, 1 AS mark
FROM joined_2;
