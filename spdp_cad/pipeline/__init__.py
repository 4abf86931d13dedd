"""The stages in their order: read, extract, refine, pose, solve, verify, analyse, write."""
