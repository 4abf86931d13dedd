"""Whole folders and archives of drawings, on local workers or a Dask cluster."""

from spdp_cad.batch.run import BatchProgress, solve_batch
from spdp_cad.batch.summary import BatchSummary

__all__ = ["BatchProgress", "BatchSummary", "solve_batch"]
