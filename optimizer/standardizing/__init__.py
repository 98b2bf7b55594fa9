"""From a sweep to a catalogue: the few layouts that cover its cases."""

from optimizer.standardizing.catalogue import Catalogue, standardize

__all__ = ["Catalogue", "standardize"]
