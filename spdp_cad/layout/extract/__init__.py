"""From a drawing's curves and labels to its departments."""
