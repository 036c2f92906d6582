"""The structure of a Bayesian network, and what it does to Jeffreys' prior."""

import math
from collections.abc import Hashable, Mapping, Sequence
from graphlib import CycleError, TopologicalSorter

import pandas as pd

from mincode._validate import listing

Parents = Mapping[Hashable, Sequence[Hashable]]


def checked_parents(parents: Parents, columns: pd.Index) -> dict[Hashable, list]:
    """The network with lists of parents; a cycle or an unknown name is refused."""
    if not isinstance(parents, Mapping):
        raise TypeError(
            "parents is a dict of each variable's parents. From (parent, child) edges, "
            "make it with {v: [a for a, b in edges if b == v] for v in frame}"
        )
    graph = {v: [p] if isinstance(p, str) else list(p) for v, p in parents.items()}
    if not graph:
        raise ValueError("the network has no variables")
    for name, family in graph.items():
        if list(columns).count(name) != 1:
            raise ValueError(
                f"variable {name!r} is not one column of {listing(columns)}"
            )
        if unknown := [parent for parent in family if parent not in graph]:
            raise ValueError(
                f"{name!r} has the unknown parent {listing(unknown)}: every variable "
                "needs its own entry, with [] if it has no parents"
            )
        if len(set(family)) < len(family):
            raise ValueError(f"{name!r} lists a parent twice: {listing(family)}")
    try:
        TopologicalSorter(graph).prepare()
    except CycleError as error:
        cycle = " → ".join(map(str, error.args[1]))
        raise ValueError(f"the network has a cycle: {cycle}") from None
    return graph


class Graph:
    """An acyclic network of variables with given numbers of values.

    By (23), a variable with n values puts P(parents = q)^((n − 1)/2) into Jeffreys'
    prior for each q. Where its parents include all their own ancestors, that is a
    product of parameters and merges into the Dirichlets. Otherwise it is a sum, and
    the variable is called open.
    """

    def __init__(self, parents: Parents, sizes: Mapping[Hashable, int]) -> None:
        self.sizes = dict(sizes)
        # A parent with one value tells its child nothing.
        self.parents = {v: [p for p in parents[v] if sizes[p] > 1] for v in parents}
        self.ancestors: dict[Hashable, set] = {}
        for v in TopologicalSorter(self.parents).static_order():
            family = self.parents[v]
            self.ancestors[v] = set(family).union(*(self.ancestors[p] for p in family))
        self.open = [
            v
            for v in parents
            if sizes[v] > 1 and self.ancestors[v] != {*self.parents[v]}
        ]
        self.cells = pd.Series({v: self.rows(v) * sizes[v] for v in parents})

    def rows(self, variable: Hashable) -> int:
        """The number of configurations of a variable's parents."""
        return math.prod(self.sizes[parent] for parent in self.parents[variable])

    def jeffreys(self, *, with_open: bool) -> pd.Series:
        """Each variable's Dirichlet parameter in Jeffreys' prior, less open factors.

        `with_open` replaces each open sum by the geometric mean of its terms, which is
        never larger. That bounds how fast the prior can vanish at the edge.
        """
        mu = dict.fromkeys(self.parents, 0.5)
        for child in self.parents:
            if with_open or child not in self.open:
                power = self.rows(child) * (self.sizes[child] - 1) / 2
                for v in self.ancestors[child]:
                    mu[v] += power / self.cells[v]
        return pd.Series(mu)
