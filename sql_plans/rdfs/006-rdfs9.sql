-- Thence plan for duckdb, family 6: hierarchy.
-- It reads `delta` (the last round's facts), `old` (the others) and `facts` (both).
--
-- rdfs9: :Sub(?x) -> :Super(?x)
-- rdfs9: owl:rational(?x) -> rdfs:Literal(?x)
-- rdfs9: owl:real(?x) -> rdfs:Literal(?x)
-- rdfs9: rdf:Alt(?x) -> rdfs:Container(?x)
-- rdfs9: rdf:Bag(?x) -> rdfs:Container(?x)
-- rdfs9: rdf:PlainLiteral(?x) -> rdfs:Literal(?x)
-- rdfs9: rdf:Seq(?x) -> rdfs:Container(?x)
-- rdfs9: rdf:XMLLiteral(?x) -> rdfs:Literal(?x)
-- rdfs9: rdf:langString(?x) -> rdfs:Literal(?x)
-- rdfs9: rdfs:ContainerMembershipProperty(?x) -> rdf:Property(?x)
-- rdfs9: rdfs:Datatype(?x) -> rdfs:Class(?x)
-- rdfs9: xsd:NCName(?x) -> rdfs:Literal(?x)
-- rdfs9: xsd:NMTOKEN(?x) -> rdfs:Literal(?x)
-- rdfs9: xsd:Name(?x) -> rdfs:Literal(?x)
-- rdfs9: xsd:anyURI(?x) -> rdfs:Literal(?x)
-- rdfs9: xsd:base64Binary(?x) -> rdfs:Literal(?x)
-- rdfs9: xsd:boolean(?x) -> rdfs:Literal(?x)
-- rdfs9: xsd:byte(?x) -> rdfs:Literal(?x)
-- rdfs9: xsd:date(?x) -> rdfs:Literal(?x)
-- rdfs9: xsd:dateTime(?x) -> rdfs:Literal(?x)
-- rdfs9: xsd:dateTimeStamp(?x) -> rdfs:Literal(?x)
-- rdfs9: xsd:dayTimeDuration(?x) -> rdfs:Literal(?x)
-- rdfs9: xsd:decimal(?x) -> rdfs:Literal(?x)
-- rdfs9: xsd:double(?x) -> rdfs:Literal(?x)
-- rdfs9: xsd:duration(?x) -> rdfs:Literal(?x)
-- rdfs9: xsd:float(?x) -> rdfs:Literal(?x)
-- rdfs9: xsd:gDay(?x) -> rdfs:Literal(?x)
-- rdfs9: xsd:gMonth(?x) -> rdfs:Literal(?x)
-- rdfs9: xsd:gMonthDay(?x) -> rdfs:Literal(?x)
-- rdfs9: xsd:gYear(?x) -> rdfs:Literal(?x)
-- rdfs9: xsd:gYearMonth(?x) -> rdfs:Literal(?x)
-- rdfs9: xsd:hexBinary(?x) -> rdfs:Literal(?x)
-- rdfs9: xsd:int(?x) -> rdfs:Literal(?x)
-- rdfs9: xsd:integer(?x) -> rdfs:Literal(?x)
-- rdfs9: xsd:language(?x) -> rdfs:Literal(?x)
-- rdfs9: xsd:long(?x) -> rdfs:Literal(?x)
-- rdfs9: xsd:negativeInteger(?x) -> rdfs:Literal(?x)
-- rdfs9: xsd:nonNegativeInteger(?x) -> rdfs:Literal(?x)
-- rdfs9: xsd:nonPositiveInteger(?x) -> rdfs:Literal(?x)
-- rdfs9: xsd:normalizedString(?x) -> rdfs:Literal(?x)
-- rdfs9: xsd:positiveInteger(?x) -> rdfs:Literal(?x)
-- rdfs9: xsd:short(?x) -> rdfs:Literal(?x)
-- rdfs9: xsd:string(?x) -> rdfs:Literal(?x)
-- rdfs9: xsd:time(?x) -> rdfs:Literal(?x)
-- rdfs9: xsd:token(?x) -> rdfs:Literal(?x)
-- rdfs9: xsd:unsignedByte(?x) -> rdfs:Literal(?x)
-- rdfs9: xsd:unsignedInt(?x) -> rdfs:Literal(?x)
-- rdfs9: xsd:unsignedLong(?x) -> rdfs:Literal(?x)
-- rdfs9: xsd:unsignedShort(?x) -> rdfs:Literal(?x)
-- rdfs9: xsd:yearMonthDuration(?x) -> rdfs:Literal(?x)

WITH match_1 AS (
  SELECT s AS x, o AS k0
  FROM delta
  WHERE p = 232906924929984 /* rdf:type */ AND o IN (
      3552594829910, /* xsd:gDay */
      5307385683356, /* xsd:NMTOKEN */
      11115714377480, /* xsd:Name */
      11777367815073, /* xsd:time */
      22416641169367, /* rdf:Seq */
      42499830433970, /* xsd:long */
      47171889852928, /* xsd:negativeInteger */
      55727842211679, /* xsd:unsignedLong */
      55834619803999, /* xsd:dateTimeStamp */
      57142859772563, /* xsd:hexBinary */
      66673324708551, /* owl:real */
      67306706989713, /* xsd:duration */
      68074857650490, /* rdf:Alt */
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
      152439603964444, /* rdf:Bag */
      155228563642614, /* xsd:positiveInteger */
      163898377278471, /* xsd:integer */
      167782493770511, /* xsd:unsignedByte */
      169389324374938, /* xsd:float */
      176171097663205, /* xsd:gYear */
      181503784251784, /* xsd:gYearMonth */
      189741174002002, /* xsd:byte */
      190660957678721, /* xsd:string */
      194981283521735, /* rdfs:Datatype */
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
      255444675933436, /* rdfs:ContainerMembershipProperty */
      263549979587045, /* xsd:anyURI */
      269587627836137, /* xsd:nonPositiveInteger */
      6973768251326383677 /* :Sub */
    ) AND mark <> 1
), joined_2 AS (
  SELECT match_1.x, match_1.k0, parameters.instance, parameters.k1
  FROM match_1
  JOIN (VALUES
    (0, 244863619291629, /* rdfs:Container */68074857650490 /* rdf:Alt */),
    (1, 244863619291629, /* rdfs:Container */152439603964444 /* rdf:Bag */),
    (2, 118077988528894, /* rdfs:Literal */86983929778162 /* rdf:PlainLiteral */),
    (3, 244863619291629, /* rdfs:Container */22416641169367 /* rdf:Seq */),
    (4, 118077988528894, /* rdfs:Literal */143168586020195 /* rdf:XMLLiteral */),
    (5, 118077988528894, /* rdfs:Literal */250925348870267 /* rdf:langString */),
    (6, 67240870212875, /* rdf:Property */255444675933436 /* rdfs:ContainerMembershipProperty */),
    (7, 141848856243624, /* rdfs:Class */194981283521735 /* rdfs:Datatype */),
    (8, 118077988528894, /* rdfs:Literal */207856093914733 /* xsd:NCName */),
    (9, 118077988528894, /* rdfs:Literal */5307385683356 /* xsd:NMTOKEN */),
    (10, 118077988528894, /* rdfs:Literal */11115714377480 /* xsd:Name */),
    (11, 118077988528894, /* rdfs:Literal */263549979587045 /* xsd:anyURI */),
    (12, 118077988528894, /* rdfs:Literal */209978471367898 /* xsd:base64Binary */),
    (13, 118077988528894, /* rdfs:Literal */232450617352976 /* xsd:boolean */),
    (14, 118077988528894, /* rdfs:Literal */189741174002002 /* xsd:byte */),
    (15, 118077988528894, /* rdfs:Literal */207918798312844 /* xsd:date */),
    (16, 118077988528894, /* rdfs:Literal */125761987046775 /* xsd:dateTime */),
    (17, 118077988528894, /* rdfs:Literal */55834619803999 /* xsd:dateTimeStamp */),
    (18, 118077988528894, /* rdfs:Literal */203997137916722 /* xsd:dayTimeDuration */),
    (19, 118077988528894, /* rdfs:Literal */110818781671878 /* xsd:decimal */),
    (20, 118077988528894, /* rdfs:Literal */72547610218952 /* xsd:double */),
    (21, 118077988528894, /* rdfs:Literal */67306706989713 /* xsd:duration */),
    (22, 118077988528894, /* rdfs:Literal */169389324374938 /* xsd:float */),
    (23, 118077988528894, /* rdfs:Literal */3552594829910 /* xsd:gDay */),
    (24, 118077988528894, /* rdfs:Literal */117054147611544 /* xsd:gMonth */),
    (25, 118077988528894, /* rdfs:Literal */199464907331746 /* xsd:gMonthDay */),
    (26, 118077988528894, /* rdfs:Literal */176171097663205 /* xsd:gYear */),
    (27, 118077988528894, /* rdfs:Literal */181503784251784 /* xsd:gYearMonth */),
    (28, 118077988528894, /* rdfs:Literal */57142859772563 /* xsd:hexBinary */),
    (29, 118077988528894, /* rdfs:Literal */126122634930604 /* xsd:int */),
    (30, 118077988528894, /* rdfs:Literal */163898377278471 /* xsd:integer */),
    (31, 118077988528894, /* rdfs:Literal */215739831342816 /* xsd:language */),
    (32, 118077988528894, /* rdfs:Literal */42499830433970 /* xsd:long */),
    (33, 118077988528894, /* rdfs:Literal */47171889852928 /* xsd:negativeInteger */),
    (34, 118077988528894, /* rdfs:Literal */234609718404612 /* xsd:nonNegativeInteger */),
    (35, 118077988528894, /* rdfs:Literal */269587627836137 /* xsd:nonPositiveInteger */),
    (36, 118077988528894, /* rdfs:Literal */77168578435958 /* xsd:normalizedString */),
    (37, 118077988528894, /* rdfs:Literal */155228563642614 /* xsd:positiveInteger */),
    (38, 118077988528894, /* rdfs:Literal */135895671970267 /* xsd:short */),
    (39, 118077988528894, /* rdfs:Literal */190660957678721 /* xsd:string */),
    (40, 118077988528894, /* rdfs:Literal */11777367815073 /* xsd:time */),
    (41, 118077988528894, /* rdfs:Literal */217933852538608 /* xsd:token */),
    (42, 118077988528894, /* rdfs:Literal */167782493770511 /* xsd:unsignedByte */),
    (43, 118077988528894, /* rdfs:Literal */127656522793390 /* xsd:unsignedInt */),
    (44, 118077988528894, /* rdfs:Literal */55727842211679 /* xsd:unsignedLong */),
    (45, 118077988528894, /* rdfs:Literal */129319326786515 /* xsd:unsignedShort */),
    (46, 118077988528894, /* rdfs:Literal */107395481980180 /* xsd:yearMonthDuration */),
    (47, 118077988528894, /* rdfs:Literal */112585399234035 /* owl:rational */),
    (48, 118077988528894, /* rdfs:Literal */66673324708551 /* owl:real */),
    (49, 8035615095261776830, /* :Super */6973768251326383677 /* :Sub */)) AS parameters(instance, k1, k0)
    ON match_1.k0 = parameters.k0
)
SELECT x AS s, 232906924929984 /* rdf:type */ AS p, k1 AS o, 0 AS spelling,
  6926508710295197101 /* rdfs9 */ AS rule, 1 AS mark
FROM joined_2;
