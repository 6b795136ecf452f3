"""The paper's definitions and constructions, to hold beside it.

Section 2 is `model` and `stability`; 3 is `hardness`; 4 is `choice`, `invariants` and `critical`;
5 is `classes` and `envy`; and 6 is `digraph` and `vacancies`.
"""
