"""Find the proven shortest AGV guide path in a drawing of a factory.

    import spdp_cad

    result = spdp_cad.solve("plant.dxf")
    result.write("plant.path.dxf")

The names below and `spdp_cad.testing` are the public API. Every other module is private.
"""

from spdp_cad._version import __version__
from spdp_cad.api import Result, inspect, solve
from spdp_cad.errors import Finding, InputError, PluginError, SpdpError, VerificationError
