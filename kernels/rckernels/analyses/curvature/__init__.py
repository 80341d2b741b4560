"""The moment-curvature line of a section at a given axial force."""

from rckernels.analyses.curvature.ec2 import ec2
from rckernels.analyses.curvature.elastic import cracked, uncracked

METHODS = (ec2, cracked, uncracked)
