"""Fonts, colours and icon, the same on every computer."""

from string import Template

from PySide6.QtGui import QColor, QFont, QFontDatabase, QIcon, QPalette
from PySide6.QtWidgets import QApplication

from app import fonts, palette
from resources import resource_path


def apply_theme(application: QApplication) -> None:
    ids = [QFontDatabase.addApplicationFont(str(f)) for f in (fonts.REGULAR, fonts.BOLD, fonts.CJK)]
    font = QFont()
    font.setFamilies([name for id_ in ids for name in QFontDatabase.applicationFontFamilies(id_)])
    application.setFont(font)
    # untranslated: a style's name
    application.setStyle("Fusion")
    # A light palette, even where the desktop is dark.
    colours = QPalette(QColor(palette.PAPER), QColor(palette.CANVAS))
    colours.setColor(QPalette.ColorRole.Highlight, QColor(palette.ACCENT))
    colours.setColor(QPalette.ColorRole.PlaceholderText, QColor(palette.MUTED))
    application.setPalette(colours)
    application.setWindowIcon(QIcon(str(resource_path("icons/kinecog.svg"))))

    sheet = Template(resource_path("theme.qss").read_text(encoding="utf-8")).substitute(
        vars(palette), CHEVRON=resource_path("icons/chevron-down.svg").as_posix()
    )
    tones = (
        f'[tone="{tone}"] {{ color: {ink}; background: {tint}; }}'
        for tone, (ink, tint) in palette.TONES.items()
    )
    application.setStyleSheet("\n".join([sheet, *tones]))
