"""The line and its stations together: least length + W times loaded travel."""

from spdp_cad.flow.joint.analyser import JointAnalyser, trade_off_weights

__all__ = ["JointAnalyser", "trade_off_weights"]
