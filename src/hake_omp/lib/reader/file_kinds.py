"""What a file's name says of its content."""

from pathlib import Path

FORMATS = (".csv", ".tsv", ".txt", ".xlsx", ".parquet", ".csv.gz", ".tsv.gz", ".txt.gz")
_UNREADABLE_DATA = (".xls", ".xlsb", ".xlsm", ".ods", ".zip", ".gz", ".json", ".dbf", ".mdb", ".accdb")
_DOCUMENTS = (".md", ".pdf", ".doc", ".docx", ".odt", ".rtf", ".html", ".png", ".jpg", ".jpeg", ".svg", ".r", ".py")


def file_format(path: Path) -> str | None:
    """The file's extension, if it is one that the reader takes."""
    return next((ending for ending in FORMATS if path.name.strip().lower().endswith(ending)), None)


def stem(path: Path) -> str:
    """The name without its endings."""
    if path.is_dir() or path.name.count(".") < 2:
        return path.name.split(".")[0]
    name = path.name.strip()
    # Windows hides extensions, so drags.csv is easily saved as drags.csv.csv.
    while ending := file_format(Path(name)):
        name = name[: -len(ending)]
    return name


def is_data(path: Path) -> bool:
    """Whether it is in a format that holds tables, be it one that the reader takes or not."""
    return bool(file_format(path)) or path.suffix.lower() in _UNREADABLE_DATA


def is_document(path: Path) -> bool:
    """Whether it is a note, a picture or a script, as people keep beside their data."""
    return path.suffix.lower() in _DOCUMENTS or stem(path).strip().lower() in ("readme", "notes", "license", "licence")


def unreadable_format(name: str) -> str:
    """What to tell the user of a data file that the reader does not take."""
    return (
        f"{name} is in a format that cannot be read, and renaming it will not help. Open it and save it as .xlsx, "
        f"or as one of {' '.join(ending for ending in FORMATS if ending != '.xlsx')}."
    )
