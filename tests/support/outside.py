"""Other people's data and other tools' results. They are not ours to ship."""

import os
from pathlib import Path

import pytest

from places import ROOT

_BESIDE_THE_CHECKOUT = ROOT.parent / "shared" / "outside"
OUTSIDE = Path(os.environ.get("BIONOMIC_OUTSIDE_DATA", _BESIDE_THE_CHECKOUT))
needs_outside = pytest.mark.skipif(
    not OUTSIDE.is_dir(), reason="other people's data are absent: see BIONOMIC_OUTSIDE_DATA"
)
