"""Reading a report as its reader does, with no browser."""

import base64
import re

from lxml import html

NUMBER = re.compile(r"(?<![\w.])[+−-]?\d+(?: \d{3}(?!\d))*(?:\.\d+)?(?![\w])")


def parsed(path):
    return html.fromstring(path.read_text(encoding="utf-8"))


def text_of(element):
    """Blocks inside it are set apart by a space."""
    marked = re.sub(
        r"<(?=/?(div|p|li|td|th|h\d|caption|figcaption|br|summary)\b)",
        " <",
        html.tostring(element, encoding="unicode", with_tail=False),
    )
    return " ".join(html.fromstring(marked).text_content().split())


def cells_of(page, anchor):
    """The rows of the table whose caption has this anchor, without its headings."""
    (table,) = page.get_element_by_id(anchor).iterancestors("table")
    return [[text_of(cell) for cell in row] for row in table.findall("tbody/tr")]


def plots_of(page, anchor):
    """The SVG of each panel of a figure."""
    (figure,) = page.get_element_by_id(anchor).iterancestors("figure")
    return [base64.b64decode(image.get("src").partition(",")[2]).decode() for image in figure.iter("img")]


def numbers_in(text):
    """Each as its value, and the most by which its rounding can have moved it."""
    found = (one.replace(" ", "").replace("−", "-") for one in NUMBER.findall(" ".join(text.split())))
    return [(float(one), 0.5 * 10 ** -len(one.partition(".")[2]) + 1e-9) for one in found]


def value(text):
    ((number, _),) = numbers_in(text)
    return number


def faults_of(page):
    """What no report may have: gaps in its numbering, links that lead astray, and text that is not plain prose."""
    faults = []
    for kind, tag, caption in (("Table", "table", "caption"), ("Figure", "figure", "figcaption")):
        labels = [one.findtext(f"{caption}/b") for one in page.iter(tag)]
        faults += [label for place, label in enumerate(labels, start=1) if label != f"{kind} {place}."]
    anchors = page.xpath("//@id")
    faults += {anchor for anchor in anchors if anchors.count(anchor) > 1}
    for link in page.xpath("//a[starts-with(@href, '#')]"):
        target = page.get_element_by_id(link.get("href")[1:])
        if link.getparent().tag != "nav":
            (holder,) = target.iterancestors("table", "figure")
            if holder.findtext("*/b") != f"{link.text}." or holder.xpath("ancestor::details"):
                faults.append(link.get("href"))
    faults += [text_of(one) for one in page.find_class("concerns") for line in one if not line.findall(".//a")]
    return faults + re.findall(
        r"\w*[a-z]{2}\.[A-Z][a-z]+|`|clamp\(|least\(|</?i>|cpue_kg_per_min", text_of(page.find(".//main"))
    )
