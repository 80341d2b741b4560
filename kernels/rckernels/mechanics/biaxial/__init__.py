"""Any section under N and two moments.

reading      a row's inputs become a `Layout`: an outline and bars, about the gross centroid
concrete     the stress-strain laws, each a small piece
integration  the forces of a strain plane, exactly, with their stiffness
surface      the failure planes, and how far the forces of one lie from a line of loads
search       the plane whose forces lie on that line
loading      the planes through which a section passes while its load grows
sheets       the first of several failure planes on one line
ultimate     the utilisation of a load, and the moment at a given N
elastic      the stresses in service
"""
