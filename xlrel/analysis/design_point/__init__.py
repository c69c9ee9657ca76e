"""The search for the design point: the nearest point to the origin of normal space at which g changes sign.

`plain` or else `descent` finds a local one, and `probes` looks for signs that it is not the nearest. Where there are
any, `explore` starts again from many `rays` and on the formula's `branches`, and `corners` solves what a smooth search
cannot. `search` joins them.
"""
