"""Standardization: choosing a few layouts, or a stock of parts, that serve all the cases of a run."""

from optimizer.standardizing.run_to_catalogue import Catalogue, standardize

__all__ = ["Catalogue", "standardize"]
