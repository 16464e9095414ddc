"""Text from files and for files."""

from pathlib import Path

from ellicell.support.errors import EllicellError

_ENCODINGS = ["utf_8", "utf_16", "utf_32", "utf_16_le", "utf_16_be", "cp1252", "latin_1"]
_FORMULA = "=", "+", "-", "@"  # what makes a spreadsheet take a cell for a formula


def decoded(data: bytes, path: str | Path) -> str:
    """Return the text of a file that an editor or a spreadsheet has saved."""
    from charset_normalizer import from_bytes

    if (text := from_bytes(data, cp_isolation=_ENCODINGS, threshold=1).best()) is None:
        raise EllicellError(f"{path} is not text in a known encoding. Save it as UTF-8.")
    return str(text)


def exact_text(number: float) -> str:
    """Return a number with six digits, or with as many more as it takes to lose none."""
    text = f"{number:.6g}"
    return text if float(text) == number else repr(float(number))


def without_formula(text: str) -> str:
    """Return a name for a CSV file, after an apostrophe if a spreadsheet would calculate it."""
    text = "".join(c if c.isprintable() else repr(c)[1:-1] for c in text)
    return f"'{text}" if text.lstrip(" '").startswith(_FORMULA) else text


def as_written(text: str) -> str:
    """Undo the apostrophe of `without_formula`."""
    return text.removeprefix("'") if text.lstrip(" '").startswith(_FORMULA) else text
