"""The tables that drive a model. Each reader returns a checked frame with its provenance."""

from polioflow.ingest.campaigns import read_campaigns
from polioflow.ingest.journal import Checked
from polioflow.ingest.matrix import read_matrix
from polioflow.ingest.pyramid import read_pyramid
from polioflow.ingest.rates import read_rates

__all__ = ["Checked", "read_campaigns", "read_matrix", "read_pyramid", "read_rates"]
