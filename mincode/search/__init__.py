"""The numerics behind `mml_estimate`. None of this is in the paper: skip it.

Start at `peaks.maximise`. From the `starts`, it has scipy climb the `objective`, then
places the peak or says why there is none. The objective adds the data's log-density,
the prior and the `information` (18). That is an `expectation`, on nodes between the
`quantiles` of the distributions that `family` makes of the user's model. Derivatives
are differences in the model's own `units`, so the scale of the data does not matter.

scipy's integrators and `differentiate` do not serve here: neighbouring parameters must
share their nodes and their densities, or the slope of log |I| is noisy and slow.
"""
