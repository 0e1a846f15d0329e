import gc


def pytest_collection_finish():
    """The libraries hold a million objects, which the collector need not keep going through."""
    gc.freeze()
    gc.set_threshold(50_000)
