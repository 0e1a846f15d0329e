"""pandera's interface for pandas, wherever the installed release keeps it."""

try:
    import pandera.pandas as pa
except ImportError:  # before pandera 0.24
    import pandera as pa  # type: ignore[no-redef]

__all__ = ["pa"]
