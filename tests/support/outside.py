"""Other people's data and other tools' results. They are not ours to ship."""

import os
from pathlib import Path

import pytest

from places import ROOT

_NAMED = os.environ.get("BIONOMIC_OUTSIDE_DATA")
OUTSIDE = Path(_NAMED or ROOT.parent / "shared" / "outside").absolute()
# Only a missing folder skips. A file that is missing from it, or a folder that was named, fails.
needs_outside = pytest.mark.skipif(
    not (_NAMED or OUTSIDE.exists()),
    reason="other people's data are absent: see BIONOMIC_OUTSIDE_DATA",
)
