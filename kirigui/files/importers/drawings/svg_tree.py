"""An SVG file's XML, checked against the limits and sanitised so that svgelements reads it correctly."""

import re
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

import svgelements

from kirigui.files.disk import decode_text
from kirigui.model.errors import InputError
from kirigui.model.limits import MAX_DRAWING_PARTS, MAX_NESTING

LAYER_ATTRIBUTE = "kirigui-layer"  # set on a group; svgelements hands it down to every shape within
INKSCAPE = "{http://www.inkscape.org/namespaces/inkscape}"
XLINK_HREF = "{http://www.w3.org/1999/xlink}href"
SHAPES = {"path", "rect", "circle", "ellipse", "line", "polyline", "polygon"}
GROUPS = {"svg", "g", "a", "switch", "defs", "symbol"}
# Illustrator names its namespaces by entities. Those are short, plain text, and no others are allowed.
PLAIN_ENTITY = re.compile(r"""<!ENTITY\s+[\w.-]+\s+("[^"&%<]{0,200}"|'[^'&%<]{0,200}')\s*>""")
MAX_ENTITY_USES = 100_000
# Ids that programs generate, which do not name a layer.
AUTOMATIC_ID = re.compile(r"(g|group|svg|surface|patch|line2d|axes|figure)[-_ ]?[\d_-]*", re.IGNORECASE)


class SvgTree:
    """An `SvgTree` is the XML of an SVG file, checked against the size limits and sanitised.

    `sanitised_xml` keeps only shapes, groups, styles and references within the file, so nothing outside it is
    ever loaded. `unit` is the physical unit of its width, such as "mm", or None, and `description` is the
    text of its <desc> elements.
    """

    def __init__(self, data: bytes) -> None:
        root = _parse_xml(decode_text(data))
        _strip_namespaces(root)
        if root.tag != "svg":
            raise InputError(f"it is XML, but no SVG: it starts with <{root.tag[:30]}>")
        unit = re.search(r"(mm|cm|in|pt|pc)\s*$", root.get("width", ""))
        self.unit = unit[1] if unit else None
        self.description = " ".join(element.text or "" for element in root.iter("desc"))
        styles = list(root.iter("style"))
        self._by_id = {element.attrib["id"]: element for element in root.iter() if "id" in element.attrib}
        self._sizes: dict[Element, tuple[int, int]] = {}
        if self._expanded_size(root, 0)[0] > MAX_DRAWING_PARTS:
            raise InputError(
                f"it has over {MAX_DRAWING_PARTS:,} elements, counting each use, which is the limit"
            )
        for use in root.iter("use"):
            self._repair_use(use)
        _sanitise_group(root, is_in_layer=False)
        root[:0] = styles  # they apply to what comes before them too
        self.sanitised_xml = ElementTree.tostring(root)

    def _referenced_element(self, use: Element) -> Element | None:
        """Return the element in this file that a <use> refers to, or None."""
        reference = use.get("href", use.get(XLINK_HREF, ""))
        return self._by_id.get(reference[1:]) if reference.startswith("#") else None

    def _expanded_size(self, element: Element, depth: int) -> tuple[int, int]:
        """Return how many elements this one expands to, following each <use>, and how deeply they nest.

        `depth` is the number of elements that enclose it. Nesting past `MAX_NESTING` raises `InputError`, and
        so does a cycle of references.
        """
        if element not in self._sizes and depth <= MAX_NESTING:
            target = self._referenced_element(element) if element.tag == "use" else None
            inner = [
                self._expanded_size(child, depth + 1)
                for child in [*element, *([] if target is None else [target])]
            ]
            height = max((height for _, height in inner), default=0)
            self._sizes[element] = 1 + sum(count for count, _ in inner), 1 + height
        if element not in self._sizes or depth + self._sizes[element][1] > MAX_NESTING:
            raise InputError(f"its groups or uses nest more than {MAX_NESTING} deep, which is the limit")
        return self._sizes[element]

    def _repair_use(self, use: Element) -> None:
        """Rewrite a <use> element in place, to avoid two faults of svgelements.

        A symbol's viewBox, which svgelements ignores, becomes a transform. A reference that does not resolve
        within the file is cleared, since svgelements would drop its first character and follow the rest.
        """
        target = self._referenced_element(use)
        if target is None:
            use.attrib.clear()
        elif target.tag == "symbol" and "viewBox" in target.attrib and {"width", "height"} <= set(use.attrib):
            try:
                box = [
                    svgelements.Length(use.attrib.pop(key, 0)).value(ppi=96)
                    for key in ("x", "y", "width", "height")
                ]
                view = svgelements.Viewbox(target.attrib["viewBox"])
                aspect = target.get("preserveAspectRatio")
                fitting = view.viewbox_transform(*box, view.x, view.y, view.width, view.height, aspect)
            except (ValueError, TypeError, ArithmeticError):
                raise InputError("a use of a symbol has a size that is not valid SVG") from None
            use.set("transform", f"{use.get('transform', '')} {fitting}")


def _parse_xml(text: str) -> Element:
    """Parse XML text, refusing any entity that refers to another file or entity."""
    if not text.strip():
        raise InputError("the file is empty")
    entities = text.count("<!ENTITY")
    if entities != len(PLAIN_ENTITY.findall(text)) or (entities and text.count("&") > MAX_ENTITY_USES):
        raise InputError(
            "it defines entities that refer to other files or entities, and those are never followed"
        )
    try:
        return ElementTree.fromstring(re.sub(r"^\s*<\?xml[^>]*>", "", text))  # it is decoded already
    except ElementTree.ParseError as error:
        raise InputError(f"it is not valid XML ({error})") from None


def _strip_namespaces(root: Element) -> None:
    """Remove the SVG namespace from every tag, in place."""
    for element in root.iter():
        element.tag = element.tag.removeprefix("{http://www.w3.org/2000/svg}")


def _sanitise_group(group: Element, is_in_layer: bool) -> None:
    """Drop all that is not drawn as lines (text, images, markers, masks) from an SVG group, in place.

    Each group within it that starts a layer gets the layer's name as an attribute. `is_in_layer` says that
    `group` is or lies in a layer, a symbol or <defs>.
    """
    kept = [child for child in group if child.tag in SHAPES | GROUPS | {"use"}]
    group[:] = kept
    for index, child in enumerate(kept):
        if child.tag not in GROUPS:
            child[:] = []
            continue
        name = _layer_name(child, is_in_layer)
        if name:
            child.set(LAYER_ATTRIBUTE, name)
        _sanitise_group(child, is_in_layer or bool(name) or child.tag in ("defs", "symbol"))
        if child.tag == "symbol":  # drawn only where it is used
            group[index] = Element("defs")
            group[index].append(child)
        if child.tag in ("symbol", "a", "switch"):
            child.tag = "g"


def _layer_name(group: Element, is_in_layer: bool) -> str:
    """Return the name of the layer that an SVG group starts, or "" if it starts none.

    Inkscape marks its layers. Other programs write them as the outermost groups that have a name, so an
    unmarked group starts none if it is inside a layer already (`is_in_layer`).
    """
    if group.get(f"{INKSCAPE}groupmode") == "layer":
        return group.get(f"{INKSCAPE}label", group.get("id", ""))
    name = group.get("data-name", group.get("id", ""))
    return name if group.tag == "g" and not is_in_layer and not AUTOMATIC_ID.fullmatch(name) else ""
