"""The design editor: the open document, the canvas with its tools, and the read-out of the results.

Data flows one way. A tool or a command hands a new, immutable `Design` to the `Document`, which pushes it on
the undo stack and analyses it in a worker thread. The `Presenter` then has a scene built and shows it on the
`Canvas`, and the `DeploymentChecker` finds out whether the cut sheet would open.

Start with `document.py`, and then read `presenter.py` and `editor.py`.
"""
