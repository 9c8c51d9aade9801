"""A page as a Word document, with real styles, captions, cross-references and tables.

It knows only the HTML that the paper's templates write.
"""

import base64
import io
import re
from collections.abc import Iterator
from datetime import UTC, datetime
from math import inf

import docx
from docx.document import Document
from docx.enum.style import WD_STYLE_TYPE
from docx.enum.text import WD_ALIGN_PARAGRAPH, WD_COLOR_INDEX
from docx.oxml import OxmlElement
from docx.oxml.ns import qn
from docx.shared import Cm, Pt, RGBColor
from docx.text.paragraph import Paragraph
from lxml.html import HtmlElement, fromstring

_TEXT_WIDTH_CM, _LETTER_CM, _MOST_COLUMNS, _LONGEST_CELL = 17, 0.24, 12, 40
_FONT_OF = {"b": "bold", "th": "bold", "i": "italic", "sub": "subscript", "sup": "superscript"}
_STYLE_OF = {
    **{"h1": "Title", "h2": "Heading 1", "h3": "Heading 2", "p": "Body Text", "li": "List Bullet"},
    **{"advice": "Advice", "lead": "Advice", "banner": "Advice", "faint": "Note"},
}
# Each one's size, and the space before and after it, in points.
_OWN_STYLES = {"Advice": (12, 0, 6), "Note": (9, 3, 6), "Table Text": (9, 1, 1), "Wide Table Text": (7, 1, 1)}


def word_file(page: str) -> bytes:
    """The page's `header` is repeated on each sheet, and its `main` is the text."""
    root, document = fromstring(re.sub("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]", "\ufffd", page)), docx.Document()
    _set_styles(document)
    about = document.core_properties
    about.title, about.author, about.comments = root.findtext(".//title")[:255], "", ""
    about.created = about.modified = datetime.now(UTC)
    (section,) = document.sections
    section.page_width, section.page_height = Cm(21), Cm(29.7)
    section.left_margin = section.right_margin = Cm((21 - _TEXT_WIDTH_CM) / 2)
    _add_text(section.header.paragraphs[0], root.find(".//header"))
    _add_field(section.footer.paragraphs[0], "PAGE", "1")
    _add_blocks(document, root.find(".//main"))
    for place, mark in enumerate(document.element.xpath("//w:bookmarkStart | //w:bookmarkEnd")):
        mark.set(qn("w:id"), str(place // 2))
    document.save(file := io.BytesIO())
    return file.getvalue()


def _set_styles(document: Document) -> None:
    styles = document.styles
    for name, (size, before, after) in _OWN_STYLES.items():
        style = styles.add_style(name, WD_STYLE_TYPE.PARAGRAPH)
        style.base_style, style.font.size, style.font.bold = styles["Normal"], Pt(size), name == "Advice" or None
        spacing = style.paragraph_format
        spacing.space_before, spacing.space_after, spacing.line_spacing = Pt(before), Pt(after), 1
    styles["Normal"].font.name = "Times New Roman"
    for name in ("Title", "Heading 1", "Heading 2", "Caption"):
        styles[name].font.color.rgb = RGBColor(0, 0, 0)
    styles["Title"].font.size, styles["Caption"].font.bold = Pt(18), False
    for name, before in (("Caption", 10), ("Body Text", 6)):
        styles[name].paragraph_format.space_before, styles[name].paragraph_format.space_after = Pt(before), Pt(4)
    for margin in styles["Table Grid"].element.xpath(".//w:tblCellMar/w:left | .//w:tblCellMar/w:right"):
        margin.set(qn("w:w"), "50")
    for language in styles.element.xpath("//w:lang"):
        language.set(qn("w:val"), "en-ZA")


def _add_blocks(document: Document, parent: HtmlElement) -> None:
    for element in parent:
        if element.tag == "table":
            _add_table(document, element)
        elif element.tag == "figure":
            _add_figure(document, element)
        elif element.tag in _STYLE_OF:
            style = next(_STYLE_OF[name] for name in (*element.classes, element.tag) if name in _STYLE_OF)
            _add_text(document.add_paragraph(style=style), element)
        else:
            _add_blocks(document, element)


def _add_table(document: Document, element: HtmlElement) -> None:
    caption = document.add_paragraph(style="Caption")
    _add_text(caption, element.find("caption")).paragraph_format.keep_with_next = True
    lines, headings = element.findall(".//tr"), element.findall("thead/tr")
    widths = [_width(column) for column in zip(*map(_spread, lines[len(headings) - 1 :]), strict=True)]
    table = document.add_table(len(lines), len(widths), "Table Grid")
    table.autofit = False
    style = document.styles["Table Text" if len(widths) <= _MOST_COLUMNS else "Wide Table Text"].style_id
    letter_cm = min(_TEXT_WIDTH_CM / sum(widths), _LETTER_CM if max(widths) < _LONGEST_CELL else inf)
    for column, width in zip(columns := list(table.columns), widths, strict=True):
        column.width = Cm(width * letter_cm)
    for line, row in zip(lines, table.rows, strict=True):
        cells, place = row.cells, 0
        for cell, column in zip(cells, columns, strict=True):
            cell.width = column.width
        for source in line:
            span = int(source.get("colspan", 1))
            (paragraph,) = (cells[place].merge(cells[place + span - 1]) if span > 1 else cells[place]).paragraphs
            # Setting a style by its name searches every style, which is slow for thousands of cells.
            paragraph.paragraph_format.element.style = style
            if "n" in source.classes:
                paragraph.alignment = WD_ALIGN_PARAGRAPH.RIGHT
            elif "groups" in line.classes:
                paragraph.alignment = WD_ALIGN_PARAGRAPH.CENTER
            paragraph.paragraph_format.keep_with_next = line in headings or None
            _add_text(paragraph, source)
            place += span
        of_row = paragraph.paragraph_format.element.getparent().getparent().get_or_add_trPr()
        of_row.extend(map(OxmlElement, ["w:cantSplit", "w:tblHeader"] if line in headings else ["w:cantSplit"]))


def _spread(line: HtmlElement) -> list[HtmlElement]:
    return [cell for cell in line for _ in range(int(cell.get("colspan", 1)))]


def _width(column: tuple[HtmlElement, ...]) -> int:
    """In letters. A heading can be wrapped between its words, and a long cell anywhere."""
    heading, *texts = (cell.text_content().strip() for cell in column if not cell.get("colspan"))
    return 2 + min(max([*(len(word) + 1 for word in heading.split(" ")), *map(len, texts)]), _LONGEST_CELL)


def _add_figure(document: Document, element: HtmlElement) -> None:
    """Its panels are side by side, in a table with no borders."""
    panels = element.findall("div/div")
    across = min(len(panels), 3 if "summary" in element.classes else 2)
    # Word would join it to a table just above.
    document.add_paragraph(style="Table Text").paragraph_format.keep_with_next = True
    table = document.add_table(-(-len(panels) // across), across)
    for place, panel in enumerate(panels):
        paragraph = table.cell(*divmod(place, across)).paragraphs[0]
        paragraph.style, paragraph.paragraph_format.keep_with_next = "Table Text", True
        image = panel.find("img")
        _add_text(paragraph, panel).add_run("\n" * bool(panel.text_content()))
        content = io.BytesIO(base64.b64decode(image.get("src").partition(",")[2]))
        picture = paragraph.add_run()
        picture.add_picture(content, width=Cm(min(_TEXT_WIDTH_CM / across - 0.4, 11)))
        picture.element.xpath(".//wp:docPr")[0].set("descr", image.get("alt"))
    _add_text(document.add_paragraph(style="Caption"), element.find("figcaption"))


def _add_text(paragraph: Paragraph, element: HtmlElement) -> Paragraph:
    """White space is collapsed, as a browser does it."""
    is_after_space = True
    for text, owner, tags in _pieces(element, set()):
        if owner.tag == "a":
            _add_field(paragraph, f"REF {_bookmark(text)} \\h \\* MERGEFORMAT", text)
        elif "number" in owner.classes:
            _add_number(paragraph, text.rstrip("."))
        elif text := text.lstrip(" ") if is_after_space else text:
            run = paragraph.add_run(text)
            if "mark" in tags:
                run.font.highlight_color = WD_COLOR_INDEX.YELLOW
            for tag in tags & _FONT_OF.keys():
                setattr(run.font, _FONT_OF[tag], True)
        is_after_space = text.endswith((" ", "\n")) if text else is_after_space
    return paragraph


def _pieces(element: HtmlElement, outer: set[str]) -> Iterator[tuple[str, HtmlElement, set[str]]]:
    """Each text, with the element that holds it and the tags that it is inside. A `div` starts a new line."""
    tags = outer | {element.tag}
    yield re.sub(r"[ \t\r\n]+", " ", element.text or ""), element, tags
    for place, child in enumerate(element):
        if child.tag == "div" and (place or (element.text or "").strip()):
            yield "\n", element, tags
        yield from _pieces(child, tags)
        yield re.sub(r"[ \t\r\n]+", " ", child.tail or ""), element, tags


def _bookmark(label: str) -> str:
    return "_Ref_" + label.replace(" ", "_")


def _add_number(paragraph: Paragraph, label: str) -> None:
    """Such as `Table 3`. Word counts it, so an author can add a table and update the fields."""
    kind, count = label.split()
    first = paragraph.add_run(f"{kind} ")
    _add_field(paragraph, f"SEQ {kind} \\* ARABIC", count)
    first.element.addprevious(OxmlElement("w:bookmarkStart", {qn("w:name"): _bookmark(label)}))
    paragraph.add_run(".").element.addprevious(OxmlElement("w:bookmarkEnd"))
    for run in paragraph.runs:
        run.bold = True


def _add_field(paragraph: Paragraph, instruction: str, value: str) -> None:
    def add_mark(kind: str) -> None:
        paragraph.add_run().element.append(OxmlElement("w:fldChar", {qn("w:fldCharType"): kind}))

    add_mark("begin")
    paragraph.add_run().element.append(code := OxmlElement("w:instrText"))
    code.text = instruction
    add_mark("separate")
    paragraph.add_run(value)
    add_mark("end")
