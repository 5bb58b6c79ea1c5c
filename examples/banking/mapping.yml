prefixes:
  bank: https://example.org/bank#

mappings:
  customer:
    sources: [tables/customers.csv]
    s: bank:customer$(id)
    po:
      - [a, bank:$(kind)]
      - [bank:name, $(name)]
      - [bank:passport, bank:$(passport)~iri]

  passport:
    sources: [tables/customers.csv]
    s: bank:$(passport)
    po:
      - [bank:expires, $(passport_expires), xsd:date]

  account:
    sources: [tables/accounts.csv]
    s: bank:$(number)
    po:
      - [bank:owner, bank:customer$(customer)~iri]
      - [bank:opened, $(opened), xsd:date]

  transfer:
    sources: [tables/transfers.csv]
    s: bank:transfer$(id)
    po:
      - [bank:from, bank:$(payer)~iri]
      - [bank:to, bank:$(payee)~iri]
      - [bank:amount, $(amount), xsd:decimal]
      - [bank:booked, $(booked), xsd:date]

  holding:
    sources: [tables/holdings.csv]
    s: bank:holding$(id)
    po:
      - [bank:holder, bank:customer$(holder)~iri]
      - [bank:in, bank:customer$(company)~iri]
      - [bank:share, $(share), xsd:decimal]
