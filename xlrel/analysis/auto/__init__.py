"""AUTO: the failure probability to a standard error of 1 %, by whichever sampling reaches it.

`solve` tries evenly spread draws first. For a rare event, `rare` samples a `mixture` about all design points, and if
that fails its checks, one fitted to the failures that `subset` simulation finds. Each stated error is the scatter of
independent replicates of an unbiased estimate.
"""
