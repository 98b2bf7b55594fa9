"""Citing the standard that travel drives are checked by."""

from optimizer.messages import msg


def clause(number: str) -> str:
    return msg("RTM 24.090.28-77, {clause}", clause=number)
