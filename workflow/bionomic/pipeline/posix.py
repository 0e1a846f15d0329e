"""The parts of Python that a run needs, and that Windows lacks."""

import sys

try:
    if sys.platform == "win32":
        raise ImportError
    import fcntl
    import resource
except ImportError:
    sys.exit(
        "The bionomic command does not run on native Windows. Use WSL: run `wsl --install`, and "
        "install bionomic inside it."
    )

__all__ = ["fcntl", "resource"]
