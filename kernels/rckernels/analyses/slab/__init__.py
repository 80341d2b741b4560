"""Moments per metre in two-way, one-way and flat slabs, and the effective width of a flange, by the 1925 rules."""

from rckernels.analyses.slab.coefficients import flat, one_way
from rckernels.analyses.slab.flange import flange_width
from rckernels.analyses.slab.marcus import marcus

METHODS = (marcus, one_way, flat, flange_width)
