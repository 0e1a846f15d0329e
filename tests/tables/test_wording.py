import pytest

from bionomic.tables.wording import likelihood


@pytest.mark.parametrize(
    ("probability", "said"),
    [
        (0.004, "very unlikely (under 1%)"),
        (0.11, "unlikely (11%)"),
        (0.34, "about as likely as not (34%)"),
        (0.65, "about as likely as not (65%)"),
        (0.66, "likely (66%)"),
        (0.9, "very likely (90%)"),
    ],
)
def test_a_chance_gets_the_words_of_the_ipcc_scale(probability, said):
    assert likelihood(probability) == said
