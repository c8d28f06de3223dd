"""The clinic's name and logo, for the head of its reports."""

from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtGui import QPixmap
from PySide6.QtWidgets import QFileDialog, QLineEdit, QWidget

from app.clinic.store import Clinic
from app.errors import REFUSALS
from app.report.stationery import Logo, read_logo
from app.ui.widgets.basics import button, label, row
from app.ui.widgets.dialogs import Form
from app.ui.widgets.language import tr
from app.workflows.visit.letterhead import letterhead_of, set_letterhead


class _LogoField(QWidget):
    def __init__(self, logo: Logo | None) -> None:
        super().__init__()
        self._picture = label(role="muted")
        self._remove = button("Remove", lambda: self._show(None))
        line_up = row(self._picture, button("Choose…", self._choose), self._remove)
        line_up.setStretch(0, 1)
        self.setLayout(line_up)
        self._show(logo)

    def _show(self, logo: Logo | None) -> None:
        self.logo = logo
        self._remove.setEnabled(logo is not None)
        self._picture.setText(tr("None"))
        if logo is not None:
            (picture := QPixmap()).loadFromData(logo.png)
            smooth = Qt.TransformationMode.SmoothTransformation
            self._picture.setPixmap(
                picture.scaled(176, 44, Qt.AspectRatioMode.KeepAspectRatio, smooth)
            )

    def _choose(self) -> None:
        kinds = tr("Pictures (*.png *.jpg *.jpeg *.gif *.bmp *.tif *.tiff *.webp)")
        if name := QFileDialog.getOpenFileName(self, tr("Choose a logo"), "", kinds)[0]:
            try:
                self._show(read_logo(Path(name)))
            except REFUSALS as refusal:
                self._picture.setText(str(refusal))


def ask_letterhead(parent: QWidget, clinic: Clinic) -> None:
    clinic_name, logo = letterhead_of(clinic)
    name, picture = QLineEdit(clinic_name), _LogoField(logo)
    Form(
        parent,
        tr("The head of each report"),
        {tr("Clinic's name"): name, tr("Logo"): picture},
        tr("Save"),
        lambda: set_letterhead(clinic, name.text(), picture.logo),
    ).open()
