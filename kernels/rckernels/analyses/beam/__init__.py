"""Moments, shears and reactions of simple, cantilevered, fixed and continuous beams under the worst live load."""

from rckernels.analyses.beam.three_moment import three_moment

METHODS = (three_moment,)
