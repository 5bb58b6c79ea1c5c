-- Thence plan for duckdb, family 26: join.
-- A constraint: each row that it finds in `facts` is a clash.
--
-- dt-not-type: owl:rational(?x) ^ <urn:thence:literal>(?x) ^ <urn:thence:outsideRange>(?x, owl:rational) -> false
-- dt-not-type: owl:real(?x) ^ <urn:thence:literal>(?x) ^ <urn:thence:outsideRange>(?x, owl:real) -> false
-- dt-not-type: rdf:PlainLiteral(?x) ^ <urn:thence:literal>(?x) ^ <urn:thence:outsideRange>(?x, rdf:PlainLiteral) -> false
-- dt-not-type: rdf:XMLLiteral(?x) ^ <urn:thence:literal>(?x) ^ <urn:thence:outsideRange>(?x, rdf:XMLLiteral) -> false
-- dt-not-type: rdf:langString(?x) ^ <urn:thence:literal>(?x) ^ <urn:thence:outsideRange>(?x, rdf:langString) -> false
-- dt-not-type: xsd:NCName(?x) ^ <urn:thence:literal>(?x) ^ <urn:thence:outsideRange>(?x, xsd:NCName) -> false
-- dt-not-type: xsd:NMTOKEN(?x) ^ <urn:thence:literal>(?x) ^ <urn:thence:outsideRange>(?x, xsd:NMTOKEN) -> false
-- dt-not-type: xsd:Name(?x) ^ <urn:thence:literal>(?x) ^ <urn:thence:outsideRange>(?x, xsd:Name) -> false
-- dt-not-type: xsd:anyURI(?x) ^ <urn:thence:literal>(?x) ^ <urn:thence:outsideRange>(?x, xsd:anyURI) -> false
-- dt-not-type: xsd:base64Binary(?x) ^ <urn:thence:literal>(?x) ^ <urn:thence:outsideRange>(?x, xsd:base64Binary) -> false
-- dt-not-type: xsd:boolean(?x) ^ <urn:thence:literal>(?x) ^ <urn:thence:outsideRange>(?x, xsd:boolean) -> false
-- dt-not-type: xsd:byte(?x) ^ <urn:thence:literal>(?x) ^ <urn:thence:outsideRange>(?x, xsd:byte) -> false
-- dt-not-type: xsd:date(?x) ^ <urn:thence:literal>(?x) ^ <urn:thence:outsideRange>(?x, xsd:date) -> false
-- dt-not-type: xsd:dateTime(?x) ^ <urn:thence:literal>(?x) ^ <urn:thence:outsideRange>(?x, xsd:dateTime) -> false
-- dt-not-type: xsd:dateTimeStamp(?x) ^ <urn:thence:literal>(?x) ^ <urn:thence:outsideRange>(?x, xsd:dateTimeStamp) -> false
-- dt-not-type: xsd:dayTimeDuration(?x) ^ <urn:thence:literal>(?x) ^ <urn:thence:outsideRange>(?x, xsd:dayTimeDuration) -> false
-- dt-not-type: xsd:decimal(?x) ^ <urn:thence:literal>(?x) ^ <urn:thence:outsideRange>(?x, xsd:decimal) -> false
-- dt-not-type: xsd:double(?x) ^ <urn:thence:literal>(?x) ^ <urn:thence:outsideRange>(?x, xsd:double) -> false
-- dt-not-type: xsd:duration(?x) ^ <urn:thence:literal>(?x) ^ <urn:thence:outsideRange>(?x, xsd:duration) -> false
-- dt-not-type: xsd:float(?x) ^ <urn:thence:literal>(?x) ^ <urn:thence:outsideRange>(?x, xsd:float) -> false
-- dt-not-type: xsd:gDay(?x) ^ <urn:thence:literal>(?x) ^ <urn:thence:outsideRange>(?x, xsd:gDay) -> false
-- dt-not-type: xsd:gMonth(?x) ^ <urn:thence:literal>(?x) ^ <urn:thence:outsideRange>(?x, xsd:gMonth) -> false
-- dt-not-type: xsd:gMonthDay(?x) ^ <urn:thence:literal>(?x) ^ <urn:thence:outsideRange>(?x, xsd:gMonthDay) -> false
-- dt-not-type: xsd:gYear(?x) ^ <urn:thence:literal>(?x) ^ <urn:thence:outsideRange>(?x, xsd:gYear) -> false
-- dt-not-type: xsd:gYearMonth(?x) ^ <urn:thence:literal>(?x) ^ <urn:thence:outsideRange>(?x, xsd:gYearMonth) -> false
-- dt-not-type: xsd:hexBinary(?x) ^ <urn:thence:literal>(?x) ^ <urn:thence:outsideRange>(?x, xsd:hexBinary) -> false
-- dt-not-type: xsd:int(?x) ^ <urn:thence:literal>(?x) ^ <urn:thence:outsideRange>(?x, xsd:int) -> false
-- dt-not-type: xsd:integer(?x) ^ <urn:thence:literal>(?x) ^ <urn:thence:outsideRange>(?x, xsd:integer) -> false
-- dt-not-type: xsd:language(?x) ^ <urn:thence:literal>(?x) ^ <urn:thence:outsideRange>(?x, xsd:language) -> false
-- dt-not-type: xsd:long(?x) ^ <urn:thence:literal>(?x) ^ <urn:thence:outsideRange>(?x, xsd:long) -> false
-- dt-not-type: xsd:negativeInteger(?x) ^ <urn:thence:literal>(?x) ^ <urn:thence:outsideRange>(?x, xsd:negativeInteger) -> false
-- dt-not-type: xsd:nonNegativeInteger(?x) ^ <urn:thence:literal>(?x) ^ <urn:thence:outsideRange>(?x, xsd:nonNegativeInteger) -> false
-- dt-not-type: xsd:nonPositiveInteger(?x) ^ <urn:thence:literal>(?x) ^ <urn:thence:outsideRange>(?x, xsd:nonPositiveInteger) -> false
-- dt-not-type: xsd:normalizedString(?x) ^ <urn:thence:literal>(?x) ^ <urn:thence:outsideRange>(?x, xsd:normalizedString) -> false
-- dt-not-type: xsd:positiveInteger(?x) ^ <urn:thence:literal>(?x) ^ <urn:thence:outsideRange>(?x, xsd:positiveInteger) -> false
-- dt-not-type: xsd:short(?x) ^ <urn:thence:literal>(?x) ^ <urn:thence:outsideRange>(?x, xsd:short) -> false
-- dt-not-type: xsd:string(?x) ^ <urn:thence:literal>(?x) ^ <urn:thence:outsideRange>(?x, xsd:string) -> false
-- dt-not-type: xsd:time(?x) ^ <urn:thence:literal>(?x) ^ <urn:thence:outsideRange>(?x, xsd:time) -> false
-- dt-not-type: xsd:token(?x) ^ <urn:thence:literal>(?x) ^ <urn:thence:outsideRange>(?x, xsd:token) -> false
-- dt-not-type: xsd:unsignedByte(?x) ^ <urn:thence:literal>(?x) ^ <urn:thence:outsideRange>(?x, xsd:unsignedByte) -> false
-- dt-not-type: xsd:unsignedInt(?x) ^ <urn:thence:literal>(?x) ^ <urn:thence:outsideRange>(?x, xsd:unsignedInt) -> false
-- dt-not-type: xsd:unsignedLong(?x) ^ <urn:thence:literal>(?x) ^ <urn:thence:outsideRange>(?x, xsd:unsignedLong) -> false
-- dt-not-type: xsd:unsignedShort(?x) ^ <urn:thence:literal>(?x) ^ <urn:thence:outsideRange>(?x, xsd:unsignedShort) -> false
-- dt-not-type: xsd:yearMonthDuration(?x) ^ <urn:thence:literal>(?x) ^ <urn:thence:outsideRange>(?x, xsd:yearMonthDuration) -> false

WITH match_1 AS (
  SELECT s AS x, o AS k0
  FROM facts
  WHERE p = 232906924929984 /* rdf:type */ AND o IN (
      3552594829910, /* xsd:gDay */
      5307385683356, /* xsd:NMTOKEN */
      11115714377480, /* xsd:Name */
      11777367815073, /* xsd:time */
      42499830433970, /* xsd:long */
      47171889852928, /* xsd:negativeInteger */
      55727842211679, /* xsd:unsignedLong */
      55834619803999, /* xsd:dateTimeStamp */
      57142859772563, /* xsd:hexBinary */
      66673324708551, /* owl:real */
      67306706989713, /* xsd:duration */
      72547610218952, /* xsd:double */
      77168578435958, /* xsd:normalizedString */
      86983929778162, /* rdf:PlainLiteral */
      107395481980180, /* xsd:yearMonthDuration */
      110818781671878, /* xsd:decimal */
      112585399234035, /* owl:rational */
      117054147611544, /* xsd:gMonth */
      125761987046775, /* xsd:dateTime */
      126122634930604, /* xsd:int */
      127656522793390, /* xsd:unsignedInt */
      129319326786515, /* xsd:unsignedShort */
      135895671970267, /* xsd:short */
      143168586020195, /* rdf:XMLLiteral */
      155228563642614, /* xsd:positiveInteger */
      163898377278471, /* xsd:integer */
      167782493770511, /* xsd:unsignedByte */
      169389324374938, /* xsd:float */
      176171097663205, /* xsd:gYear */
      181503784251784, /* xsd:gYearMonth */
      189741174002002, /* xsd:byte */
      190660957678721, /* xsd:string */
      199464907331746, /* xsd:gMonthDay */
      203997137916722, /* xsd:dayTimeDuration */
      207856093914733, /* xsd:NCName */
      207918798312844, /* xsd:date */
      209978471367898, /* xsd:base64Binary */
      215739831342816, /* xsd:language */
      217933852538608, /* xsd:token */
      232450617352976, /* xsd:boolean */
      234609718404612, /* xsd:nonNegativeInteger */
      250925348870267, /* rdf:langString */
      263549979587045, /* xsd:anyURI */
      269587627836137 /* xsd:nonPositiveInteger */
    )
), joined_2 AS (
  SELECT match_1.x, match_1.k0, parameters.instance, parameters.k1_text
  FROM match_1
  JOIN (VALUES
    (0, 86983929778162, /* rdf:PlainLiteral */'<http://www.w3.org/1999/02/22-rdf-syntax-ns#PlainLiteral>'),
    (1, 143168586020195, /* rdf:XMLLiteral */'<http://www.w3.org/1999/02/22-rdf-syntax-ns#XMLLiteral>'),
    (2, 250925348870267, /* rdf:langString */'<http://www.w3.org/1999/02/22-rdf-syntax-ns#langString>'),
    (3, 207856093914733, /* xsd:NCName */'<http://www.w3.org/2001/XMLSchema#NCName>'),
    (4, 5307385683356, /* xsd:NMTOKEN */'<http://www.w3.org/2001/XMLSchema#NMTOKEN>'),
    (5, 11115714377480, /* xsd:Name */'<http://www.w3.org/2001/XMLSchema#Name>'),
    (6, 263549979587045, /* xsd:anyURI */'<http://www.w3.org/2001/XMLSchema#anyURI>'),
    (7, 209978471367898, /* xsd:base64Binary */'<http://www.w3.org/2001/XMLSchema#base64Binary>'),
    (8, 232450617352976, /* xsd:boolean */'<http://www.w3.org/2001/XMLSchema#boolean>'),
    (9, 189741174002002, /* xsd:byte */'<http://www.w3.org/2001/XMLSchema#byte>'),
    (10, 207918798312844, /* xsd:date */'<http://www.w3.org/2001/XMLSchema#date>'),
    (11, 125761987046775, /* xsd:dateTime */'<http://www.w3.org/2001/XMLSchema#dateTime>'),
    (12, 55834619803999, /* xsd:dateTimeStamp */'<http://www.w3.org/2001/XMLSchema#dateTimeStamp>'),
    (13, 203997137916722, /* xsd:dayTimeDuration */'<http://www.w3.org/2001/XMLSchema#dayTimeDuration>'),
    (14, 110818781671878, /* xsd:decimal */'<http://www.w3.org/2001/XMLSchema#decimal>'),
    (15, 72547610218952, /* xsd:double */'<http://www.w3.org/2001/XMLSchema#double>'),
    (16, 67306706989713, /* xsd:duration */'<http://www.w3.org/2001/XMLSchema#duration>'),
    (17, 169389324374938, /* xsd:float */'<http://www.w3.org/2001/XMLSchema#float>'),
    (18, 3552594829910, /* xsd:gDay */'<http://www.w3.org/2001/XMLSchema#gDay>'),
    (19, 117054147611544, /* xsd:gMonth */'<http://www.w3.org/2001/XMLSchema#gMonth>'),
    (20, 199464907331746, /* xsd:gMonthDay */'<http://www.w3.org/2001/XMLSchema#gMonthDay>'),
    (21, 176171097663205, /* xsd:gYear */'<http://www.w3.org/2001/XMLSchema#gYear>'),
    (22, 181503784251784, /* xsd:gYearMonth */'<http://www.w3.org/2001/XMLSchema#gYearMonth>'),
    (23, 57142859772563, /* xsd:hexBinary */'<http://www.w3.org/2001/XMLSchema#hexBinary>'),
    (24, 126122634930604, /* xsd:int */'<http://www.w3.org/2001/XMLSchema#int>'),
    (25, 163898377278471, /* xsd:integer */'<http://www.w3.org/2001/XMLSchema#integer>'),
    (26, 215739831342816, /* xsd:language */'<http://www.w3.org/2001/XMLSchema#language>'),
    (27, 42499830433970, /* xsd:long */'<http://www.w3.org/2001/XMLSchema#long>'),
    (28, 47171889852928, /* xsd:negativeInteger */'<http://www.w3.org/2001/XMLSchema#negativeInteger>'),
    (
      29, 234609718404612, /* xsd:nonNegativeInteger */
      '<http://www.w3.org/2001/XMLSchema#nonNegativeInteger>'
    ),
    (
      30, 269587627836137, /* xsd:nonPositiveInteger */
      '<http://www.w3.org/2001/XMLSchema#nonPositiveInteger>'
    ),
    (31, 77168578435958, /* xsd:normalizedString */'<http://www.w3.org/2001/XMLSchema#normalizedString>'),
    (32, 155228563642614, /* xsd:positiveInteger */'<http://www.w3.org/2001/XMLSchema#positiveInteger>'),
    (33, 135895671970267, /* xsd:short */'<http://www.w3.org/2001/XMLSchema#short>'),
    (34, 190660957678721, /* xsd:string */'<http://www.w3.org/2001/XMLSchema#string>'),
    (35, 11777367815073, /* xsd:time */'<http://www.w3.org/2001/XMLSchema#time>'),
    (36, 217933852538608, /* xsd:token */'<http://www.w3.org/2001/XMLSchema#token>'),
    (37, 167782493770511, /* xsd:unsignedByte */'<http://www.w3.org/2001/XMLSchema#unsignedByte>'),
    (38, 127656522793390, /* xsd:unsignedInt */'<http://www.w3.org/2001/XMLSchema#unsignedInt>'),
    (39, 55727842211679, /* xsd:unsignedLong */'<http://www.w3.org/2001/XMLSchema#unsignedLong>'),
    (40, 129319326786515, /* xsd:unsignedShort */'<http://www.w3.org/2001/XMLSchema#unsignedShort>'),
    (
      41, 107395481980180, /* xsd:yearMonthDuration */
      '<http://www.w3.org/2001/XMLSchema#yearMonthDuration>'
    ), (42, 112585399234035, /* owl:rational */'<http://www.w3.org/2002/07/owl#rational>'),
    (43, 66673324708551, /* owl:real */'<http://www.w3.org/2002/07/owl#real>')) AS parameters(instance, k0, k1_text)
    ON match_1.k0 = parameters.k0
), filtered_3 AS (
  SELECT x, k0, instance, k1_text
  FROM joined_2
  WHERE x < 0
), looked_up_4 AS (
  SELECT x, k0, instance, k1_text, x_text
  FROM filtered_3 AS l
  JOIN (
    SELECT id AS entry_key, term AS x_text
    FROM terms
  ) AS entries ON entry_key = x
), ready_5 AS (
  SELECT x, k0, instance, k1_text, x_text, FALSE AS failed
  FROM looked_up_4
), called_6 AS (
  SELECT x, k0, instance, k1_text, x_text, call_solution IS NULL AS failed
  FROM (
    SELECT x, k0, instance, k1_text, x_text,
      UNNEST(
        CASE
          WHEN failed THEN [CAST(NULL AS TEXT)]
          WHEN call_answer IS NULL
          THEN THENCE_SOLVE(CONCAT_WS(CHR(10), '<urn:thence:outsideRange>', x_text, k1_text))
          WHEN call_answer THEN ['']
          ELSE []
        END
      ) AS call_solution
    FROM (
      SELECT *,
        CASE
          WHEN NOT STARTS_WITH(x_text, '"') THEN FALSE
          WHEN CASE
            WHEN k1_text = '<http://www.w3.org/2000/01/rdf-schema#Literal>' THEN TRUE
            WHEN ENDS_WITH(x_text, '>') THEN ENDS_WITH(x_text, k1_text)
            OR k1_text = '<http://www.w3.org/2001/XMLSchema#decimal>'
            AND ENDS_WITH(x_text, '<http://www.w3.org/2001/XMLSchema#integer>')
            WHEN ENDS_WITH(x_text, '"') THEN k1_text IN (
              '<http://www.w3.org/2001/XMLSchema#string>',
              '<http://www.w3.org/1999/02/22-rdf-syntax-ns#PlainLiteral>'
            )
            ELSE k1_text IN (
              '<http://www.w3.org/1999/02/22-rdf-syntax-ns#langString>',
              '<http://www.w3.org/1999/02/22-rdf-syntax-ns#PlainLiteral>'
            )
          END THEN FALSE
          WHEN IS_PLAIN_INTEGER(x_text) AND k1_text IN (
            '<http://www.w3.org/2000/01/rdf-schema#Literal>',
            '<http://www.w3.org/2001/XMLSchema#decimal>', '<http://www.w3.org/2001/XMLSchema#int>',
            '<http://www.w3.org/2001/XMLSchema#integer>', '<http://www.w3.org/2001/XMLSchema#long>',
            '<http://www.w3.org/2001/XMLSchema#nonNegativeInteger>',
            '<http://www.w3.org/2001/XMLSchema#positiveInteger>',
            '<http://www.w3.org/2001/XMLSchema#unsignedInt>',
            '<http://www.w3.org/2001/XMLSchema#unsignedLong>',
            '<http://www.w3.org/2002/07/owl#rational>', '<http://www.w3.org/2002/07/owl#real>'
          ) THEN FALSE
        END AS call_answer
      FROM (
        SELECT x, k0, instance, k1_text, x_text, failed
        FROM ready_5
      ) AS matches
    ) AS matches
  ) AS matches
), succeeded_7 AS (
  SELECT x, k0, instance, k1_text, x_text
  FROM called_6
  WHERE NOT failed
)
(
  SELECT CAST(instance AS BIGINT) AS instance,
    CAST(5859238289463312582 /* dt-not-type */ AS BIGINT) AS rule, CAST([x] AS BIGINT[]) AS terms,
    CAST(NULL AS TEXT[]) AS texts
  FROM succeeded_7
)
UNION ALL
(
  SELECT CAST(instance AS BIGINT) AS instance,
    CAST(5859238289463312582 /* dt-not-type */ AS BIGINT) AS rule, CAST(NULL AS BIGINT[]) AS terms,
    CAST([CONCAT_WS(CHR(10), '<urn:thence:outsideRange>', COALESCE(x_text, ''), COALESCE(k1_text, ''))] AS TEXT[]) AS texts
  FROM called_6
  WHERE failed
);
