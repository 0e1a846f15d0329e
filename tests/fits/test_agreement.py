import numpy as np
import pytest

from bionomic.fits.agreement import agreement
from bionomic.fits.frames import fit_frames
from bionomic.fits.given.estimator import Given, fit
from simulated_indices import series_of


@pytest.mark.parametrize(
    ("other", "verdicts"),
    [
        ({"r": 0.49}, ["agree", "agree"]),
        ({"r": 0.51}, ["disagree", "agree"]),
        ({"q": 0.013}, ["agree", "disagree"]),
    ],
)
def test_fits_disagree_on_msy_past_a_quarter_and_on_the_side_of_the_msy_stock(other, verdicts):
    series, keys = (
        series_of(np.full(3, 50.0), cpue=np.full(3, 6.0)),
        {"r": 0.4, "K": 1000, "q": 0.01},
    )
    fits = {"a": fit(series, Given(**keys), 1), "b": fit(series, Given(**keys | other), 1)}
    assert list(agreement(fit_frames(fits, ["given"]))["verdict"]) == verdicts
