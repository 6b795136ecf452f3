"""All that a "Holds" rests on, beside the definitions.

The `judge` hears `claims`, keeps `facts` and gives `rulings`. The evidence is in `certificates`,
which are made of `steps` and of refutations by `sat`.
"""
