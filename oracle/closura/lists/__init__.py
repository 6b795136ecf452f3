"""Lists as users write them, and their validation into the spec's instance.

`rankings` holds `Lists` and validates it, with `groups`, `names` and `limits`. `documents` is the
JSON form, and `renaming` gives other names. `goals` reads demands and objectives, and `numbers`
keeps them exact. `collector` holds off Python's garbage collector meanwhile.
"""
