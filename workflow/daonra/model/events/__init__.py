"""One file a life event. `model/year.py` gives their order.

"The paper" is SEMIPro's, and the `published_` events keep to its method, which has no households
(`families.together` is false). "The cohort model" is daonra's counterpart of the paper's DCM. Its numbers are of real
people, and `run.scale` turns them into simulated ones. A year ends in April.
"""
