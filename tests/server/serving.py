"""A real `thence serve`, and a small bank for it to show."""

import os
import re
import signal
import subprocess
import sys
from contextlib import contextmanager

import httpx
import psutil

from tests.random_graphs import EX

MARKUP = '<img src=x onerror=\\"document.title=1\\"><b>Mallory</b>'
RULES = """@prefix : <{0}> .
large: Account(?a) ^ balance(?a, ?b) ^ swrlb:greaterThan(?b, {1}) -> Large(?a)
review: Large(?a) ^ heldBy(?a, ?p) ^ Exposed(?p) -> NeedsReview(?a)
"""
ACCOUNTS = f"""
    :acc1 a :Savings ; rdfs:label "Zoë's savings" ; :balance 12000 ; :heldBy :zoe .
    :acc2 a :Savings ; rdfs:label "Holiday fund" ; :balance 50000 ; :heldBy :zoe, :mallory .
    :acc3 a :Account ; :balance 7 ; :heldBy :mallory ; :number "DE-4711" .
    :zoe rdfs:label "Zoë Example" ; owl:sameAs :customer17 .
    :mallory rdfs:label "{MARKUP}" ; rdfs:seeAlso <javascript:document.title=1> ."""


def fill_bank(workspace):
    """Version 2 raises the limit of `large`, which takes :acc1 out. Version 3 clears :zoe."""
    workspace.put(
        "bank.ttl",
        ":Savings rdfs:subClassOf :Account . :heldBy rdfs:range :Customer .",
        "[ owl:onProperty :heldBy ; owl:someValuesFrom :Exposed ] rdfs:subClassOf :Watched .",
    )
    workspace.put("accounts.ttl", ACCOUNTS)
    workspace.put("exposed.ttl", ":zoe a :Exposed .")
    for limit in (10000, 20000):
        (workspace.inputs / "rules.swrl").write_text(RULES.format(EX, limit))
        workspace.reason()
    workspace.delete("exposed.ttl")
    workspace.reason()
    return workspace


@contextmanager
def serving(store, *options, **environment):
    """A client of the server. Its `url` is the server's address, and `process` its process."""
    command = [sys.executable, "-m", "thence", "serve", "--store", store, "--port", "0", *options]
    with psutil.Popen(
        command, stdout=subprocess.PIPE, text=True, env=os.environ | environment
    ) as process:
        try:
            url = re.search(r"at (http://\S+)/ ", process.stdout.readline())[1]
            with httpx.Client(base_url=url, trust_env=False, timeout=120) as client:
                client.url, client.process = url, process
                yield client
        finally:
            process.send_signal(signal.SIGINT)
