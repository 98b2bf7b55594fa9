from tests.toy_kind import start, toy_kind  # noqa: F401
