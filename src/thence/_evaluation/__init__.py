"""Run a plan over a fact store: semi-naive rounds, delete-and-rederive, a stratum at a time."""
