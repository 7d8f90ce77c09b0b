"""The paper: markets, demand, set families, Ford-Fulkerson, rules, steps and equilibrium."""
