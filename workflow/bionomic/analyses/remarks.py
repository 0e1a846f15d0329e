"""What other analyses have to say where a quota is advised."""

from importlib import import_module

from bionomic.analyses import analysis
from bionomic.display.results import Results


def on_a_quota(results: Results) -> list[str]:
    names = (name for name in results.sections if analysis(name).bears_on_quotas)
    said = (import_module(f"bionomic.analyses.{name}.report").on_a_quota(results) for name in names)
    return list(filter(None, said))
