"""The graph, the clock and the kinds of rule: what every rule builds on."""
