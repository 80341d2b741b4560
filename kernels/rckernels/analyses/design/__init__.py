"""The steel, depth or width that a section needs, and the bars that provide it."""

from rckernels.analyses.design.bars import bars
from rckernels.analyses.design.dimensions import depth, depth_for_steel, width
from rckernels.analyses.design.ec2 import ec2
from rckernels.analyses.design.least_steel import least_steel
from rckernels.analyses.design.moser import moser
from rckernels.analyses.design.steel import concrete_governed, steel
from rckernels.analyses.design.symmetric import symmetric

METHODS = (steel, least_steel, symmetric, depth, width, depth_for_steel, concrete_governed, ec2, moser, bars)
