"""The library in Jupyter: figures that are Matplotlib's, and objects that show as tables."""

import ast
import io
import pickle

import pytest
from matplotlib.figure import Figure

import bionomic
from places import ROOT

BOOK = {"r": 1.2883, "K": 351224.4, "q": 1.372e-5}


def test_the_example_runs_and_every_cell_has_something_to_show(monkeypatch):
    monkeypatch.chdir(ROOT)
    names, shown = {}, []
    for cell in (ROOT / "docs" / "notebook.py").read_text().split("# %%\n")[1:]:
        *body, last = ast.parse(cell).body
        exec(compile(ast.Module(body, []), "cell", "exec"), names)
        shown.append(eval(ast.unparse(last), names))
    figures = [x for x in shown if isinstance(x, Figure)]
    assert len(figures) == 4
    assert figures[-1]._repr_png_().startswith(b"\x89PNG")
    assert "(2024 USD)" in figures[-1].axes[1].get_xlabel()
    assert all("<table" in x._repr_html_() for x in shown if not isinstance(x, Figure))


def test_users_text_stays_text_and_a_failed_fit_shows_why():
    rows = "".join(f"{2000 + n},{9 + n},{20 + n}\n" for n in range(5))
    data = bionomic.read_data(
        io.StringIO(f"year,catch,<b>survey</b>\n{rows}"), columns={"index": "<b>survey</b>"}
    )
    assert "<b>" not in data._repr_html_()
    assert "&lt;b&gt;survey" in data._repr_html_()
    fit = bionomic.estimate(data, "dynamic_regression")
    assert "fit failed" in fit._repr_html_()
    assert list(fit.figures()) == ["data"]


@pytest.mark.parametrize(
    ("name", "keys", "figure"),
    [
        ("equilibria", {"price": {"from": 500, "to": 2000, "count": 3001}}, "revenue_and_cost"),
        ("policy", {"price": 1300, "landings_tax": -100}, "subsidies"),
        ("reserve", {"price": 1300, "collapse_rate": 0.1}, None),
    ],
)
def test_an_analysis_is_still_a_dict_and_draws_without_data(name, keys, figure):
    tables = bionomic.analyse(name, bionomic.estimate(None, "given", **BOOK), cost=1000, **keys)
    drawn = tables.figures()
    assert isinstance(drawn[figure or next(iter(drawn))], Figure)
    assert type(pickle.loads(pickle.dumps(tables))) is dict
    assert "<table" in tables._repr_html_()
