from tests.toy_kind import toy_kind  # noqa: F401
