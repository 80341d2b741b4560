"""The closed N-M diagram of a section, with its balanced point and the utilisation of a load."""

from rckernels.analyses.interaction.methods import aci, ec2

METHODS = (ec2, aci)
