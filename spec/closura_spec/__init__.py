"""What is true: the definitions and statements of Kamiyama's paper, as code.

Naoyuki Kamiyama, *The Strongly Stable Matching Problem with Closures*, arXiv:2401.02666.
Section, lemma and condition numbers in this package are the paper's. A predicate returns
its witnesses, so an empty result means that the condition holds.
"""
