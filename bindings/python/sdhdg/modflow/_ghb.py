"""MODFLOW's side of the coupling: a GHB package that follows the lake package's law of seepage."""

from typing import NamedTuple

import numpy as np

from .._arguments import Floats, Indices
from ._aquifer import Aquifer
from ._basin import Basin, Connections

_PERCHED_SLOPE = 1e-6
"""Seepage that has left the water table behind does not depend on the head. GHB can only carry it
with some conductance, whose effect vanishes as the heads converge."""


class Entries(NamedTuple):
    nodes: Indices
    conductances: Floats
    heads: Floats

    def seepage(self, aquifer_heads: Floats) -> Floats:
        """Into the aquifer, as MODFLOW books it."""
        drops = np.where(self.conductances > 0, self.heads - aquifer_heads[self.nodes], 0)
        return self.conductances * drops


def first_wet(aquifer: Aquifer, nodes: Indices, states: Indices) -> Indices:
    """Water from above passes a dry cell, and goes on to the first wet one."""
    nodes, is_blocked = nodes.copy(), aquifer.idomain.ravel() == 0
    for i in np.flatnonzero(states[nodes] == 0):
        below = np.arange(nodes[i], len(states), aquifer.column_count)
        ends = below[(states[below] != 0) | is_blocked[below]]
        if len(ends) > 0 and states[ends[0]] != 0:
            nodes[i] = ends[0]
    return nodes


def entries(
    basin: Basin,
    connections: Connections,
    water: Floats,
    aquifer_heads: Floats,
    states: Indices,
    is_newton: bool,
) -> Entries:
    """`water` is the lake's head on each connection. The aquifer's arrays cover all nodes, and
    a state is MODFLOW's IBOUND: 0 if dry or inactive, and negative at a constant head."""
    below = first_wet(basin.aquifer, connections.nodes, states)
    nodes = np.where(connections.is_bank, connections.nodes, below)
    bottoms, tops = connections.bottoms, connections.tops
    heads = np.where(states[nodes] > 0, aquifer_heads[nodes], tops)

    # A bank conducts up to the higher of the two levels, or without Newton up to their mean.
    is_partial = connections.is_bank & basin.aquifer.is_convertible.ravel()[nodes]
    thicknesses = np.where(is_partial, tops - bottoms, 1)
    levels = np.minimum([water, heads], tops)
    wetted = (levels.max(axis=0) if is_newton else levels.mean(axis=0)) - bottoms
    shares = np.where(is_partial, np.maximum(wetted, 0) / thicknesses, 1)
    drops = np.maximum(water, bottoms) - np.maximum(heads, bottoms)

    # Where the aquifer feeds the lake, a rise in its head also wets more of the bank.
    is_widening = is_partial & (drops < 0) & (heads < tops) & (wetted > 0)
    slopes = shares - is_widening * (1 if is_newton else 0.5) * drops / thicknesses
    slopes *= np.where(heads < bottoms, _PERCHED_SLOPE, 1)
    # The boundary's head is the guess plus the flow over the conductance.
    offsets = np.divide(shares * drops, slopes, out=np.zeros(len(nodes)), where=slopes > 0)
    return Entries(nodes, connections.conductances * slopes * (states[nodes] > 0), heads + offsets)
