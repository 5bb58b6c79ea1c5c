"""For each rule, premises and what must follow from them. `None` is a clash."""

from tests.conformance.reasoning import apart

AB = ":x :p :a, :b ."
SAME = ":a owl:sameAs :b ."
NEGATIVE = "[] owl:sourceIndividual :x; owl:assertionProperty :p;"
QUALIFIED = "[owl:onProperty :p; owl:onDataRange xsd:integer; owl:{}Cardinality {}]"
LINKS = " ".join(f":n{n} :p :n{n + 1} ." for n in range(15))

W3C = [
    ("eq-ref", ":x :p :y . owl:sameAs rdfs:subPropertyOf :same .", ":x :same :x . :p :same :p ."),
    ("eq-sym", SAME, ":b owl:sameAs :a ."),
    ("eq-trans", f"{SAME} :b owl:sameAs :c .", ":a owl:sameAs :c ."),
    ("eq-rep-s", f"{SAME} :a :p :x . :b :q :y .", ":b :p :x . :a :q :y ."),
    ("eq-rep-p", f"{SAME} :x :a :y . :u :b :v .", ":x :b :y . :u :a :v ."),
    ("eq-rep-o", f"{SAME} :x :p :a . :y :q :b .", ":x :p :b . :y :q :a ."),
    ("eq-diff1", f"{SAME} :a owl:differentFrom :b .", None),
    ("eq-diff2", f"{SAME} [] a owl:AllDifferent; owl:members (:a :c :b) .", None),
    ("eq-diff3", f"{SAME} [] a owl:AllDifferent; owl:distinctMembers (:a :c :b) .", None),
    ("prp-ap", "", "owl:deprecated a owl:AnnotationProperty ."),
    ("prp-dom", ":p rdfs:domain :C . :x :p :y .", ":x a :C ."),
    ("prp-rng", ":p rdfs:range :C . :x :p :y .", ":y a :C ."),
    ("prp-fp", f":p a owl:FunctionalProperty . {AB}", SAME),
    ("prp-ifp", ":p a owl:InverseFunctionalProperty . :a :p 7 . :b :p 07 .", SAME),
    ("prp-irp", ":p a owl:IrreflexiveProperty . :x :p :x .", None),
    ("prp-symp", ":p a owl:SymmetricProperty . :x :p :y .", ":y :p :x ."),
    ("prp-asyp", ":p a owl:AsymmetricProperty . :x :p :y . :y :p :x .", None),
    ("prp-trp", ":p a owl:TransitiveProperty . :x :p :y . :y :p :z .", ":x :p :z ."),
    ("prp-spo1", ":p rdfs:subPropertyOf :q . :x :p :y .", ":x :q :y ."),
    ("prp-spo1", ":isA rdfs:subPropertyOf rdfs:subClassOf . :A :isA :B . :x a :A .", ":x a :B ."),
    (
        "prp-spo2",
        ":r owl:propertyChainAxiom (:p inverse(:q)) . :x :p :y . :z :q :y .",
        ":x :r :z .",
    ),
    ("prp-spo2", f":r owl:propertyChainAxiom ({':p ' * 15}) . {LINKS}", ":n0 :r :n15 ."),
    ("prp-eqp1", ":p owl:equivalentProperty :q . :x :p :y .", ":x :q :y ."),
    ("prp-eqp2", ":p owl:equivalentProperty :q . :x :q :y .", ":x :p :y ."),
    ("prp-pdw", ":p owl:propertyDisjointWith :q . :x :p 1; :q 1.0 .", None),
    ("prp-adp", "[] a owl:AllDisjointProperties; owl:members (:p :q :r) . :x :p :y; :r :y .", None),
    ("prp-inv1", ":p owl:inverseOf :q . :x :p :y .", ":y :q :x ."),
    ("prp-inv2", ":p owl:inverseOf :q . :x :q :y .", ":y :p :x ."),
    ("prp-key", ":C owl:hasKey (:p :q) . :a a :C; :p 1; :q :k . :b a :C; :p 01; :q :k .", SAME),
    ("prp-npa1", f"{NEGATIVE} owl:targetIndividual :y . :x :p :y .", None),
    ("prp-npa2", f"{NEGATIVE} owl:targetValue 5 . :x :p 05 .", None),
    ("cls-thing", "", "owl:Thing a owl:Class ."),
    ("cls-nothing1", "", "owl:Nothing a owl:Class ."),
    ("cls-int1", "and(:A :B :C) < :D . :x a :A, :B, :C .", ":x a :D ."),
    ("cls-int2", ":x a and(:A :B :C) .", ":x a :A, :B, :C ."),
    ("cls-uni", "or(:A :B :C) < :D . :x a :B .", ":x a :D ."),
    ("cls-com", ":x a :A, not(:A) .", None),
    ("cls-svf1", "some(:p :A) < :B . :x :p :y . :y a :A .", ":x a :B ."),
    ("cls-svf1", "some(:p atLeast(18)) < :B . :x :p 18.0 .", ":x a :B ."),
    ("cls-svf2", "some(:p owl:Thing) < :B . :x :p :y .", ":x a :B ."),
    ("cls-avf", ":x a only(:p :A); :p :y .", ":y a :A ."),
    ("cls-hv1", ":x a value(:p :y) .", ":x :p :y ."),
    ("cls-hv2", 'value(:p 3) < :A . :x :p "03"^^xsd:byte .', ":x a :A ."),
    ("cls-maxc1", ':x a max(:p "0"^^xsd:nonNegativeInteger); :p :y .', None),
    ("cls-maxc2", f":x a max(:p 1) . {AB}", SAME),
    ("cls-maxqc1", ":x a maxOf(:p 0 :A); :p :y . :y a :A .", None),
    ("cls-maxqc2", ":x a maxOf(:p 0 owl:Thing); :p :y .", None),
    ("cls-maxqc3", f":x a maxOf(:p 1 :A) . {AB} :a a :A . :b a :A .", SAME),
    ("cls-maxqc4", f":x a maxOf(:p 1 owl:Thing) . {AB}", SAME),
    ("cls-oo", "oneOf(:x :y) < :A .", ":x a :A . :y a :A ."),
    ("cax-sco", ":A < :B . :x a :A .", ":x a :B ."),
    ("cax-eqc1", ":A = :B . :x a :A .", ":x a :B ."),
    ("cax-eqc2", ":A = :B . :x a :B .", ":x a :A ."),
    ("cax-dw", ":A owl:disjointWith :B . :x a :A, :B .", None),
    ("cax-adc", "[] a owl:AllDisjointClasses; owl:members (:A :B :C) . :x a :A, :C .", None),
    ("cax-adc", ":D owl:disjointUnionOf (:A :B :C) . :x a :A, :C .", None),
    ("dt-type1", "", "xsd:unsignedByte a rdfs:Datatype ."),
    ("dt-type2", ":x :p 300 . xsd:short < :Small . some(:p :Small) < :A .", ":x a :A ."),
    ("dt-eq", ':x :p "1"^^xsd:int .', ':x :p "01"^^xsd:integer, 1.0 .'),
    ("scm-cls", ":A a owl:Class .", ":A < :A, owl:Thing . :A = :A . owl:Nothing < :A ."),
    ("scm-sco", ":A < :B . :B < :C .", ":A < :C ."),
    ("scm-eqc1", ":A = :B .", ":A < :B . :B < :A ."),
    ("scm-eqc2", ":A < :B . :B < :A .", ":A = :B ."),
    (
        "scm-op",
        ":p a owl:ObjectProperty .",
        ":p rdfs:subPropertyOf :p; owl:equivalentProperty :p .",
    ),
    ("scm-dp", ":p a owl:DatatypeProperty .", ":p rdfs:subPropertyOf :p ."),
    ("scm-spo", ":p rdfs:subPropertyOf [rdfs:subPropertyOf :r] .", ":p rdfs:subPropertyOf :r ."),
    ("scm-eqp1", ":p owl:equivalentProperty :q .", ":q rdfs:subPropertyOf :p ."),
    (
        "scm-eqp2",
        ":p rdfs:subPropertyOf :q . :q rdfs:subPropertyOf :p .",
        ":p owl:equivalentProperty :q .",
    ),
    ("scm-dom1", ":p rdfs:domain :A . :A < :B .", ":p rdfs:domain :B ."),
    ("scm-dom2", ":q rdfs:domain :A . :p rdfs:subPropertyOf :q .", ":p rdfs:domain :A ."),
    ("scm-rng1", ":p rdfs:range :A . :A < :B .", ":p rdfs:range :B ."),
    ("scm-rng2", ":q rdfs:range :A . :p rdfs:subPropertyOf :q .", ":p rdfs:range :A ."),
    ("scm-hv", ":A < value(:p :x) . value(:q :x) < :B . :p rdfs:subPropertyOf :q .", ":A < :B ."),
    ("scm-svf1", ":A < some(:p :C) . some(:p :D) < :B . :C < :D .", ":A < :B ."),
    ("scm-svf2", ":A < some(:p :C) . some(:q :C) < :B . :p rdfs:subPropertyOf :q .", ":A < :B ."),
    ("scm-avf1", ":A < only(:p :C) . only(:p :D) < :B . :C < :D .", ":A < :B ."),
    ("scm-avf2", ":A < only(:q :C) . only(:p :C) < :B . :p rdfs:subPropertyOf :q .", ":A < :B ."),
    ("scm-int", ":A owl:intersectionOf (:B :C) .", ":A < :B, :C ."),
    ("scm-uni", ":A owl:unionOf (:B :C) .", ":B < :A . :C < :A ."),
]

TWO = f"min(:p 2) < :A . {AB}"
FUNCTIONAL = ":q a owl:FunctionalProperty ."
WIDER = ":C < :D . :p rdfs:subPropertyOf :q ."
BEYOND = [
    ("min-n", f"{TWO} :a owl:differentFrom :b .", ":x a :A ."),
    ("min-n", "min(:p 2) < :A . :x :p 1, 2 .", ":x a :A ."),
    ("different-classes", f"{TWO} :a a :B . :b a :C . :B owl:disjointWith :C .", ":x a :A ."),
    ("different-literals", f"{TWO} {FUNCTIONAL} :a :q 1 . :b :q 2 .", ":x a :A ."),
    (
        "different-values",
        f"{TWO} {FUNCTIONAL} :a :q :c . :b :q :d . :c owl:differentFrom :d .",
        ":x a :A .",
    ),
    ("min-one", "min(:p 1) < :A . :x :p :y .", ":x a :A ."),
    ("min-one", "minOf(:p 1 :B) < :A . :x :p [a :B] .", ":x a :A ."),
    ("min-one", f"{QUALIFIED.format('minQualified', 1)} < :A . :x :p 4 .", ":x a :A ."),
    ("functional-filler", ":p a owl:FunctionalProperty . :x a some(:p :A); :p :y .", ":y a :A ."),
    ("union-remainder", ":x a or(:A :B :C), not(:A), not(:C) .", ":x a :B ."),
    ("union-remainder", ":D owl:disjointUnionOf (:A :B) . :x a :D, not(:A) .", ":x a :B ."),
    ("double-complement", ":x a not(not(:A)) .", ":x a :A ."),
    ("double-complement", "not(not(:A)) < :B . :x a :A .", ":x a :B ."),
    ("contraposition", ":A < :B . :x a not(:B) . not(:A) < :C .", ":x a :C ."),
    ("disjoint-complement", ":B owl:disjointWith :A . not(:B) < :C . :x a :A .", ":x a :C ."),
    ("at-most-zero", ":x a exactly(:p 0); :p :y .", None),
    ("at-most-zero", ":x a exactlyOf(:p 0 :A); :p [a :A] .", None),
    ("at-most-zero", f":x a {QUALIFIED.format('maxQualified', 0)}; :p 4 .", None),
    ("at-most-one", f":x a exactly(:p 1) . {AB}", SAME),
    ("at-most-one", f":x a exactlyOf(:p 1 :A) . {AB} :a a :A . :b a :A .", SAME),
    ("same-restriction", ":A < some(:p :C) . some(:p :C) < :B .", ":A < :B ."),
    ("same-restriction", ":A < only(:p :C) . only(:p :C) < :B .", ":A < :B ."),
    ("same-restriction", ":A < value(:p :x) . value(:p :x) < :B .", ":A < :B ."),
    ("wider-restriction", f":A < some(:p :C) . some(:q :D) < :B . {WIDER}", ":A < :B ."),
    ("wider-restriction", f":A < only(:q :C) . only(:p :D) < :B . {WIDER}", ":A < :B ."),
    (
        "restriction-copy",
        ":A = and(:C some(:p :E)) . :B = and(:D some(:p :E)) . :x a :C, :D, some(:p :E) .",
        ":x a :A, :B .",
    ),
    ("has-self", ":x a self(:p) .", ":x :p :x ."),
    ("has-self", "self(:p) < :A . :x :p :x .", ":x a :A ."),
    (
        "different-symmetric",
        "value(owl:differentFrom :x) < :A . :x owl:differentFrom :y .",
        ":y a :A .",
    ),
]

# These reach every class, individual or literal. Each needs its own run.
ALONE = [
    ("cls-nothing2", ":A < owl:Nothing . :x a :A .", None),
    ("dt-diff", ':p a owl:FunctionalProperty . :x :p "one", "uno" .', None),
    ("dt-not-type", ":p rdfs:range xsd:byte . :x :p 400 .", None),
    ("empty-world", "owl:Thing < :A . :A < owl:Nothing .", None),
    ("thing", "owl:Thing < :A . :x a :B . :y a owl:NamedIndividual .", ":x a :A . :y a :A ."),
    ("reflexive", ":p a owl:ReflexiveProperty . :x a owl:NamedIndividual .", ":x :p :x ."),
    ("rdfs4", "rdfs:Resource < :A . :x :p :y .", ":x a :A . :y a :A ."),
]

# Near misses: what an eager or closed-world rule would conclude, and must not.
UNSOUND = [
    ("only on the left", "only(:p :A) < :B . :x :p :y . :y a :A .", ":x a :B ."),
    ("max on the left", "max(:p 1) < :B . :x :p :y .", ":x a :B ."),
    ("complement as absence", "not(:A) < :B . :x a :C .", ":x a :B ."),
    ("some without functional", ":x a some(:p :A); :p :y .", ":y a :A ."),
    ("min two by names", f"min(:p 2) < :A . {AB}", ":x a :A ."),
    ("min two of one value", 'min(:p 2) < :A . :x :p 1, "01"^^xsd:int .', ":x a :A ."),
    ("min two of unknown values", 'min(:p 2) < :A . :x :p "1"^^:T, "01"^^:T .', ":x a :A ."),
    ("max two", f":x a max(:p 2) . {AB}", SAME),
    ("one unqualified value", f":x a maxOf(:p 1 :A) . {AB} :a a :A .", SAME),
    ("half a key", ":C owl:hasKey (:p :q) . :a a :C; :p 1; :q 2 . :b a :C; :p 1; :q 3 .", SAME),
    ("two members left", ":x a or(:A :B :C), not(:A) .", ":x a :B ."),
    ("converse", ":A < :B . :x a not(:A) . not(:B) < :C .", ":x a :C ."),
    ("false is not zero", "value(:p 0) < :A . :x :p false, 0e0 .", ":x a :A ."),
    ("outside a facet", "some(:p atLeast(18)) < :B . :x :p 17, 18.5 .", ":x a :B ."),
    ("distinct names", ":a a :C . :b a :C .", ":a owl:differentFrom :b ."),
]

SHARED = [*W3C, *BEYOND, *UNSOUND]


def shared_premises():
    return "\n".join(apart(number, premises) for number, (_, premises, _) in enumerate(SHARED))
