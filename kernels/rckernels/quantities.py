"""The input columns that several analyses share. A name has one meaning and one dimension throughout."""

from dataclasses import replace

from rckernels.declaration import ANY, DESIGN_VALUES, NOT_NEGATIVE, Input, Shortcut, between, flag

KN = 1e3
"""N in a kN."""
KNM = 1e6
"""Nmm in a kNm."""
KG_CM2 = 0.0980665
"""MPa in a kg/cm²."""
INCH = 25.4
PSI = 4.4482216152605 / INCH**2
"""MPa in a psi."""

b = Input("b", "length", "width of the top face", aliases=("width",))
h = Input("h", "length", "total depth", optional=True, fallback="needed only where it matters", aliases=("height",))
bw = Input("bw", "length", "web width", optional=True, fallback="a rectangle", aliases=("b0", "web_width"))
hf = Input("hf", "length", "flange depth", NOT_NEGATIVE, optional=True, fallback="a rectangle", aliases=("tf",))
d = Input("d", "length", "depth of the bottom steel", aliases=("effective_depth", "d_eff"))
As = Input("As", "area", "area of the bottom steel", NOT_NEGATIVE, aliases=("As1", "Ast", "Fe"))
d2 = Input("d2", "length", "depth of the top steel", NOT_NEGATIVE, optional=True, fallback="none", aliases=("d'",))
As2 = Input(
    "As2", "area", "area of the top steel", NOT_NEGATIVE, optional=True, fallback="none", aliases=("As'", "A's", "Asc")
)
RECTANGLE = (b, h, d, As, d2, As2)
TEE = (b, h, bw, hf, d, As, d2, As2)
"""A rectangle or tee with two layers of steel, as `mechanics.tee.read_tee` takes it."""


def _extra(name: str, dimension: str | None, meaning: str) -> Input:
    return Input(name, dimension, meaning, NOT_NEGATIVE, optional=True, fallback="none")


d_k = Input("d", "length", "depth of a further layer", NOT_NEGATIVE, None, True, "none", group="layers", first=3)
As_k = Input("As", "area", "area of a further layer", NOT_NEGATIVE, None, True, "none", group="layers", first=3)
As_side = _extra("As_side", "area", "total area of the side bars")
side_layers = Input(
    "side_layers", None, "levels of side bars, evenly spaced between d2 and d", between(0, 50), None, True, "none"
)
b_bottom = _extra("b_bottom", "length", "width of the bottom flange")
hf_bottom = _extra("hf_bottom", "length", "depth of the bottom flange")
diameter = Input("diameter", "length", "diameter of a circular section", optional=True, fallback="not a circle")
As_ring = _extra("As_ring", "area", "total area of a circle's ring of bars")
ring_diameter = _extra("ring_diameter", "length", "diameter of the ring, through the bar centres")
ring_bars = Input("ring_bars", None, "bars in the ring, one of them at the bottom", between(0, 100), None, True, "none")
bars_displace = flag("bars_displace", "whether bars take the place of compressed concrete")
SECTION = (
    b.or_else("a circle"),
    h,
    bw,
    hf,
    d.or_else("a circle"),
    As.or_else("a circle"),
    d2,
    As2,
    d_k,
    As_k,
    As_side,
    side_layers,
    b_bottom,
    hf_bottom,
    diameter,
    As_ring,
    ring_diameter,
    ring_bars,
    bars_displace,
)
"""Any section, as `mechanics.section.read_section` takes it."""
SECTION_NEEDS = (("b", "diameter"), ("d", "diameter"), ("As", "diameter"))
ONLY_TEE = tuple(each.out_of_scope() for each in (As_k, As_side, hf_bottom, As_ring, bars_displace))
"""What a method for `TEE` must refuse rather than ignore."""

inner_diameter = _extra("inner_diameter", "length", "diameter of the hole in a hollow circle")
outline_wkt = Input(
    "outline_wkt", "length", "any outline, as a POLYGON with or without holes", ANY, geometry=True
).or_else("the shape of b and h, or of diameter")
bars_wkt = Input(
    "bars_wkt", "length", "an outline's bars, as MULTIPOINT M ((x y area), ...)", ANY, geometry=True
).or_else("none")
SHAPES = (inner_diameter, outline_wkt, bars_wkt)
"""The sections beyond `SECTION`."""
_WITH_M_LAT = "needed with M_lat"
bar_count = Input("bar_count", None, "bars in the bottom layer", between(0, 100)).or_else(_WITH_M_LAT)
bar2_count = Input("bar2_count", None, "bars in the top layer", between(0, 100)).or_else(_WITH_M_LAT)
side_distance = Input("side_distance", "length", "distance from a side face to the centres of the outer bars").or_else(
    _WITH_M_LAT
)
SPREAD = (bar_count, bar2_count, side_distance)
"""Where the bars of a layer lie across the width."""
LAYOUT_NEEDS = tuple((*choice, "outline_wkt") for choice in SECTION_NEEDS)
"""With `SECTION`, `SHAPES`, `SPREAD` and `M_lat`, as `mechanics.biaxial.reading.read_layout` takes them."""

M = Input("M", "moment", "bending moment, positive with the top face compressed", ANY, aliases=("MEd", "moment"))
M_lat = Input("M_lat", "moment", "bending moment, positive with the right face compressed", ANY, default=0.0)
ONE_AXIS = (
    replace(M_lat.out_of_scope(), optional=True, exact=True),
    inner_diameter.out_of_scope().gained(),
    outline_wkt.out_of_scope(None).gained(),
    bars_wkt.out_of_scope(None).gained(),
)
"""What every method for a section refuses unless it takes it. `registry` adds these."""
N = Input(
    "N", "force", "axial force, positive in compression", ANY, default=0.0, aliases=("NEd", "axial_force", "axial_load")
)
e = Input("e", "length", "eccentricity of N above the centroid", ANY, aliases=("eccentricity",))
hogging = flag("hogging", "whether the bottom face is the compressed one")
V = Input("V", "force", "shear force", ANY, aliases=("VEd", "shear_force"))
length = Input("length", "length", "storey height of a column", optional=True, fallback="no buckling")
span = Input("span", "length", "span between the supports")
a = Input("a", "length", "distance from each support to one of two equal point loads").or_else("uniform load")
aci_edition = Input("aci_edition", None, "edition of ACI 318: 2019 or 2014", default=2019.0)
aci_units = Input(
    "aci_units",
    None,
    "whose constants apply: those of ACI 318M, or the inch-pound ones of ACI 318",
    default=0,
    choices=("si", "us"),
    exact=True,
    follows_units=True,
)
fct_fl = Input("fct_fl", "stress", "tensile strength in bending", NOT_NEGATIVE).or_else("from fc")

fc = Input("fc", "stress", "cylinder strength", optional=True, fallback="0.8 fc_cube", aliases=("f'c", "fc'", "fck"))
fc_cube = Input("fc_cube", "stress", "cube strength", optional=True, fallback="fc / 0.8", aliases=("fcu", "fck_cube"))
fc_prism = Input("fc_prism", "stress", "prism strength", optional=True, fallback="0.75 fc_cube")
STRENGTHS = (fc, fc_cube, fc_prism)
"""The concrete strengths, as `mechanics.materials.concrete_strengths` takes them."""
ANY_STRENGTH = ("fc", "fc_cube", "fc_prism")
fy = Input("fy", "stress", "yield strength of the steel", aliases=("fyk", "fsy"))
fu = Input("fu", "stress", "tensile strength of the steel", optional=True, fallback="fy", aliases=("fsu", "ftk"))
Es = Input("Es", "stress", "modulus of the steel", default=200000.0)
Ec = Input("Ec", "stress", "modulus of the concrete", optional=True, fallback="not used", aliases=("Ecm",))
modular_ratio = (
    Input("modular_ratio", None, "Es / Ec", aliases=("alpha_e",))
    .or_derived("Es / Ec, or 15 without Ec")
    .usually(15.0, unless=("Ec",))
)
MODULI = (modular_ratio, Es, Ec)
"""As `mechanics.materials.modular_ratio` takes them."""
eps_su = Input(
    "eps_su", "ratio", "strain at which the steel reaches fu and fails", between(1e-4, 1), None, True, "no limit"
)

gamma_c = Input("gamma_c", None, "partial factor of the concrete", default=1.0)
gamma_s = Input("gamma_s", None, "partial factor of the steel", default=1.0)
alpha_cc = Input("alpha_cc", None, "long-term factor on the concrete strength", default=1.0)
FACTORS = (gamma_c, gamma_s, alpha_cc)

design_values = flag(DESIGN_VALUES, "whether the code's recommended factors and limits apply").gained()
"""Every `ec2` and `aci` method takes it, and says with `Input.in_design` what it sets."""
EC2_FACTORS = (gamma_c.in_design(1.5), gamma_s.in_design(1.15), alpha_cc)
"""EN 1992-1-1:2004, table 2.1N, for persistent and transient situations. 3.1.6 recommends an αcc of 1."""
NO_DESIGN_VALUES = design_values.out_of_scope()
"""For a method of neither code whose result could be taken for a design value."""

member_type = Input("member_type", None, "whose rules apply", default=0, choices=("beam", "slab", "column"))
spiral = flag("spiral", "whether a spiral holds the bars rather than ties")
determinate = Input(
    "determinate",
    None,
    "whether a tee in hogging is statically determinate, so that its flange raises ACI's least steel",
    default=1,
    choices=("false", "true"),
)

lightweight_factor = Input(
    "lightweight_factor", None, "ACI's λ: from 0.75 for all-lightweight concrete to 1", between(0.5, 1), default=1.0
).gained()
NORMAL_WEIGHT = lightweight_factor.out_of_scope(1.0)
"""For the neighbours of a method that reads `lightweight_factor`."""

sigma_c_allow = Input("sigma_c_allow", "stress", "allowable concrete stress", optional=True, fallback="from preset")
sigma_s_allow = Input("sigma_s_allow", "stress", "allowable steel stress", optional=True, fallback="from preset")

PLAIN = (*RECTANGLE, M, N, modular_ratio, fc, fy, *FACTORS, sigma_c_allow, sigma_s_allow, aci_units)
FOR_RECTANGLES = (Shortcut("rectangle", PLAIN),)
"""The `shortcuts` of a method that gains much from knowing that a call is plain."""


def in_design(shortcuts: tuple[Shortcut, ...], *inputs: Input) -> tuple[Shortcut, ...]:
    """A twin of each shortcut that also takes `design_values`, the partial factors and these inputs."""
    more = (design_values, *FACTORS, *inputs)
    return tuple(replace(each, name=f"{each.name}_in_design", inputs=each.inputs + more) for each in shortcuts)


def also_in_design(shortcuts: tuple[Shortcut, ...], *inputs: Input) -> tuple[Shortcut, ...]:
    """The shortcuts, which stay lean for calls without the flag, and then their twins."""
    return (*shortcuts, *in_design(shortcuts, *inputs))
