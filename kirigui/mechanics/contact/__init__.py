"""Contact between tiles.

`jamming.py` finds which flexes of the closed sheet contact allows, by the programme in `linear_programme.py`.
A slit end is *shut* if no such flex opens it. `collisions.py` finds the gaps and overlaps between tiles in
any pose.

Start with `jamming.py`.
"""
