"""The paper read a second time, as Z3 constraints. Tests hold the two readings together.

A `world` is an unknown instance, and a `state` adds R, μ and σ. `paper` joins to those the words of
section 6 (`digraph`, `vacancies`) and 7 (`runs`). `hardness`, `envy`, `notions` and `groups` are
other worlds. `forms` has each statement's conclusion.
"""
