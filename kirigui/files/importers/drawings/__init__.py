"""From an SVG or DXF drawing of slits to the tiles and hinges that they leave."""
