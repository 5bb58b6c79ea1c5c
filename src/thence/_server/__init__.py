"""The pages and the SPARQL endpoint, which `thence serve` and Airflow's plugin both show.

`routes` lists them. `pages` and `protocol` answer requests, and hand queries to the processes of
`pool`. `app` and `guard` are what `thence serve` has in place of Airflow's server and its login.
"""
