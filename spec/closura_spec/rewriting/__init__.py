"""What answers say in their own words, and how that is put in the checker's. None of it is trusted.

An answer makes `assertions` and brings `certificates`, and `rulings` record what came of them. Its
`logs` and `refutations` are rewritten as general steps: the paper's `lemmas` and `shortages` become
prices. `grounds` give the evidence that an answer need not bring.
"""
