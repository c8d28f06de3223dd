"""Pages with Kinecog's type, header and footer. Text is only ever set as text."""

import io
import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass

from fpdf import FPDF
from fpdf.enums import MethodReturnValue

from app import fonts, palette
from app.report.stationery import Stationery
from app.results.text.wording import DISCLAIMER, SIMULATED
from assessment.version import __version__
from messages import full_stop, msg

MARGIN_MM = 17.0
_CREATOR = f"Kinecog {__version__}"  # untranslated: a name
_LINE_MM_PER_PT = 0.47
_CELL_PADDING_MM = 1.1
_LOGO_MM = (40.0, 10.0)
_IDEOGRAPH = "\u3400-\u9fff"
_CLOSING = "\u3001\u3002\u201d\uff09\uff0c\uff1a\uff1b"  # no line starts with one of these
_OPENING = "\u201c\uff08"
_LATIN_WORD = f"[^{_IDEOGRAPH}{_OPENING}{_CLOSING} ]+"
_UNBROKEN = re.compile(rf"[{_OPENING}]*(?:\d*[{_IDEOGRAPH}]|{_LATIN_WORD})[{_CLOSING}]* *|.")


@dataclass(frozen=True)
class Style:
    size_pt: float = 9.0
    bold: bool = False
    colour: str = palette.INK

    @property
    def line_mm(self) -> float:
        return self.size_pt * _LINE_MM_PER_PT


BODY, STRONG = Style(), Style(bold=True)
SMALL, SMALL_STRONG = Style(8, colour=palette.MUTED), Style(8, True, palette.MUTED)
TITLE, HEADING = Style(18, True), Style(12, True, palette.ACCENT)

Cell = tuple[str, Style]


def toned(tone: str, size_pt: float = 9.0, *, bold: bool = True) -> Style:
    return Style(size_pt, bold, palette.TONES[tone][0])


class Document(FPDF):
    """Every Message is put into the stationery's language. What a user typed stays as it is."""

    def __init__(self, running_head: str, stationery: Stationery, *, simulated: bool) -> None:
        super().__init__(format=stationery.paper)
        self.say = stationery.translation
        self._stationery = stationery
        self._running_head = running_head
        self._simulated = simulated
        self._has_cjk = False
        self.alias_nb_pages("")  # else "{nb}" in a name would turn into the page count
        self.add_font("text", "", fonts.REGULAR)
        self.add_font("text", "B", fonts.BOLD)
        self.set_font("text")
        self.set_margins(MARGIN_MM, 22, MARGIN_MM)
        self.set_auto_page_break(True, 18)
        self.c_margin = 0
        self.set_title(self.say(msg("Kinecog movement assessment")))
        self.set_creator(_CREATOR)
        self.set_lang(self.say.code)

    def header(self) -> None:
        x_mm, style = MARGIN_MM, Style(11, True, palette.ACCENT)
        if logo := self._stationery.logo:
            scale = min(_LOGO_MM[0] / logo.width_px, _LOGO_MM[1] / logo.height_px)
            width_mm, height_mm = scale * logo.width_px, scale * logo.height_px
            self.image(io.BytesIO(logo.png), x_mm, 15.5 - height_mm, width_mm, height_mm)
            x_mm += width_mm + 3
        name = self._stationery.clinic_name or "Kinecog"
        room_mm = MARGIN_MM + 0.62 * self.epw - x_mm
        if (name_mm := self.width_mm(name, style)) > room_mm:
            style = Style(max(7.0, 0.98 * style.size_pt * room_mm / name_mm), True, style.colour)
        self.put(name, x_mm, 15.2 - style.line_mm, room_mm, style)
        x_mm += min(name_mm, room_mm) + 4
        self.put(self._running_head, x_mm, 11, self.w - MARGIN_MM - x_mm, SMALL, "R")
        self.rule(16.5)
        if self._simulated:
            with self.local_context(fill_opacity=0.07), self.rotation(40, self.w / 2, self.h / 2):
                style = toned("simulated", 90)
                self.put(msg("SIMULATED"), 0, self.h / 2 - 20, self.w, style, "C")
        self.set_y(self.t_margin)

    def footer(self) -> None:
        y_mm = self.h - 13
        self.rule(y_mm - 1.5)
        notice = full_stop(SIMULATED) + " " + DISCLAIMER if self._simulated else DISCLAIMER
        self.put(notice, MARGIN_MM, y_mm, self.epw, SMALL)
        self.put(
            _CREATOR + " · " + msg("page {number}", self.page_no()),
            MARGIN_MM,
            y_mm,
            self.epw,
            SMALL,
            "R",
        )

    def width_mm(self, text: str, style: Style) -> float:
        return self.get_string_width(self._prepare(text, style))

    def put(
        self, text: str, x_mm: float, y_mm: float, width_mm: float, style: Style, align: str = "L"
    ) -> None:
        """One line at a fixed place, shortened to fit. The flow of the page does not move."""
        here = self.get_x(), self.get_y()
        text = self._prepare(text, style)
        while len(text) > 1 and self.get_string_width(text) > width_mm:
            text = text[:-2] + "…"
        self._line_at(text, x_mm, y_mm, width_mm, style.line_mm, align)
        self.set_xy(*here)

    def paragraph(
        self, text: str, style: Style = BODY, indent_mm: float = 0.0, width_mm: float = 0.0
    ) -> None:
        """With no width, it runs to the right margin."""
        lines = self._lines(text, style, width_mm or self.epw - indent_mm)
        self._write(lines, style, MARGIN_MM + indent_mm)

    def heading(self, text: str, keep_with_mm: float = 20.0) -> None:
        self.ln(4.5)
        self.make_room(HEADING.line_mm + keep_with_mm)
        self.paragraph(text, HEADING)
        self.ln(1)

    def row(
        self,
        cells: Sequence[Cell],
        widths_mm: Sequence[float],
        *,
        ruled: bool = True,
        tight: bool = False,
    ) -> None:
        """A table's row; the last cell takes the width that is left."""
        widths = [*widths_mm, self.epw - sum(widths_mm)]
        sized = [
            (self._lines(text, style, width_mm - 2), style, width_mm)
            for (text, style), width_mm in zip(cells, widths, strict=True)
        ]
        padding_mm = _CELL_PADDING_MM if ruled and not tight else _CELL_PADDING_MM / 2
        height_mm = max(len(lines) * style.line_mm for lines, style, _ in sized) + 2 * padding_mm
        self.make_room(height_mm)
        x_mm, page = MARGIN_MM, self.page
        top_mm = self.get_y()
        for lines, style, width_mm in sized:
            self.set_y(top_mm + padding_mm)
            self._write(lines, style, x_mm)
            x_mm += width_mm
        if self.page == page:
            self.set_y(top_mm + height_mm)
        if ruled:
            self.rule(self.get_y())

    def rule(self, y_mm: float) -> None:
        self.stroke(palette.LINE, 0.2)
        self.line(MARGIN_MM, y_mm, self.w - MARGIN_MM, y_mm)

    def stroke(self, colour: str, width_mm: float) -> None:
        self.set_draw_color(colour)
        self.set_line_width(width_mm)

    def box(self, x_mm: float, y_mm: float, width_mm: float, height_mm: float, colour: str) -> None:
        self.set_fill_color(colour)
        self.rect(x_mm, y_mm, width_mm, height_mm, "F")

    def make_room(self, height_mm: float) -> None:
        if self.will_page_break(height_mm):
            self.add_page()

    def _write(self, lines: list[str], style: Style, x_mm: float) -> None:
        for line in lines:
            self.make_room(style.line_mm)
            y_mm = self.get_y()
            self._select(style)
            self._line_at(line, x_mm, y_mm, self.w - x_mm, style.line_mm, "L")
            self.set_y(y_mm + style.line_mm)

    def _line_at(
        self, text: str, x_mm: float, y_mm: float, width_mm: float, height_mm: float, align: str
    ) -> None:
        # After a line that starts in the fallback font, fpdf2 2.9 wrongly takes its own font to be
        # in force, and the next line's digits would print as other letters.
        self.current_font_is_set_on_page = False
        self.set_xy(x_mm, y_mm)
        self.cell(width_mm, height_mm, text, align=align)

    def _lines(self, text: str, style: Style, width_mm: float) -> list[str]:
        text = self._broken(self._prepare(text, style), width_mm)
        lines = self.multi_cell(width_mm, 1, text, dry_run=True, output=MethodReturnValue.LINES)
        assert isinstance(lines, list)
        return lines or [""]

    def _select(self, style: Style) -> None:
        self.set_font("text", "B" if style.bold else "", style.size_pt)
        self.set_text_color(style.colour)

    def _broken(self, text: str, width_mm: float) -> str:
        """Chinese has no spaces to break lines at, but may break after any ideograph."""
        if not re.search(f"[{_IDEOGRAPH}]", text):
            return text
        lines = []
        for paragraph in text.split("\n"):
            lines.append("")
            used_mm = 0.0
            for piece in _UNBROKEN.findall(paragraph):
                piece_mm = self.get_string_width(piece)
                if used_mm and used_mm + piece_mm > width_mm - 0.1:
                    lines.append("")
                    used_mm = 0.0
                lines[-1] += piece
                used_mm += piece_mm
        return "\n".join(lines)

    def _prepare(self, text: str, style: Style) -> str:
        """Selects the style, and returns the text with only letters that the fonts can draw."""
        self._select(style)
        text = unicodedata.normalize("NFC", self.say(text)).replace("\t", " ")
        # Invisible characters go; so do the stand-ins for a file name's undecodable bytes.
        # untranslated: Unicode's categories
        text = "".join(
            c for c in text if c == "\n" or unicodedata.category(c) not in ("Cc", "Cf", "Cs")
        )
        if not self._has_cjk and not all(map(self._can_draw, text)):
            # Sixteen megabytes, so it is loaded only for the reports that need it.
            self.add_font("cjk", "", fonts.CJK)
            self.set_fallback_fonts(["cjk"], exact_match=False)
            self._has_cjk = True
        return "".join(c if self._can_draw(c) else f"[U+{ord(c):04X}]" for c in text)

    def _can_draw(self, letter: str) -> bool:
        return letter == "\n" or any(
            ord(letter) in getattr(f, "cmap", ()) for f in self.fonts.values()
        )
