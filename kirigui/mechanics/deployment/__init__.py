"""What a linked design does once it is cut, and advice that takes this into account.

A *deployment* is the verdict (rigid, jammed, opens, or no motion found) with the evidence for it.

Start with `result.py`, which has `deploy`. `verdicts.py` puts a deployment into words. `contact_advice.py`
has Prune and the Hint for a jammed sheet, and `removable_links.py` finds which links an opening needs or
allows.
"""
