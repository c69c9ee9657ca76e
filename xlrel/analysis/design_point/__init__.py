"""The search for the design point: the nearest point to the origin of normal space at which g changes sign.

`descent` finds a local one quickly, and `probes` looks for signs that it is not the nearest. Where there are any,
`explore` starts again from many `rays`, and `corners` solves what a smooth search cannot. `search` joins them.
"""
