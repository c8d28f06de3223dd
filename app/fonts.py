"""The fonts that come with Kinecog, so that a name looks the same on every computer."""

# untranslated: fonts' names

from pathlib import Path

import font_roboto
import noto_cjk_sans_jp_regular

REGULAR = Path(font_roboto.font_files["Roboto"])  # Latin, Greek and Cyrillic
BOLD = Path(font_roboto.font_files["RobotoBold"])
CJK = Path(str(noto_cjk_sans_jp_regular.FONT_PATH))  # Chinese in both scripts, Japanese, Korean
