"""Tables in a few numbers a column, so that a release's results can be kept in a small file."""

import hashlib

import numpy as np
import pandas as pd

# A fit's own draws may move in their last digits with the processor and the libraries.
_ROUNDING = 1e-5


def fingerprint(frame):
    return {
        "rows": len(frame),
        "fits": list(dict.fromkeys(frame["fit"])) if "fit" in frame else None,
        "columns": {name: _of_column(values) for name, values in frame.items()},
    }


def _of_column(values):
    if not pd.api.types.is_float_dtype(values):
        words = values.astype(object).where(values.notna(), "").map(str)
        return hashlib.sha256("\n".join(words).encode()).hexdigest()[:12]
    x = values.to_numpy(float)
    finite = np.where(np.isfinite(x), x, 0)
    # Weights that vary from row to row notice values that have changed places.
    sums = (np.abs(finite).sum(), finite @ np.cos(np.arange(x.size)))
    return [int(np.isnan(x).sum()), int(np.isinf(x).sum()), *(float(f"{s:.10g}") for s in sums)]


def differences(frame, kept):
    """The old columns that are gone or have moved. New columns and new fits are no change."""
    now = fingerprint(frame[frame["fit"].isin(kept["fits"])] if kept["fits"] else frame)
    if now["rows"] != kept["rows"]:
        return [f"{now['rows']} rows, not {kept['rows']}"]
    return [name for name, old in kept["columns"].items() if _moved(now["columns"].get(name), old)]


def _moved(new, old):
    if isinstance(old, str) or not isinstance(new, list):
        return new != old
    return new[:2] != old[:2] or not np.allclose(new[2:], old[2:], 0, _ROUNDING * old[2] + 1e-9)


def read_table(path):
    """Text that holds computed numbers is read as numbers, so that it may round."""
    frame = pd.read_csv(path)
    if path.name == "comparison.csv":
        frame["computed"] = pd.to_numeric(frame["computed"], errors="coerce")
    return frame
