"""import-linter sets siblings against each other. This adds a package against its own folders."""

import grimp


def test_no_two_packages_import_each_other():
    graph = grimp.build_graph("bionomic", cache_dir=None)

    def package(module):
        return module if graph.find_children(module) else module.rpartition(".")[0]

    edges = {
        (package(module), package(imported))
        for module in graph.modules
        for imported in graph.find_modules_directly_imported_by(module)
    }
    assert ("bionomic.data.reading", "bionomic.data") in edges
    assert not {(one, other) for one, other in edges if one < other and (other, one) in edges}
