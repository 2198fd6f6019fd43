"""How a sheet really moves: finite motions, contact between tiles, and dragging.

`kirigui.rigidity` counts the flexes (infinitesimal motions) of a closed sheet whose tiles may overlap. This
package finds which flexes contact allows, and which continue into finite motions. Lengths are in edges and
angles in radians, unless a name says otherwise. docs/reference/contact.md explains the methods.

Each folder imports only from those below it. Start with `deployment/result.py`.

- `deployment`: the verdict on a cut sheet (rigid, jammed or opens), and advice based on it.
- `dragging`: one step of a drag with the mouse.
- `kinematics`: finite motions, by predictor-corrector continuation.
- `contact`: jamming of the closed sheet, and collision detection in any pose.
- `bodies`: poses, rigid bodies, slits, linearised equations and their solver.

`bending.py` stands apart, and finds the bending modes of origami.
"""
