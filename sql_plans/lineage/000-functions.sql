-- Thence plan for spark: names for the expressions that recur in the other files.
-- A run writes them out in full.

CREATE OR REPLACE TEMPORARY FUNCTION is_own_value(term STRING) RETURN term RLIKE '^"(?:(?:0|-?[1-9][0-9]*)"\\^\\^<http://www[.]w3[.]org/2001/XMLSchema#(?:integer)|-?(?:0|[1-9][0-9]*)[.][0-9]*[1-9]"\\^\\^<http://www[.]w3[.]org/2001/XMLSchema#(?:decimal)|(?:true|false)"\\^\\^<http://www[.]w3[.]org/2001/XMLSchema#(?:boolean)|[0-9]{4}-(?:(?:0[1-9]|1[0-2])-(?:0[1-9]|1[0-9]|2[0-8])|(?:0[13-9]|1[0-2])-(?:29|30)|(?:0[13578]|1[02])-31)(?:Z|[+-](?:0[1-9]|1[0-3]):[0-5][0-9])?"\\^\\^<http://www[.]w3[.]org/2001/XMLSchema#(?:date)|[0-9]{4}-(?:(?:0[1-9]|1[0-2])-(?:0[1-9]|1[0-9]|2[0-8])|(?:0[13-9]|1[0-2])-(?:29|30)|(?:0[13578]|1[02])-31)T(?:[01][0-9]|2[0-3]):[0-5][0-9]:[0-5][0-9](?:[.][0-9]*[1-9])?(?:Z|[+-](?:0[1-9]|1[0-3]):[0-5][0-9])?"\\^\\^<http://www[.]w3[.]org/2001/XMLSchema#(?:dateTime)|[0-9]{4}"\\^\\^<http://www[.]w3[.]org/2001/XMLSchema#(?:gYear)|[!#-\\[\\]-~]*"\\^\\^<http://www[.]w3[.]org/2001/XMLSchema#(?:anyURI))>$';

CREATE OR REPLACE TEMPORARY FUNCTION is_plain_date(term STRING) RETURN term RLIKE '^"(?:[12][0-9]{3}-(?:(?:0[1-9]|1[0-2])-(?:0[1-9]|1[0-9]|2[0-8])|(?:0[13-9]|1[0-2])-(?:29|30)|(?:0[13578]|1[02])-31)Z?"\\^\\^<http://www[.]w3[.]org/2001/XMLSchema#(?:date))>$';

CREATE OR REPLACE TEMPORARY FUNCTION is_plain_dateTime(term STRING) RETURN term RLIKE '^"(?:[12][0-9]{3}-(?:(?:0[1-9]|1[0-2])-(?:0[1-9]|1[0-9]|2[0-8])|(?:0[13-9]|1[0-2])-(?:29|30)|(?:0[13578]|1[02])-31)T(?:[01][0-9]|2[0-3]):[0-5][0-9]:[0-5][0-9](?:[.][0-9]*[1-9])?Z?"\\^\\^<http://www[.]w3[.]org/2001/XMLSchema#(?:dateTime))>$';

CREATE OR REPLACE TEMPORARY FUNCTION is_plain_decimal(term STRING) RETURN term RLIKE '^"(?:-?[0-9]{1,12}"\\^\\^<http://www[.]w3[.]org/2001/XMLSchema#(?:integer|long)|-?[0-9]{1,9}"\\^\\^<http://www[.]w3[.]org/2001/XMLSchema#(?:int)|[0-9]{1,12}"\\^\\^<http://www[.]w3[.]org/2001/XMLSchema#(?:nonNegativeInteger)|-?[0-9]{1,12}(?:[.][0-9]{1,6})?"\\^\\^<http://www[.]w3[.]org/2001/XMLSchema#(?:decimal))>$';

CREATE OR REPLACE TEMPORARY FUNCTION is_plain_decimal_2(term STRING) RETURN term RLIKE '^"(?:-?[0-9]{1,11}"\\^\\^<http://www[.]w3[.]org/2001/XMLSchema#(?:integer|long)|-?[0-9]{1,9}"\\^\\^<http://www[.]w3[.]org/2001/XMLSchema#(?:int)|[0-9]{1,11}"\\^\\^<http://www[.]w3[.]org/2001/XMLSchema#(?:nonNegativeInteger)|-?[0-9]{1,11}(?:[.][0-9]{1,6})?"\\^\\^<http://www[.]w3[.]org/2001/XMLSchema#(?:decimal))>$';

CREATE OR REPLACE TEMPORARY FUNCTION is_plain_double(term STRING) RETURN term RLIKE '^"(?:-?[0-9]{1,18}"\\^\\^<http://www[.]w3[.]org/2001/XMLSchema#(?:integer|long)|-?[0-9]{1,9}"\\^\\^<http://www[.]w3[.]org/2001/XMLSchema#(?:int)|[0-9]{1,18}"\\^\\^<http://www[.]w3[.]org/2001/XMLSchema#(?:nonNegativeInteger)|-?[0-9]{1,18}(?:[.][0-9]{1,6})?"\\^\\^<http://www[.]w3[.]org/2001/XMLSchema#(?:decimal)|-?[0-9]{1,18}(?:[.][0-9]{1,20})?(?:[eE][+-]?[0-9]{1,2})?"\\^\\^<http://www[.]w3[.]org/2001/XMLSchema#(?:double))>$';

CREATE OR REPLACE TEMPORARY FUNCTION is_plain_float(term STRING) RETURN term RLIKE '^"(?:-?[0-9]{1,18}"\\^\\^<http://www[.]w3[.]org/2001/XMLSchema#(?:integer|long)|-?[0-9]{1,9}"\\^\\^<http://www[.]w3[.]org/2001/XMLSchema#(?:int)|[0-9]{1,18}"\\^\\^<http://www[.]w3[.]org/2001/XMLSchema#(?:nonNegativeInteger)|-?[0-9]{1,18}(?:[.][0-9]{1,6})?"\\^\\^<http://www[.]w3[.]org/2001/XMLSchema#(?:decimal)|-?[0-9]{1,18}(?:[.][0-9]{1,20})?(?:[eE][+-]?0?[0-9])?"\\^\\^<http://www[.]w3[.]org/2001/XMLSchema#(?:float))>$';

CREATE OR REPLACE TEMPORARY FUNCTION is_plain_integer(term STRING) RETURN term RLIKE '^"(?:-?[0-9]{1,18}"\\^\\^<http://www[.]w3[.]org/2001/XMLSchema#(?:integer|long)|-?[0-9]{1,9}"\\^\\^<http://www[.]w3[.]org/2001/XMLSchema#(?:int)|[0-9]{1,18}"\\^\\^<http://www[.]w3[.]org/2001/XMLSchema#(?:nonNegativeInteger))>$';

CREATE OR REPLACE TEMPORARY FUNCTION is_plain_integer_2(term STRING) RETURN term RLIKE '^"(?:[1-9][0-9]{0,8}"\\^\\^<http://www[.]w3[.]org/2001/XMLSchema#(?:integer|int|long))>$';

CREATE OR REPLACE TEMPORARY FUNCTION lexical_form(term STRING) RETURN SUBSTRING(term, 2, LOCATE('"^', term) - 2);

CREATE OR REPLACE TEMPORARY FUNCTION term_id(term STRING) RETURN CASE
  WHEN SUBSTRING(term, 1, 1) = '"'
  THEN -9223372036854775807 + SHIFTRIGHTUNSIGNED(CAST(CONV(SUBSTRING(MD5(term), 1, 16), 16, -10) AS BIGINT), 1) % 9223372036854775807
  WHEN SUBSTRING(term, 1, 1) = '_'
  THEN 8070450532247928832 + SHIFTRIGHTUNSIGNED(CAST(CONV(SUBSTRING(MD5(term), 1, 16), 16, -10) AS BIGINT), 1) % 1152921504606846975
  WHEN term RLIKE '^<(http://www[.]w3[.]org/1999/02/22-rdf-syntax-ns#|http://www[.]w3[.]org/2000/01/rdf-schema#|http://www[.]w3[.]org/2002/07/owl#|http://www[.]w3[.]org/2001/XMLSchema#|http://www[.]w3[.]org/2003/11/swrl#|http://swrl[.]stanford[.]edu/ontologies/3[.]3/swrla[.]owl#|http://spinrdf[.]org/sp#|http://spinrdf[.]org/spin#|http://www[.]w3[.]org/ns/shacl#)[^_]'
  THEN 1 + SHIFTRIGHTUNSIGNED(CAST(CONV(SUBSTRING(MD5(term), 1, 16), 16, -10) AS BIGINT), 1) % 281474976710655
  ELSE 281474976710656 + SHIFTRIGHTUNSIGNED(CAST(CONV(SUBSTRING(MD5(term), 1, 16), 16, -10) AS BIGINT), 1) % 8070169057271218176
END;
