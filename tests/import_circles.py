"""Fails if any modules import each other in a circle, even inside a function or under TYPE_CHECKING.

The import contracts keep packages in order. They cannot do this too, because the subjects of a block section
do depend on each other as folders: only their files form no circle.
"""

import sys
from graphlib import CycleError, TopologicalSorter

import grimp


def circle(*packages):
    graph = grimp.build_graph(*packages, cache_dir=None)
    try:
        TopologicalSorter(
            {module: graph.find_modules_that_directly_import(module) for module in graph.modules}
        ).prepare()
    except CycleError as error:
        return error.args[1]
    return []


if __name__ == "__main__":
    if found := circle("register", "projections", "api"):
        sys.exit("These modules import each other in a circle: " + " -> ".join(found))
