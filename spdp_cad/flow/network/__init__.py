"""One-way networks: which lanes to lay, which way each runs, and where the stations stand.

    Problem → graph → first design → anneal → bound → model → Solution → traffic

A *lane* is an edge of the problem, and its *ways* say how it may be driven. A *place* is where a
vehicle can be: a node or, if it cannot turn on the spot, a node and a heading. An *arc* leads from
one place to another. A *site* is where a demand can be met, and its *seat* the site that is chosen.
"""
